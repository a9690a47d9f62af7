// What holds of every preset, in both scalars.

#include "cuffless/host/convert.hpp"
#include "cuffless/host/export.hpp"
#include "cuffless/host/open_monitor.hpp"
#include "support/allocations.hpp"
#include "support/presets.hpp"
#include "support/simulated.hpp"

namespace streaming_tests {

using namespace cuffless;
using test::Near;

namespace {

template <class Monitor>
auto stream(ImageBytes image, std::span<const Sample> samples, std::size_t block) {
    using Beat = Beat<typename Monitor::Value>;
    const auto monitor = std::make_unique<Monitor>();
    REQUIRE(monitor->load(image));
    std::vector<Beat> beats;
    for (std::size_t i = 0; i < samples.size(); i += block) {
        monitor->push(samples.subspan(i, std::min(block, samples.size() - i)),
                      [&](const Beat& beat) { beats.push_back(beat); });
    }
    return beats;
}

}  // namespace

TEST_CASE_TEMPLATE("no allocation, no effect of block size, no look at later samples", T, float,
                   Q16) {
    const test::Wear wear(0.7);
    test::for_each_preset<T>(
        [&]<class Monitor>(const std::string& method, std::type_identity<Monitor>) {
            CAPTURE(method);
            const auto model = test::fitted(method);
            const auto image = host::convert<Monitor>(model);
            auto samples = wear.samples(model);

            std::vector<Beat<T>> beats;
            beats.reserve(200);
            std::size_t beats_by_cut = 0;
            const std::size_t cut = ticks(30);
            const std::size_t before = test::allocations();
            Monitor monitor;
            const bool loaded = static_cast<bool>(monitor.load(image));
            for (std::size_t i = 0; i < samples.size(); ++i) {
                monitor.push({&samples[i], 1}, [&](const Beat<T>& beat) { beats.push_back(beat); });
                if (i < cut) beats_by_cut = beats.size();
            }
            CHECK(test::allocations() == before);
            REQUIRE(loaded);
            REQUIRE(beats[beats_by_cut - 1].has_pressure());

            CHECK(stream<Monitor>(image, samples, 37) == beats);
            CHECK(stream<Monitor>(image, samples, samples.size()) == beats);

            std::reverse(samples.begin() + cut, samples.end());
            auto changed = stream<Monitor>(image, samples, samples.size());
            CHECK(changed != beats);
            changed.resize(beats_by_cut);
            beats.resize(beats_by_cut);
            CHECK(changed == beats);
        });
}

TEST_CASE("each method follows a simulated person, and fixed point follows float") {
    const test::Wear wear(5);
    const auto systolic_error = [&](const test::Beats& beats) {
        double sum = 0;
        for (const auto& beat : beats)
            sum += std::abs(beat.systolic.value - wear.truth_of(beat).systolic);
        return sum / test::real(beats.size());
    };
    const double baseline =
        systolic_error(test::with_pressure(test::estimate(test::fitted("mean"), wear.session)));

    test::for_each_preset<float>([&](const std::string& method, auto /*type*/) {
        CAPTURE(method);
        const auto model = test::fitted(method);
        const auto beats = test::with_pressure(test::estimate(model, wear.session));
        CHECK(test::real(beats.size()) > 0.95 * test::real(wear.truth.size()));
        if (method != "mean") CHECK(systolic_error(beats) < 0.7 * baseline);

        const auto agreement = host::compare_beats(
            beats, test::estimate(model, wear.session, {}, host::Arithmetic::fixed));
        CHECK(agreement.unmatched == 0);
        // A Gaussian process sums large weights of both signs.
        CHECK(agreement.worst_value_mmhg < (method == "gpr" ? 1.5 : 0.5));
    });
}

TEST_CASE("a Monitor follows float in the coarsest and the finest fixed point") {
    const test::Wear wear(1);
    const auto check = [&]<class Monitor>(const std::string& method, double worst_mmhg) {
        CAPTURE(method);
        CAPTURE(Monitor::Value::fraction_bits);
        const auto model = test::fitted(method);
        const host::EstimateOptions options{.cuff_readings = {{30, {128, 81}}}};
        const auto agreement =
            host::compare_beats(test::estimate(model, wear.session, options),
                                host::estimate<Monitor>(model, wear.session, options));
        CHECK(agreement.beats > 60);
        CHECK(agreement.unmatched == 0);
        CHECK(agreement.worst_value_mmhg < worst_mmhg);
    };
    check.operator()<AutoMonitor<Fixed<12>>>("auto", 2);
    check.operator()<AutoMonitor<Fixed<20>>>("auto", 0.1);
}

TEST_CASE_TEMPLATE("an image with a right checksum and wild contents is refused or harmless", T,
                   float, Q16) {
    const test::Wear wear(0.2);
    test::Random random(9);
    test::for_each_preset<T>([&]<class Monitor>(const std::string& method,
                                                std::type_identity<Monitor>) {
        CAPTURE(method);
        const auto model = test::fitted(method);
        const auto samples = wear.samples(model);
        const auto monitor = std::make_unique<Monitor>();
        const auto sound = host::convert<Monitor>(model);
        int accepted = 0;
        for (int trial = 0; trial < 30; ++trial) {
            host::Image image = sound;
            const std::size_t reach =
                trial % 2 == 0 ? image.size() : std::min<std::size_t>(image.size(), 160);
            for (std::size_t i = 0; i <= reach / 200; ++i)
                image[16 + random.below(reach - 16)] = static_cast<std::uint8_t>(random.below(256));
            const std::uint32_t crc = detail::image_crc(image);
            std::memcpy(&image[4], &crc, sizeof crc);
            if (!monitor->load(image)) continue;
            ++accepted;
            monitor->push(samples, [](const Beat<T>& beat) {
                if (beat.status == Status::ok)
                    CHECK((T(15) < beat.diastolic.value && beat.systolic.value < T(300)));
            });
        }
        CHECK(accepted > 0);
    });
}

}  // namespace streaming_tests
