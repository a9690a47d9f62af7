// A band-pass of four sections, on a block of noise.

// clang-format off
#include <complex>  // liquid.h uses std::complex only if it comes first
#include <liquid/liquid.h>
// clang-format on

#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/signal/design.hpp"
#include "peers.hpp"

namespace {

using namespace cuffless;

constexpr unsigned sections = 4;
constexpr unsigned length = 1000;
using Block = std::array<float, length>;

auto in_liquid(const Cascade<float, sections>& cascade) {
    std::vector<float> b;
    std::vector<float> a;
    for (const auto& section : cascade) {
        b.insert(b.end(), {section.b0, section.b1, section.b2});
        a.insert(a.end(), {1, section.a1, section.a2});
    }
    return std::shared_ptr<iirfilt_rrrf_s>(iirfilt_rrrf_create_sos(b.data(), a.data(), sections),
                                           iirfilt_rrrf_destroy);
}

/// Each side fills a block with the filtered signal.
void race(const std::string& work, auto ours, const auto& theirs) {
    Block a{};
    Block b{};
    ours(a);
    theirs(b);
    double squares = 0;
    for (std::size_t i = 0; i < length; ++i) squares += std::pow(a[i] - b[i], 2);
    bench::check_agreement(work + "/liquid", std::sqrt(squares / length), 1e-5);
    bench::add(work + "/cuffless", [=]() mutable {
        ours(a);
        return a.data();
    });
    bench::add(work + "/liquid", [=]() mutable {
        theirs(b);
        return b.data();
    });
}

}  // namespace

void bench::add_biquad() {
    // Not a constant, so that both sides read their coefficients at run time.
    static auto cascade = quantise<float>(
        in_series(butterworth_high_pass<4>(5, 125), butterworth_low_pass<4>(30, 125)));
    benchmark::DoNotOptimize(cascade.data());
    static Block x;
    host::detail::Random random(1);
    for (float& value : x) value = static_cast<float>(random.normal());

    using Filter = BiquadFilter<float, sections>;
    race(
        "biquad",
        [filter = Filter()](Block& y) mutable {
            y = x;
            filter.push(cascade, y);
        },
        [filter = in_liquid(cascade)](Block& y) {
            iirfilt_rrrf_execute_block(filter.get(), x.data(), length, y.data());
        });
    race(
        "biquad-single",
        [filter = Filter()](Block& y) mutable {
            for (std::size_t i = 0; i < length; ++i) y[i] = filter.push(cascade, x[i]);
        },
        [filter = in_liquid(cascade)](Block& y) {
            for (std::size_t i = 0; i < length; ++i)
                iirfilt_rrrf_execute(filter.get(), x[i], &y[i]);
        });
}
