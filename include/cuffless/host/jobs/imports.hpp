#pragma once

// For a model that is trained elsewhere: its inputs at each beat, and its image for a device.

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/image_writer.hpp"
#include "cuffless/host/provenance.hpp"

namespace cuffless::host::jobs {

struct InputChoice {
    /// A feature set; or "raw" or "raw+ecg", for the samples up to a second after each R peak.
    std::string features;
    double window_s = 5;
    bool for_device = false;  ///< Measures with the front end of `ImportedMonitor`.

    /// Throws if there are no such features.
    [[nodiscard]] CUFFLESS_DECL bool needs_ecg() const;
};

/// A row for each good beat, with NaN for a missing feature.
struct BeatInputs {
    std::size_t columns = 0;
    std::vector<float> values = {};
    std::vector<double> times_s = {};
};

/// Measures any session with the scales and the delay that the training found, as a device would.
struct InputReader {
    InputChoice choice;
    detail::Alignment alignment;
    detail::VoltageUnits volts;
    double rate_hz;

    CUFFLESS_DECL BeatInputs operator()(const Session& session) const;
};

/// One pressure in mmHg, from standardised features: a network, or else a sum of trees.
struct ForeignRegressor {
    std::vector<std::size_t> widths = {};  ///< Of the input, and of each layer.
    bool rectified = true;                 ///< Or else tanh.
    std::vector<double> parameters = {};   ///< Each unit's bias, then its weights.

    double base = 0;
    std::size_t trees = 0;
    std::vector<std::array<double, 3>> nodes = {};  ///< As `TreeNode`s, with the roots first.
};

struct ForeignModel {
    std::vector<double> means;  ///< A missing feature is taken to be at its mean.
    std::vector<double> gains;
    std::array<ForeignRegressor, 2> regressors;
};

/// The beats of some sessions that have a true pressure.
class Training {
public:
    CUFFLESS_DECL Training(std::span<const Session> sessions, const InputChoice& choice,
                           const FitOptions& options);

    InputReader reader;
    BeatInputs inputs;
    /// For each row: systolic, diastolic, its session and its fold.
    std::vector<std::array<double, 4>> labels;

    /// What a device would answer for each row. Throws if the model is too large for one.
    [[nodiscard]] CUFFLESS_DECL std::vector<std::array<double, 2>> run(
        const ForeignModel& model) const;

    /// The model of an `ImportedMonitor`. The interval and the cuff's weights are learnt from
    /// `held_out`, which estimates each row by a fit that did not see it.
    [[nodiscard]] CUFFLESS_DECL Image to_image(const ForeignModel& model,
                                               std::span<const std::array<double, 2>> held_out,
                                               std::span<const Session> sessions,
                                               const FitOptions& options) const;

private:
    Calibration calibration_;
};

}  // namespace cuffless::host::jobs

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/jobs/impl/imports.ipp"
#endif
