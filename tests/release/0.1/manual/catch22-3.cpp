#include <cuffless/features/catch22_set.hpp>
#include <cuffless/host/fit/importance.hpp>
#include <cuffless/host/fit/trees.hpp>

void print_importances(const cuffless::host::Calibration& calibration) {
    using namespace cuffless;
    const auto ranked = host::feature_importances<Catch22Features, BoostedTrees<60, 6>>(calibration);
    for (const auto& [feature, rise_mmhg] : ranked.systolic)
        fmt::print("{} {:.2f}\n", feature.name, rise_mmhg);
}
