#include "cuffless/host/io/wfdb/source.hpp"

#include <cstdio>

#include "cuffless/host/io/wfdb/annotations.hpp"
#include "reading.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

namespace wfdb_tests {

using namespace cuffless::host;
using doctest::Contains;
using test::lost;
using test::marked;
using Bytes = std::vector<std::uint8_t>;
using Samples = std::vector<double>;

namespace {

struct Folder : test::Scratch {
    void put(const char* name, const Bytes& bytes) const { write_file(*this / name, bytes); }
    void put(const char* name, std::string_view text) const { write_file(*this / name, text); }

    // NOLINTNEXTLINE(modernize-use-nodiscard): some tests want only what it throws
    test::Read read(std::string_view header) const {
        put("r.hea", header);
        return test::read_path(*this / "r.hea");
    }
};

/// What rdsamp printed, and how it was asked to.
struct Printout {
    std::string file;
    std::string record;
    std::size_t first_frame = 0;
    // NOLINTBEGIN(readability-redundant-member-init): GCC warns without them
    std::vector<std::size_t> channels = {};              // all, if empty
    std::vector<std::pair<double, double>> scales = {};  // gain and baseline, if it printed counts
    // NOLINTEND(readability-redundant-member-init)

    /// A frame's samples are averaged and rounded, as rdsamp does without -H.
    [[nodiscard]] bool agrees(std::size_t column, std::span<const double> ours,
                              double printed) const {
        const double value = detail::mean(ours);
        if (std::isnan(value)) return std::isnan(printed) || printed == -128 || printed == -32768;
        const bool rounded = ours.size() > 1;
        // In units, only one signal is rounded, and it has 2963.77 counts a unit.
        if (scales.empty()) return std::abs(value - printed) <= (rounded ? 3.4e-4 : 1e-8);
        const auto [gain, baseline] = scales[std::min(column, scales.size() - 1)];
        return std::abs(value * gain + baseline - printed) <= (rounded ? 0.76 : 1e-5);
    }
};

/// Some frames from `first` on, with each channel at its own rate.
SampleBlock read_frames(Source& source, std::size_t first, std::size_t count) {
    SampleBlock block(source.channels.size());
    std::vector<std::size_t> skipped(block.size());
    for (bool more = true; more;) {
        more = source.read(4096, block);
        bool enough = true;
        for (std::size_t i = 0; i < block.size(); ++i) {
            const std::size_t per_frame = source.channels[i].per_frame;
            const std::size_t early = std::min(block[i].size(), first * per_frame - skipped[i]);
            block[i].erase(block[i].begin(), block[i].begin() + static_cast<std::ptrdiff_t>(early));
            skipped[i] += early;
            enough = enough && block[i].size() >= count * per_frame;
        }
        if (enough) break;
    }
    return block;
}

std::vector<Samples> read_printout(const std::filesystem::path& path) {
    // NOLINTNEXTLINE(cert-env33-c): some of them are compressed
    std::FILE* pipe = popen(fmt::format("gzip -dcf '{}'", path.string()).c_str(), "r");
    std::vector<Samples> rows;
    for (std::array<char, 512> line{}; std::fgets(line.data(), line.size(), pipe) != nullptr;) {
        Samples& row = rows.emplace_back();
        for (const auto cell : detail::words(line.data(), " \t\n"))
            row.push_back(detail::parse_number<double>(cell).value_or(no_value));
    }
    pclose(pipe);
    return rows;
}

std::size_t mismatches(const Printout& printout) {
    const auto folder = test::public_formats() / "wfdb";
    const auto rows = read_printout(folder / "expected" / printout.file);
    REQUIRE(rows.size() >= 10);
    detail::WfdbSource source(folder / "sample-data" / (printout.record + ".hea"), ignore_warning);
    const std::size_t rows_per_frame = printout.file == "record-4d" ? 2 : 1;
    const auto block = read_frames(source, printout.first_frame, rows.size() / rows_per_frame);

    std::size_t wrong = 0;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t column = 0; column < rows[row].size(); ++column) {
            const std::size_t i = printout.channels.empty() ? column : printout.channels[column];
            const std::size_t per_frame = source.channels[i].per_frame;
            const std::size_t span = std::max<std::size_t>(per_frame / rows_per_frame, 1);
            const std::size_t at = row * per_frame / rows_per_frame;
            REQUIRE(at + span <= block[i].size());
            if (!printout.agrees(column, std::span(block[i]).subspan(at, span), rows[row][column]))
                ++wrong;
        }
    }
    return wrong;
}

}  // namespace

