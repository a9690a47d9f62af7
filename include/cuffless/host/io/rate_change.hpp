#pragma once

#include <cmath>
#include <cstddef>
#include <deque>
#include <span>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/signal/resampler.hpp"

namespace cuffless::host::detail {

/// Gives `to` samples of a channel for every `from`, with no delay. An output is NaN if an input on
/// either side of it is.
class RateChange {
public:
    RateChange(std::size_t from, std::size_t to)
        : resampler_(SampleRate(real(from)), SampleRate(real(to))), from_(from), to_(to) {}

    void push(std::span<const double> samples, std::vector<double>& output) {
        for (const double x : samples) {
            // The resampler starts from rest, so it is given the change since the first value.
            if (std::isnan(origin_)) origin_ = x;
            if (!std::isnan(x)) held_ = x - origin_;
            valid_.push_back(!std::isnan(x));
            resampler_.push(held_);
            while (resampler_.ready()) output.push_back(pop());
        }
    }

    /// Brings out the samples that are still inside, by holding the last value.
    void finish(std::vector<double>& output) {
        while (phase_ < valid_.size() * to_) {
            while (!resampler_.ready()) resampler_.push(held_);
            output.push_back(pop());
        }
    }

private:
    double pop() {
        for (; phase_ >= to_; phase_ -= to_) valid_.pop_front();
        const bool valid = valid_[0] && (phase_ == 0 || valid_.size() == 1 || valid_[1]);
        phase_ += from_;
        const double value = origin_ + resampler_.pop();
        return valid ? value : no_value;
    }

    Resampler<double> resampler_;
    std::size_t from_;
    std::size_t to_;
    std::deque<bool> valid_;
    std::size_t phase_ = 0;  // from the first of valid_ to the next output, in 1 / to_ of an input
    double origin_ = no_value;
    double held_ = 0;
};

}  // namespace cuffless::host::detail
