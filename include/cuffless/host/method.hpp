#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/estimate.hpp"
#include "cuffless/host/fit/options.hpp"

namespace cuffless::host {

enum class Arithmetic : std::uint8_t { floating, fixed };

/// That of a model's own numbers.
inline Arithmetic arithmetic_of(ImageBytes model) {
    return value_or_throw(ImageReader::open(model)).scalar_format() == ScalarTraits<float>::format
               ? Arithmetic::floating
               : Arithmetic::fixed;
}

/// A type of Monitor as a value, for choosing one at run time. `make_method` makes one.
struct Method {
    std::string name;
    bool needs_ecg = true;
    std::function<Image(std::span<const Session>, const FitOptions&)> fit;
    /// Null if the model is for another type of Monitor.
    std::function<std::unique_ptr<AnyMonitor>(ImageBytes model, Arithmetic, double rate_hz)> open;
    /// Only a tracker has this. It learns each person from cuff readings, starting from the prior
    /// that this gives for their sensors, or from one that `fit` makes of other people.
    std::function<Image(const Session&)> prior = nullptr;
    /// A model from elsewhere has this in place of `open`. Its session holds no true pressure.
    std::function<std::vector<Beat<double>>(ImageBytes model, const Session&,
                                            const EstimateOptions&)>
        predict = nullptr;

    [[nodiscard]] bool is_tracker() const { return prior != nullptr; }

    [[nodiscard]] std::vector<Beat<double>> estimate(ImageBytes model, const Session& session,
                                                     const EstimateOptions& options = {}) const {
        if (predict) {
            Session sensed = session;
            sensed.abp = {};
            sensed.cuff_readings.clear();
            for (TableBeat& beat : sensed.beats) beat.mmhg.reset();
            return predict(model, sensed, options);
        }
        const auto monitor = open(model, arithmetic_of(model), session.rate_hz);
        if (!monitor) throw InputError("the model is not one of {}", name);
        return host::estimate(*monitor, session, options);
    }
};

/// Fits the first where every session has an ECG, and otherwise the second. It opens both.
inline Method with_or_without_ecg(const Method& with, const Method& without) {
    const auto fit = [=](std::span<const Session> sessions, const FitOptions& options) {
        const auto lacks_ecg = [](const Session& session) { return session.ecg.samples.empty(); };
        return (std::ranges::any_of(sessions, lacks_ecg) ? without : with).fit(sessions, options);
    };
    const auto open = [=](ImageBytes model, Arithmetic arithmetic, double rate_hz) {
        auto monitor = with.open(model, arithmetic, rate_hz);
        return monitor ? std::move(monitor) : without.open(model, arithmetic, rate_hz);
    };
    return {with.name, false, fit, open};
}

}  // namespace cuffless::host