TEST_CASE("each format is unpacked as the specification lays it out") {
    const Folder folder;
    const auto unpacked = [&](const char* format, const Bytes& bytes) {
        folder.put("a.dat", bytes);
        return marked(
            folder.read(fmt::format("r 1\na.dat {} 1 0 0 100\n", format)).signals[0].samples);
    };
    CHECK(unpacked("8", {1, 0x80, 5}) == Samples{101, -27, -22});
    CHECK(unpacked("16+3", {9, 9, 9, 0x34, 0x12, 0xFE, 0xFF, 0, 0x80}) == Samples{4660, -2, lost});
    CHECK(unpacked("24", {1, 2, 3, 0xFE, 0xFF, 0xFF, 0, 0, 0x80}) == Samples{0x030201, -2, lost});
    CHECK(unpacked("32", {1, 2, 3, 4, 0, 0, 0, 0x80}) == Samples{0x04030201, lost});
    CHECK(unpacked("61", {0x12, 0x34, 0xFF, 0xFE}) == Samples{4660, -2});
    CHECK(unpacked("80", {0, 127, 255}) == Samples{lost, -1, 127});
    CHECK(unpacked("160", {0, 0, 1, 0x80}) == Samples{lost, 1});
    CHECK(unpacked("212", {0x23, 0xF1, 0xFE, 0, 0x78, 0xFF, 5, 0}) ==
          Samples{291, -2, lost, 2047, 5});
    CHECK(unpacked("310", {2, 0x18, 0xFC, 0x0F, 0, 4, 0}) == Samples{1, -2, 35, lost});
    CHECK(unpacked("311", {1, 0xF8, 0x3F, 2, 0, 0x1E, 0}) == Samples{1, -2, 35, lost, 7});
}

TEST_CASE("a header's gains, names and skew are applied") {
    const Folder folder;
    folder.put("a.dat", Bytes{131, 138, 133, 148, 135, 158});
    const auto read = folder.read(
        "# note\nr 2 360/1000(3) 3 25:61 0/0/0\r\na.dat 80 2 8 1 0 15 0 lead II \na.dat 80:1 "
        "1e+01(-40)/mmHg 8 0 0 60\n");
    CHECK(read.rate_hz == 360);
    CHECK(read.signals[0].name == "lead II");
    CHECK(read.signals[0].samples == Samples{1, 2, 3});
    CHECK(read.signals[1].unit == "mmHg");
    CHECK(marked(read.signals[1].samples) == Samples{6, 7, lost});
    CHECK(read.warnings == "");
}

TEST_CASE("segments of several frequencies are joined by name, with NaN where there is nothing") {
    const Folder folder;
    folder.put("layout.hea", "layout 2 50 0\n~ 0x2 1 8 0 0 0 0 II\n~ 0 1 8 0 0 0 0 PLETH\n");
    folder.put("s.hea", "s 2 50 2\ns.dat 80 1 8 0 0 0 0 PLETH\ns.dat 80x2 1 8 0 0 0 0 II\n");
    folder.put("s.dat", Bytes{137, 129, 130, 137, 131, 132});
    folder.put("t.hea", "t 1 50 1\nt.dat 16x2 2 8 0 0 0 0 II\n");
    folder.put("t.dat", Bytes{10, 0, 12, 0});
    const auto read = folder.read("r/5 2 50 5\nlayout 0\ns 2\n~ 1\nt 1\ngone 1\n");
    CHECK(read.rate_hz == 100);
    CHECK(marked(read.signals[0].samples) == Samples{1, 2, 3, 4, lost, lost, 5, 6, lost, lost});
    CHECK(marked(read.signals[1].samples) ==
          Samples{9, 9, 9, lost, lost, lost, lost, lost, lost, lost});
    CHECK(read.warned("absent, first those of gone"));
    CHECK_THROWS_WITH(folder.read("r/2 2 50\nlayout 0\ns 3\n"),
                      Contains("segment s: its header gives 2 samples"));
    CHECK_THROWS_WITH(folder.read("r/2 2 60\nlayout 0\ns 2\n"), Contains("gives 50 Hz"));
    CHECK_THROWS_WITH(folder.read("r/2 2 50 9\nlayout 0\ns 2\n"), Contains("add up to 2"));
    CHECK_THROWS_WITH(folder.read("r/1 2 50\nr 2\n"), Contains("segments of its own"));
}

