#pragma once

#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"
#include "cuffless/core/scalar.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// The least correlation with its template that a sound beat has, as reported of Orphanidou et
/// al. 2015.
inline constexpr double least_ecg_correlation = 0.66;
inline constexpr double least_ppg_correlation = 0.86;

/// Correlates each beat's shape with a moving average of the shapes before it.
template <Scalar T, std::size_t Points>
class TemplateMatcher {
public:
    /// Whether there is a template yet; without one, `match` gives 0.
    [[nodiscard]] constexpr bool primed() const { return primed_; }

    /// Every beat joins the template, so that a lasting change of shape is accepted in a few beats.
    constexpr T match(const std::array<T, Points>& beat) {
        constexpr T least_sd = literal<T>(0.002);
        const auto shape = z_normalised(beat, least_sd);
        const auto usual = z_normalised(template_, least_sd);
        typename ScalarTraits<T>::Accumulator sum{};
        for (std::size_t i = 0; i < Points; ++i) {
            sum += ScalarTraits<T>::product(shape[i], usual[i]);
            template_[i] = lerp(template_[i], shape[i], literal<T>(1.0 / 8));
        }
        primed_ = true;
        return ScalarTraits<T>::mean(sum, Points);
    }

private:
    std::array<T, Points> template_{};
    bool primed_ = false;
};

}  // namespace cuffless
