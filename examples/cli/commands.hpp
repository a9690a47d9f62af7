#pragma once

// The commands, apart from how their arguments are parsed. Each throws InputError for bad input.

#include <cstdint>
#include <string>
#include <vector>

#include "cuffless/host/jobs/arguments.hpp"
#include "cuffless/host/jobs/methods.hpp"

namespace cli {

namespace host = cuffless::host;
namespace methods = host::methods;
using namespace host::jobs;

struct SimulateArguments {
    std::string output;
    double minutes = 20;
    double rate_hz = 125;
    std::uint64_t seed = 1;
    bool fibrillation = false;
    bool paced = false;
    double ectopic_share = 0;
    double movement_share = 0;
    bool daily_life = false;
    double start_hour = 8;
    std::string readings;
    std::string activities;
    std::string fault;
    double fault_from_s = 0;
};

struct InfoArguments {
    std::string path;
    InputArguments input;
};

struct BeatsArguments {
    std::string recording;
    std::string output;
    std::string signal;
    InputArguments input;
};

struct FeaturesArguments {
    std::string recording;
    std::string output;
    std::string set = "gpr";
    bool smooth = false;
    bool offline = false;
    std::string points;
    std::string cleaned;
    InputArguments input;
};

struct FitArguments {
    std::vector<std::string> recordings;
    std::string output;
    std::string method;
    std::vector<std::string> readings;
    std::vector<std::string> people;
    cuffless::host::FitOptions options;
    InputArguments input;
};

struct EstimateArguments {
    std::string model;
    std::string recording;
    std::string output;
    std::string scalar;  // empty for the model's own
    std::string waveform;
    ColumnArguments columns;
    std::vector<std::string> cuff;
    double cuff_sd_mmhg = 3;
    std::vector<std::string> people;
    InputArguments input;
};

struct TrackArguments {
    std::string recording;
    std::string output;
    TrackerArguments given;
    std::string readings;
    std::vector<std::string> cuff;
    double cuff_sd_mmhg = 3;
    TrackerSettings tracker;
    std::string summary;
    double span_s = 30;
    ColumnArguments columns;
    InputArguments input;
};

struct PriorArguments {
    std::vector<std::string> inputs;
    std::string output;
    TrackerArguments given;
    std::string name = "cuffless_prior";
    InputArguments input;
};

void run(const SimulateArguments& arguments);
void run(const InfoArguments& arguments);
void run(const BeatsArguments& arguments);
void run(const FeaturesArguments& arguments);
void run(const FitArguments& arguments);
void run(const EstimateArguments& arguments);
void run(const TrackArguments& arguments);
void run(const PriorArguments& arguments);
void run(const ExportArguments& arguments);
void run(const EvaluateArguments& given);

}  // namespace cli
