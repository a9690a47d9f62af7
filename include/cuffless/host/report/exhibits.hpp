#pragma once

// What a report shows of the recordings themselves, as opposed to the results.

#include <cstddef>
#include <string>
#include <vector>

namespace cuffless::host {

/// Some seconds of one channel, with the times that the detectors found in it.
struct SignalStretch {
    std::string label;
    std::vector<double> samples;
    std::vector<double> peaks_s;
    std::vector<double> feet_s;
};

struct RankedFeature {
    std::string name;
    double r;  ///< The mean over people of the size of its correlation with systolic pressure.
};

struct Exhibits {
    std::string person;
    double from_s = 0;
    double rate_hz = 1;
    std::vector<SignalStretch> signals;
    std::vector<RankedFeature> features;  ///< Best first, by their mean rank under MRMR.
    std::size_t people_ranked = 0;
};

}  // namespace cuffless::host
