#pragma once

// The settings of the jobs that the program and the Python module share. Each job throws
// InputError for bad input.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/fit/options.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/method.hpp"
#include "cuffless/track/tracker.hpp"

namespace cuffless::host::jobs {

inline Arithmetic arithmetic_named(std::string_view scalar) {
    return scalar == "fixed" ? Arithmetic::fixed : Arithmetic::floating;
}

inline Placement placement_if(bool stayed_on) {
    return stayed_on ? Placement::unchanged : Placement::unknown;
}

struct TrackerSettings {
    std::string scalar = "float";
    std::string prior;
    std::string state;
    double off_minutes = unknown_time_off_s / 60.0;
    double sd_threshold_mmhg = TrackLimits<double>{}.sd_mmhg;
    double recalibrate_after_minutes = TrackLimits<double>{}.reading_age_s / 60.0;
    double recalibrate_sd_mmhg = TrackLimits<double>{}.slow_sd_mmhg;
    double recalibrate_pause_minutes = TrackLimits<double>{}.pause_s / 60.0;
    bool stayed_on = false;
};

/// What overrides a recording's own description.
struct InputArguments {
    ChannelNames channels;
    std::optional<double> rate_hz;
    std::string start;
};

/// What a tracker is given.
struct TrackerArguments {
    bool beats = false;
    bool ppg_only = false;
};

/// The columns that are added to each beat's row.
struct ColumnArguments {
    bool map_interval = false;
    bool explain = false;
};

struct ExportArguments {
    std::string model;
    std::string output;
    std::string scalar;
    std::string name = "cuffless_model";
    std::optional<int> rate_hz;
};

struct EvaluateArguments {
    std::vector<std::string> inputs;
    std::vector<std::string> methods;
    std::string protocol;  // empty for the methods' usual one
    double calibration_minutes = 8;
    std::size_t folds = 5;
    std::string groups;
    std::string activities;
    std::vector<std::string> people;
    FitOptions options;

    TrackerArguments given;
    double every_s = 300;
    std::vector<std::string> readings;
    std::string scalar;
    std::string prior;
    bool fit_prior = false;
    bool stayed_on = false;
    std::string tracker_flag;  // the last of those that was given

    std::string report;
    std::string json;
    std::string csv;

    std::string save;
    std::size_t part = 1;
    std::size_t parts = 1;
    bool merge = false;
    InputArguments input;

    std::vector<std::string> predictions;  // tables of estimates, each scored as a method
    std::string pairs;
    std::string splits;
    std::string plots;  // a folder
};

}  // namespace cuffless::host::jobs
