#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

using namespace cuffless::host;
using doctest::Contains;
using Bytes = std::vector<std::uint8_t>;

TEST_CASE("WFDB formats 212 and 16 are unpacked as the specification lays them out") {
    const test::Scratch folder;
    write_file(folder / "a.dat",
               Bytes{0x23, 0xF1, 0xFE, 0x00, 0x78, 0xFF});                 // 291, -2, invalid, 2047
    write_file(folder / "b.mat", Bytes{9, 9, 9, 0x34, 0x12, 0xFE, 0xFF});  // 4660, -2 after 3 bytes
    const Recording recording = parse_wfdb(
        "# note\nr 3 360/1000 2\r\na.dat 212 2 11 1 0 0 0 lead II\na.dat 212\nb.mat 16+3 "
        "1e+01(-40)/mmHg\n",
        folder / "");
    CHECK(recording.rate_hz == 360);
    CHECK(recording.signals[0].name == "lead II");
    CHECK(recording.signals[0].samples[0] == 145);
    CHECK(std::isnan(recording.signals[0].samples[1]));
    CHECK(recording.signals[1].samples == std::vector{-0.01, 10.235});
    CHECK(recording.signals[2].samples == std::vector{470.0, 3.8});
    CHECK(recording.signals[2].unit == "mmHg");

    CHECK_THROWS_WITH(parse_wfdb("r 1 360 9\na.dat 16\n", folder / ""),
                      "the header promises 9 samples, but a.dat holds 3");
    CHECK_THROWS_WITH(parse_wfdb("r 2 360\na.dat 16\n", folder / ""),
                      Contains("promises 2 signals"));
    CHECK_THROWS_WITH(parse_wfdb("r 1 360\nc.dat 16\n", folder / ""), Contains("cannot read"));
}

TEST_CASE("a recording survives being written and read") {
    const test::Scratch folder;
    Recording written = simulate({.minutes = 0.2, .rate_hz = 360}).recording;
    written.signals[1].samples[5] = no_value;
    for (const char* name : {"r.csv", "r.hea"}) {
        write_recording(folder / name, written, "a comment");
        const Recording read = read_recording(folder / name);
        CHECK(read.rate_hz == 360);
        REQUIRE(read.length() == written.length());
        CHECK(std::isnan(read.signals[1].samples[5]));
        for (std::size_t i = 0; i < 3; ++i)
            CHECK(read.signals[i].samples[999] ==
                  test::Near{written.signals[i].samples[999], 0.004});
    }
}

TEST_CASE("an output that is not committed leaves the old file, and no other") {
    const test::Scratch folder;
    write_file(folder / "out", std::string_view("old"));
    OutputFile(folder / "out").write("new");
    CHECK(read_file<std::string>(folder / "out") == "old");
    CHECK(std::distance(std::filesystem::directory_iterator(folder / ""), {}) == 1);
}
