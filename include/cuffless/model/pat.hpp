#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"
#include "cuffless/model/estimator.hpp"

namespace cuffless {

/// Pressure as a ln(arrival time) + b (Landry's thesis, equation 4.4).
struct PatLog {
    static constexpr std::size_t term_count = 1;

    template <Scalar T>
    static constexpr std::array<T, term_count> terms(const Heartbeat<T>& beat) {
        return {log(std::max(beat.arrival_time_s, literal<T>(0.02)))};
    }

    template <Scalar T>
    struct Model {
        static constexpr SectionId id{"PATL"};

        std::array<T, term_count> centre;  ///< Taken off the terms, which keeps the products small.
        Pressures<std::array<T, term_count>> slopes;
        Pressures<T> level;

        [[nodiscard]] constexpr Pressures<T> estimate(const Heartbeat<T>& beat) const {
            const auto x = terms(beat);
            Pressures<T> mmhg = level;
            for (std::size_t p = 0; p < mmhg.size(); ++p) {
                for (std::size_t i = 0; i < term_count; ++i)
                    mmhg[p] += slopes[p][i] * (x[i] - centre[i]);
            }
            return mmhg;
        }
    };
};

}  // namespace cuffless
