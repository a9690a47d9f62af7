#include <fmt/format.h>

#include "reading.hpp"
#include "support/numbers.hpp"

namespace edf_tests {

using doctest::Contains;
using test::Near;

namespace {

/// An EDF+ file of two signals in records of 1 s. Each is a ramp that reads the time in seconds.
struct Edf {
    std::string kind = "EDF+C";
    std::vector<double> onsets{0, 1, 2, 3};
    std::string stated_records = "4";
    std::string second_most = "32.767";

    [[nodiscard]] std::string bytes() const {
        std::string text =
            fmt::format("{:8}{:80}{:80}02.01.2610.00.00{:8}{:44}{:8}{:8}{:4}", "0", "X X X X",
                        "Startdate X X X X", "1024", kind, stated_records, "1", "3");
        const auto field = [&](std::size_t width, auto... values) {
            ((text += fmt::format("{:<{}}", values, width)), ...);
        };
        field(16, "ECG II", "Pleth", "EDF Annotations");
        field(80, "", "", "");
        field(8, "mV", "kPa", "", "0", "0", "-1", "32.767", second_most, "1");
        field(8, 0, 0, -32768, 32767, 32767, 32767);
        field(80, "", "", "");
        field(8, 100, 25, 8);
        field(32, "", "", "");
        for (const double onset : onsets) {
            for (const int rate : {100, 25}) {
                for (int i = 0; i < rate; ++i) {
                    const long ms = std::lround(1000 * onset) + 1000 * i / rate;
                    text += {static_cast<char>(ms % 256), static_cast<char>(ms / 256)};
                }
            }
            std::string note = fmt::format("+{}\x14\x14", onset);
            note.resize(16);
            text += note;
        }
        return text;
    }

    [[nodiscard]] test::Read read() const { return test::read_bytes(bytes()); }
};

}  // namespace

#ifdef CUFFLESS_HAS_EDFLIB

TEST_CASE("EDF channels of different rates come to one clock") {
    const auto read = Edf{}.read();
    CHECK(read.rate_hz == 100);
    REQUIRE(read.signals.size() == 2);
    CHECK(read.length() == 400);
    CHECK(read.signals[1].unit == "kPa");
    for (const auto& signal : read.signals) CHECK(signal.samples[233] == Near{2.33, 1e-9});
    CHECK(read.warnings == "");
}

TEST_CASE("a discontinuous file keeps its gaps, even if it calls itself continuous") {
    for (const char* kind : {"EDF+D", "EDF+C"}) {
        const auto read = Edf{.kind = kind, .onsets = {0, 1, 7.4, 8.4}}.read();
        REQUIRE(read.length() == 940);
        for (const auto& signal : read.signals) {
            CHECK(signal.samples[150] == Near{1.5, 1e-9});
            CHECK((std::isnan(signal.samples[200]) && std::isnan(signal.samples[739])));
            CHECK(signal.samples[801] == Near{8.01, 1e-9});
        }
        CHECK(read.warned("5.4 s in all"));
    }
    CHECK_THROWS_WITH(static_cast<void>(Edf{.kind = "EDF+D", .onsets = {0, 2, 1, 3}}.read()),
                      Contains("out of order"));
}

TEST_CASE("an unusable channel does not block the others") {
    const auto read = Edf{.second_most = "0"}.read();
    REQUIRE(read.signals.size() == 1);
    CHECK(read.signals[0].samples.at(399) == Near{3.99, 1e-9});
    CHECK(read.warned("'Pleth' is left out"));
}

TEST_CASE("an EDF file that was cut off gives its whole records") {
    CHECK(Edf{.stated_records = "-1"}.read().length() == 400);
    const std::string bytes = Edf{}.bytes();
    const auto read = test::read_bytes(bytes.substr(0, bytes.size() - 9));
    CHECK(read.length() == 300);
    CHECK(read.warned("promises 4 data records, but it holds 3"));
    CHECK_THROWS_WITH(test::read_bytes(bytes.substr(0, 500)), Contains("cut short"));
}

TEST_CASE("public EDF and BDF files hold what their generator put in" *
          doctest::skip(test::public_formats().empty())) {
    const auto edf =
        test::read_path(test::public_formats() / "wfdb/sample-data/test_generator_2.edf");
    const auto twin =
        test::read_path(test::public_formats() / "wfdb/sample-data/test_generator_2.hea");
    REQUIRE(edf.length() == twin.length());
    for (std::size_t i = 0; i < edf.signals.size(); ++i)
        CHECK(edf.signals[i].samples[77'777] == Near{twin.signals[i].samples[77'777], 0.05});

    // A sine of 5 Hz has the opposite value 0.1 s later, and an RMS of its peak over root 2.
    const auto bdf = test::read_path(test::public_formats() / "edf/test_generator.bdf");
    const auto& sine = bdf.signals.at(0).samples;
    CHECK(bdf.seconds() == 30);
    CHECK(sine.at(12'345) == Near{-sine.at(12'445), 0.01});
    CHECK(cuffless::host::detail::root_mean_square(sine) ==
          Near{*std::ranges::max_element(sine) / std::sqrt(2), 0.01});
}

#else

TEST_CASE("without EDFlib, an EDF file is refused by name") {
    CHECK_THROWS_WITH(static_cast<void>(Edf{}.read()), Contains("no EDFlib"));
}

#endif

}  // namespace edf_tests
