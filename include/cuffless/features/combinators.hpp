#pragma once
#include "cuffless/core/prologue.inc"

// Feature sets that are made of other sets.

#include <algorithm>
#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"
#include "cuffless/features/feature_concept.hpp"
#include "cuffless/signal/warm_up.hpp"

namespace cuffless {

/// One set after another.
template <class First, class Second>
struct Joined {
    static constexpr SectionId id{"JOIN", First::id, Second::id};
    static constexpr std::size_t count = First::count + Second::count;
    static constexpr bool needs_ecg = detail::NeedsEcg<First> || detail::NeedsEcg<Second>;
    static constexpr bool undoes_high_pass =
        detail::UndoesHighPass<First> || detail::UndoesHighPass<Second>;

    static constexpr bool comparable(std::size_t i) {
        return i < First::count ? detail::is_comparable<First>(i)
                                : detail::is_comparable<Second>(i - First::count);
    }

    template <Scalar T>
    class State {
    public:
        constexpr void step(const Frame<T>& frame) {
            detail::feed(first_, frame);
            detail::feed(second_, frame);
        }

        constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            std::array<T, count> x;
            std::ranges::copy(first_.measure(beat), x.begin());
            std::ranges::copy(second_.measure(beat), x.begin() + First::count);
            return x;
        }

    private:
        typename First::template State<T> first_;
        typename Second::template State<T> second_;
    };
};

/// A set, and then its exponential mean over each of the `Spans`, in beats.
///
/// Pressure is a slow trend plus a change from beat to beat, and the two follow the features by
/// different laws. Given both, a model can learn both. A mean passes over `missing` values.
template <class Features, std::size_t... Spans>
struct WithTrend {
    static constexpr SectionId id{"TRND", Features::id, Spans...};
    static constexpr std::size_t count = Features::count * (1 + sizeof...(Spans));
    static constexpr bool undoes_high_pass = detail::UndoesHighPass<Features>;

    template <Scalar T>
    class State {
    public:
        constexpr void step(const Frame<T>& frame) { detail::feed(features_, frame); }

        constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            const auto now = features_.measure(beat);
            std::array<T, count> x;
            auto next = std::ranges::copy(now, x.begin()).out;
            warm_up_.advance();
            for (std::size_t k = 0; k < spans.size(); ++k) {
                const T share = warm_up_.template weight<T>(spans[k]);
                for (std::size_t i = 0; i < now.size(); ++i) {
                    T& mean = means_[k][i];
                    if (warm_up_.count() == 1 || mean == missing<T>) {
                        mean = now[i];
                    } else if (now[i] != missing<T>) {
                        mean = lerp(mean, now[i], share);
                    }
                }
                next = std::ranges::copy(means_[k], next).out;
            }
            return x;
        }

    private:
        static constexpr std::array spans{Spans...};

        typename Features::template State<T> features_;
        std::array<std::array<T, Features::count>, spans.size()> means_{};
        detail::WarmUp<std::max({Spans...})> warm_up_;
    };
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
