#include <cstdlib>

#include "cuffless/host/io/write.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "fuzz/corpus.hpp"
#include "fuzz/readers.hpp"
#include "reading.hpp"
#include "support/numbers.hpp"

namespace test {

using namespace cuffless::host;

Read read_path(const std::filesystem::path& path, std::optional<double> rate_hz) {
    std::string warnings;
    Recording recording =
        read_recording(path, rate_hz, [&](const std::string& line) { warnings += line + '\n'; });
    return {std::move(recording), warnings};
}

Read read_bytes(std::string_view bytes, std::optional<double> rate_hz) {
    return read_path(fuzz::put("input", bytes), rate_hz);
}

std::vector<double> marked(std::vector<double> samples) {
    std::ranges::replace_if(samples, [](double x) { return std::isnan(x); }, lost);
    return samples;
}

std::filesystem::path public_formats() {
    const char* folder = std::getenv("CUFFLESS_DATA");
    return folder == nullptr ? "" : std::filesystem::path(folder) / "formats";
}

}  // namespace test

namespace reader_tests {

using namespace cuffless::host;
using doctest::Contains;
using test::Near;

namespace {

std::vector<TimedReading> readings(std::string_view text) {
    return read_cuff_readings(fuzz::put("cuff.csv", text));
}

std::string mutated(std::string bytes, test::Random& random) {
    constexpr std::string_view likely = "0123456789,;.:-+e x\"#/~\n";
    for (std::size_t changes = 1 + random.below(4); changes > 0 && !bytes.empty(); --changes) {
        const std::size_t at = random.below(bytes.size());
        const std::size_t kind = random.below(4);
        if (kind == 0) bytes[at] = static_cast<char>(random.below(256));
        if (kind == 1) bytes.insert(at, 1 + random.below(3), likely[random.below(likely.size())]);
        if (kind == 2) bytes.erase(at, 1 + random.below(20));
        if (kind == 3) bytes.insert(at, bytes.substr(random.below(bytes.size()), 20));
    }
    return bytes;
}

}  // namespace

TEST_CASE("a recording survives being written and read") {
    const test::Scratch folder;
    Recording written = simulate({.minutes = 0.2, .rate_hz = 360}).recording;
    written.signals[1].samples[5] = no_value;
    for (const char* name : {"r.csv", "r.hea"}) {
        write_recording(folder / name, written, "a comment");
        const test::Read read = test::read_path(folder / name);
        CHECK(read.rate_hz == 360);
        CHECK(read.warnings == "");
        REQUIRE(read.length() == written.length());
        CHECK(std::isnan(read.signals[1].samples[5]));
        for (std::size_t i = 0; i < 3; ++i)
            CHECK(read.signals[i].samples[999] == Near{written.signals[i].samples[999], 0.004});
    }
}

TEST_CASE("pieces hold only the channels that are kept, and a fault in another does not matter") {
    RecordingReader reader(fuzz::put("r.csv", "ecg,ppg,abp\n1,2,3\n4,5,6\n7,8,oops\n"), 100);
    CHECK(reader.outline().signals.size() == 3);
    reader.keep({"ppg"});
    CHECK(reader.next(2).value_or(Recording{}).signals.at(0).samples == std::vector{2.0, 5.0});
    CHECK(reader.next(2).value_or(Recording{}).signals.at(0).samples == std::vector{8.0});
    CHECK_FALSE(reader.next(2));
}

TEST_CASE("a very fast channel does not set the rate of the others") {
    const RecordingReader reader(fuzz::put("r.hea", "r 2 25 100\n~ 0x1920\n~ 0x4\n"));
    CHECK(reader.outline().rate_hz == 2000);
    CHECK(reader.stored_rate_hz(0) == 48'000);
    CHECK(reader.stored_rate_hz(1) == 100);
}

TEST_CASE("a change of rate keeps a sine in time, on a large offset, and keeps a gap in place") {
    for (const auto& [from, to] :
         {std::pair<std::size_t, std::size_t>{25, 500}, {128, 200}, {8000, 2000}}) {
        CAPTURE(from);
        std::vector<double> input;
        input.reserve(4 * from);
        for (std::size_t i = 0; i < 4 * from; ++i)
            input.push_back(
                i / from == 2 ? no_value : 1e5 + test::sine(1.3, test::real(i) / test::real(from)));
        std::vector<double> output;
        detail::RateChange change(from, to);
        change.push(input, output);
        change.finish(output);
        REQUIRE(output.size() == 4 * to);
        for (const double time_s : {0.0, 0.13, 1.0, 1.87, 3.11, 3.85}) {
            const double at = std::round(time_s * test::real(to));
            CHECK(output[static_cast<std::size_t>(at)] ==
                  Near{1e5 + test::sine(1.3, at / test::real(to)), 0.002});
        }
        CHECK(std::isnan(output[2 * to]));
        CHECK(std::isnan(output[3 * to - 1]));
        CHECK_FALSE(std::isnan(output[3 * to]));
    }
}

TEST_CASE("what is past a limit is refused from its header alone") {
    const auto header = [](std::string_view text) {
        return test::read_path(fuzz::put("r.hea", text));
    };
    CHECK_THROWS_WITH(header("r 1 125 2000000000\n~ 0\n"), Contains("185 days"));
    CHECK_THROWS_WITH(header("r 1 1000 604800000\n~ 0\n"), Contains("held at once"));
    CHECK(RecordingReader(fuzz::put("r.hea", "r 1 1000 604800000\n~ 0\n")).next());
    CHECK_THROWS_WITH(header("r 5000 125\n"), Contains("more than 1024 channels"));
    CHECK_THROWS_WITH(header("r 1 1e6 5\n~ 0\n"), Contains("outside 20 to 20000 Hz"));
}

TEST_CASE("cuff readings are found by their columns' names") {
    for (const char* text :
         {"time_s,sbp,dbp\n90,120,80\n", "Diastolic;note;SYS;time (min)\r\n80;x;120;1,5",
          "Cuff log\nclock,t_ms,sbp_kPa,dbp (kPa)\n10:00,90000,16,10.666\n,,,\n"}) {
        CAPTURE(text);
        const auto found = readings(text);
        REQUIRE(found.size() == 1);
        CHECK(found[0].time_s == 90);
        CHECK(found[0].mmhg.systolic == Near{120, 0.02});
        CHECK(found[0].mmhg.diastolic == Near{80, 0.02});
    }
}

TEST_CASE("a bad cuff reading is an error that names its line") {
    const auto after_a_good_one = [](const std::string& row) {
        return readings("time,sbp,dbp\n1,120,80\n" + row);
    };
    CHECK_THROWS_WITH(after_a_good_one("2,high,80\n"), Contains("line 3: 'high' in column 'sbp'"));
    CHECK_THROWS_WITH(after_a_good_one("2,120\n"), Contains("line 3: '' in column 'dbp'"));
    CHECK_THROWS_WITH(after_a_good_one("2,120"), Contains("line 3 is cut short"));
    CHECK_THROWS_WITH(after_a_good_one("2,80,120\n"), Contains("line 3: the cuff reading 80/120"));
    CHECK_THROWS_WITH(readings("time,sbp,dbp\nsoon,120,80\n2,120,80\n3,120,80\n"),
                      Contains("line 2"));
    CHECK_THROWS_WITH(readings("time,sbp,dbp\nx,y,z\n2,120,80\n3,120,80\n"), Contains("cuff.csv"));
    CHECK_THROWS_WITH(readings("time,sbp,dbp\n10:30,120,80\n"),
                      Contains("'10:30' is a time of day"));
    CHECK_THROWS_WITH(readings("time,sbp\n1,120\n"), Contains("no column named dbp"));
}

TEST_CASE("the fuzzers' corpus is read, and seeded changes to it are read or refused") {
    test::Random random(1);
    for (const auto& [name, target] :
         {std::pair{"csv", &fuzz::csv}, {"wfdb", &fuzz::wfdb}, {"binary", &fuzz::binary}}) {
        for (const fuzz::Seed& seed : fuzz::corpus(name)) {
            CAPTURE(seed.name);
#ifndef CUFFLESS_HAS_FLAC
            if (seed.name == "flac") continue;
#endif
#ifndef CUFFLESS_HAS_MATIO
            if (seed.bytes.starts_with("MATLAB") || seed.name == "vital") continue;
#endif
            CHECK(target(seed.bytes));
            for (int i = 0; i < 60; ++i) CHECK_NOTHROW(target(mutated(seed.bytes, random)));
        }
    }
}

}  // namespace reader_tests
