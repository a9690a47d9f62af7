#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <optional>

#include "cuffless/beat/band_filter.hpp"
#include "cuffless/beat/contact.hpp"
#include "cuffless/beat/faults.hpp"
#include "cuffless/beat/pacing.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/math.hpp"
#include "cuffless/core/scalar.hpp"
#include "cuffless/signal/biquad.hpp"
#include "cuffless/signal/design.hpp"
#include "cuffless/signal/resampler.hpp"

namespace cuffless {

/// Brings converter counts to a beat of about 1, the right way up. `fit` finds it.
struct ChannelScale {
    std::int32_t shift = 0;  ///< A beat spans about 2^shift counts.
    std::int32_t sign = 1;

    [[nodiscard]] constexpr bool valid() const {
        return shift >= 0 && shift <= 30 && (sign == 1 || sign == -1);
    }
};

/// How one kind of signal is conditioned, at the analysis rate. To change one filter, derive from
/// `EcgBand` or `PpgBand` and declare that one again.
template <class B>
concept Band = requires {
    in_series(B::high_pass, B::low_pass);
    { B::limits } -> std::convertible_to<FaultLimits>;
};

/// The low-pass takes 50 dB off 50 Hz mains, and more off 60 Hz, so no notch is needed.
struct EcgBand {
    static constexpr auto high_pass = butterworth_high_pass<2>(0.5, analysis_rate_hz);
    static constexpr auto low_pass = butterworth_low_pass<4>(25, analysis_rate_hz);
    static constexpr FaultLimits limits{.flat_ms = 1000, .turning_ms = 1000, .rail_ms = 40};
    static constexpr bool blanks_pacing_spikes = true;
};

struct PpgBand {
    static constexpr auto high_pass = butterworth_high_pass<2>(0.3, analysis_rate_hz);
    static constexpr auto low_pass = butterworth_low_pass<4>(10, analysis_rate_hz);
    static constexpr FaultLimits limits{.flat_ms = 500, .turning_ms = 120, .rail_ms = 24};
};

namespace detail {

template <class B>
concept BlanksPacingSpikes = B::blanks_pacing_spikes;

/// Tells one band from another by its coefficients, to six places.
template <Band B>
consteval SectionId band_id() {
    SectionId id{"BAND"};
    for (const auto& [b0, b1, b2, a1, a2] : in_series(B::high_pass, B::low_pass)) {
        for (const double c : {b0, b1, b2, a1, a2})
            id = SectionId{"BAND", id, static_cast<std::size_t>((c + 4) * 1e6)};
    }
    return id;
}

}  // namespace detail

/// How far a `Channel`'s output lags its input.
template <Band B>
inline constexpr double band_delay_ticks = delay_samples(B::low_pass);

template <Scalar T>
struct ChannelSample {
    T value;
    Fault fault;
};

/// One sensor, from counts at any rate to a scaled, band-limited signal at the analysis rate.
///
/// The offset is removed in integers, so a small pulse on a large offset loses no bits. A short
/// gap is bridged by holding; after a long one the output is 0, and the filters start afresh.
template <Scalar T, Band B>
class Channel {
public:
    constexpr explicit Channel(SampleRate rate)
        : longest_hold_(rate.millihertz / 10'000),
          faults_(B::limits, rate),
          spikes_(rate),
          filter_(rate) {}

    /// Take every ready sample before the next push.
    constexpr void push(const ChannelScale& scale, std::int32_t counts) {
        const Fault fault = faults_.push(counts, std::int32_t{1} << scale.shift);
        fault_ = std::max(fault_, fault);
        held_for_ = fault == Fault::missing ? std::min(held_for_ + 1, longest_hold_ + 1) : 0;

        if (fault == Fault::flat || held_for_ > longest_hold_) {
            if (origin_ != missing_sample) restart();
        } else if (fault != Fault::missing) {
            if (origin_ == missing_sample) {
                origin_ = counts;
                spikes_.start(counts);
            }
            if constexpr (detail::BlanksPacingSpikes<B>)
                counts = spikes_.push(counts, std::int32_t{1} << scale.shift);
            const std::int32_t change = detail::saturating_difference(counts, origin_);
            const T scaled = ScalarTraits<T>::from_counts(change, scale.shift);
            input_ = scale.sign < 0 ? -scaled : scaled;
        }
        filter_.push(input_);
    }

    [[nodiscard]] constexpr bool ready() const { return filter_.ready(); }

    constexpr ChannelSample<T> pop() {
        const ChannelSample<T> sample{filter_.pop(), fault_};
        if (!ready()) fault_ = Fault::none;
        mean_input_ += detail::part_of(input_ - mean_input_, literal<T>(1.0 / ticks(4)));
        return sample;
    }

    /// Whether the input has stood still for long enough to spoil a beat, though not yet a fault.
    [[nodiscard]] constexpr bool stalled() const { return faults_.stalled(); }

    /// What the counts alone show: `absent` or `saturated` while they are missing or still.
    [[nodiscard]] constexpr std::optional<Contact> lost_contact() const {
        if (faults_.silent()) return Contact::absent;
        if (!stalled()) return std::nullopt;
        return faults_.at_full_scale() ? Contact::saturated : Contact::absent;
    }

    /// The recent mean of the counts, in beats. It keeps their sign.
    [[nodiscard]] constexpr T level(const ChannelScale& scale) const {
        if (origin_ == missing_sample) return T{};
        return ScalarTraits<T>::from_counts(origin_, scale.shift) +
               (scale.sign < 0 ? -mean_input_ : mean_input_);
    }

    /// Forgets the signal, and keeps the clock.
    constexpr void restart() {
        origin_ = missing_sample;
        input_ = T{};
        mean_input_ = T{};
        filter_.clear();
    }

private:
    // The small members come first, where a Cortex-M0+ reaches them in one instruction.
    Fault fault_ = Fault::none;
    std::int32_t longest_hold_;
    std::int32_t held_for_ = 0;
    std::int32_t origin_ = missing_sample;
    T input_{};
    T mean_input_{};
    FaultDetector faults_;
    detail::SpikeBlanker spikes_;
    detail::BandFilter<T, B> filter_;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