TEST_CASE("a header that disagrees with its files is named as the cause") {
    const Folder folder;
    folder.put("a.dat", Bytes(4000, 1));
    CHECK_THROWS_WITH(folder.read("r 1 360 9000\na.dat 16\n"),
                      Contains("the header promises 9000 samples, but a.dat holds 2000"));
    CHECK_THROWS_WITH(folder.read("r 2 360\na.dat 16\n"), Contains("promises 2 signals"));
    CHECK_THROWS_WITH(folder.read("r 1 360\nc.dat 16\n"), Contains("c.dat, which is absent"));
    CHECK_THROWS_WITH(folder.read("r 1 360\na.dat 17\n"), Contains("format 17 is not known"));
    CHECK_THROWS_WITH(folder.read("r 1 360\na.dat 516\n"), Contains("FLAC"));
    CHECK_THROWS_WITH(folder.read("r 1 360\n../a.dat 16\n"), Contains("outside its folder"));
    CHECK(folder.read("r 1 360 9\na.dat 16\n").warned("the rest is left out"));
    CHECK(folder.read("r 1 360 2000\na.dat 16 1 0 0 0 77\n").warned("checksum"));
}

TEST_CASE("annotations carry their time, channel and number forward") {
    const Folder folder;
    folder.put("r.atr", Bytes{5, 1 << 2,  3, 62 << 2, 0,   59 << 2, 1,   0, 0, 0,
                              2, 28 << 2, 3, 63 << 2, '(', 'A',     'F', 0, 0, 0});
    const auto list = read_annotations(folder / "r.atr").list;
    REQUIRE(list.size() == 2);
    CHECK((list[0].sample == 5 && list[0].symbol == 'N' && list[0].is_beat()));
    CHECK((list[1].sample == 65'543 && list[1].symbol == '+' && !list[1].is_beat()));
    CHECK((list[1].channel == 3 && list[1].text == "(AF"));
    folder.put("r.atr", Bytes{5, 1 << 2, 3});
    CHECK_THROWS_WITH(read_annotations(folder / "r.atr"), Contains("cut short"));
}

TEST_CASE("public records read as rdsamp prints them" *
          doctest::skip(test::public_formats().empty())) {
    const std::string stay = "multi-segment/s00001/s00001-2896-10-10-00-31";
    const std::vector<Printout> printouts{
        {"record-1a", "test01_00s", 0, {}, {{100, 0}}},
        {"record-1b", "a103l", 12'500, {2, 0}},
        {"record-1c", "a103l", 20'000, {0, 1}, {{7247, 0}, {10'520, 0}}},
        {"record-1d", "3000003_0003", 125, {1}},
        {"record-1f.gz", "binformats", 0, {}, {{200, 0}}},
#ifdef CUFFLESS_HAS_FLAC
        {"record-flac.gz", "flacformats", 0, {}, {{200, 0}}},
#endif
        {"record-2b", "100", 1, {1}, {{200, 1024}}},
        {"record-2c", "100_3chan"},
        {"record-2d", "310derive", 2, {}, {{200, 0}}},
        {"record-2e", "311derive", 1},
        {"record-3b", "s0010_re", 5000, {13, 0, 4, 8, 3}},
        {"record-4a", "test01_00s_skewframe", 0, {}, {{100, 0}}},
        {"record-4b", "03700181", 0, {}, {{2963.77, 0}, {12.84, -1605}, {2000, 0}}},
        {"record-4c", "03700181", 1000, {0, 2}},
        {"record-4d", "test01_00s_skewframe"},
        {"record-multi-fixed-c", "multi-segment/fixed1/v102s", 70'000, {1, 0, 3}},
        {"record-multi-variable-a", stay, 14'428'365},
        {"record-multi-variable-b", stay, 14'428'364},
        {"record-multi-variable-d",
         "multi-segment/p000878/p000878-2137-10-26-16-57",
         3550,
         {0, 1},
         {{255, -128}, {127, -64}}},
    };
    for (const Printout& printout : printouts) {
        CAPTURE(printout.file);
        // This one begins with the last frame of a segment whose two signals are not published
        // here.
        CHECK(mismatches(printout) == (printout.file == "record-multi-variable-b" ? 2 : 0));
    }
}

TEST_CASE("public annotations read as rdann prints them" *
          doctest::skip(test::public_formats().empty())) {
    const auto folder = test::public_formats() / "wfdb";
    const auto printed = read_file<std::string>(folder / "expected/ann-1");
    const auto lines = detail::words(printed, "\n");
    const auto list = read_annotations(folder / "sample-data/100.atr").list;
    REQUIRE(list.size() == lines.size());
    for (std::size_t i = 0; i < list.size(); ++i) {
        const auto& [sample, symbol, subtype, channel, number, text] = list[i];
        const auto ours =
            fmt::format("{} {} {} {} {} {}", sample, symbol, subtype, channel, number, text);
        CHECK(std::ranges::equal(detail::words(ours), detail::words(lines[i].substr(12))));
    }
    CHECK(read_annotations(folder / "sample-data/03700181.gqrsh").rate_hz == 500);
}

}  // namespace wfdb_tests
