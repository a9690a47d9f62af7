#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cuffless/host/fit/narx.hpp"

namespace cuffless::host {

namespace detail {

double wave_age_ticks(const Calibration& calibration, const Example& example) {
    const double systole = calibration.traces[example.trace].systole_lag_s * analysis_rate_hz;
    return std::round(calibration.alignment.sensors.pulse_delay_ticks + band_delay_ticks<EcgBand> +
                      cuffless::detail::narx_systole_ticks - systole);
}

WaveUnits wave_units(std::span<const Example> examples) {
    const Eigen::MatrixXd y = references(examples);
    return {y.mean(), (y.col(0) - y.col(1)).mean()};
}

std::int32_t usual_wave_age_ticks(const Calibration& calibration) {
    std::vector<double> ages(calibration.examples.size());
    for (std::size_t i = 0; i < ages.size(); ++i)
        ages[i] = wave_age_ticks(calibration, calibration.examples[i]);
    return static_cast<std::int32_t>(median(ages));
}

Network<> train_narx(const NetworkRecipe& recipe, const Eigen::MatrixXf& x,
                     std::span<const float> targets, std::span<const Example> examples,
                     std::size_t fold, const ClosedLoop& closed_loop, Random& random) {
    Rows valid;
    for (std::size_t i = 0; i < targets.size(); ++i) {
        if (!std::isnan(targets[i])) valid.push_back(index(i));
    }
    if (valid.empty())
        throw InputError(
            "too little calibration: the pressure waveform is too broken for the NARX");

    const Rows test = thin(fold_rows(examples, fold, true), 400);
    const auto validate = [&](const Network<>& network) {
        const auto estimates = closed_loop(network, test);
        double sum = 0;
        for (std::size_t i = 0; i < test.size(); ++i) {
            const auto& truth = examples[count(test[i])].reference;
            sum += std::abs(estimates[i].systolic - truth.systolic) +
                   std::abs(estimates[i].diastolic - truth.diastolic);
        }
        return sum;
    };
    const Eigen::VectorXf y = Eigen::Map<const Eigen::VectorXf>(targets.data(), x.rows());
    return recipe.train(x(valid, Eigen::indexing::all), y(valid), validate, random);
}

}  // namespace detail

}  // namespace cuffless::host
