#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"
#include "cuffless/model/gaussian_sum.hpp"
#include "cuffless/model/standardizer.hpp"
#include "cuffless/uncertainty/interval.hpp"

namespace cuffless {

/// Landry's bank of one-class SVMs: a beat gets the SD of the calibration beats that were as
/// unusual as it is.
///
/// The hundred machines differ only in their bias, so there is one score, and the hyperplanes are
/// its quantiles. `Vectors` centres stand in for the support vectors.
template <std::size_t Vectors>
struct OneClassBank {
    static constexpr std::size_t input_count = 2 * window_points + 1;

    /// Every fifth hyperplane. Clusters are ten wide, so a line between these loses little, and it
    /// keeps the SD continuous in the score.
    static constexpr std::size_t planes = 21;

    template <Scalar T>
    static constexpr std::array<T, input_count> inputs(const Heartbeat<T>& beat, T value) {
        std::array<T, input_count> x{value};
        std::ranges::copy(beat.window, x.begin() + 1);
        return x;
    }

    template <Scalar T>
    struct Model {
        static constexpr SectionId id{"OCSV", input_count, Vectors};

        Standardizer<T, input_count> standardize;
        GaussianSum<T, input_count, Vectors> score;
        std::array<T, planes> plane_scores;  ///< Rising; the first is the outermost.
        std::array<T, planes> plane_sds;     ///< The first is the widest.

        [[nodiscard]] Estimate<T> assess(const Heartbeat<T>& beat, T value) const {
            const T depth = score(standardize(inputs(beat, value)));
            if (!(depth >= plane_scores[0])) return {value, plane_sds[0], true};
            for (std::size_t i = 1; i < planes; ++i) {
                if (depth >= plane_scores[i]) continue;
                const T along =
                    (depth - plane_scores[i - 1]) / (plane_scores[i] - plane_scores[i - 1]);
                return {value, lerp(plane_sds[i - 1], plane_sds[i], along), false};
            }
            return {value, plane_sds.back(), false};
        }

        [[nodiscard]] constexpr bool valid() const { return score.valid(); }
    };
};

}  // namespace cuffless
