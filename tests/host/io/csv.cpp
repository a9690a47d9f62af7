#include "cuffless/host/io/csv.hpp"

#include "cuffless/host/io/channels.hpp"
#include "support/numbers.hpp"

using namespace cuffless::host;
using doctest::Contains;
using test::Near;

namespace {

std::string utf16(std::string_view ascii) {
    std::string text = "\xFF\xFE";
    for (const char c : ascii) text += {c, '\0'};
    return text;
}

/// A PPG column that counts its rows, beside `time(row)`.
Recording timed(const std::string& heading, int rows, auto time) {
    std::string text = heading + ",ppg\n";
    for (int row = 0; row < rows; ++row) text += fmt::format("{},{}\n", time(row), row);
    return parse_csv(text);
}

}  // namespace

TEST_CASE("one table reads the same however it was saved") {
    const std::vector<std::string> forms{
        "time_s,ECG,PPG\n0,1.5,-2\n0.01,2.5,3e2\n0.02,,4\n",
        "\xEF\xBB\xBFTime [ms];ekg (mV);Pleth\r\n0;1,5;-2\r\n10;2,5;300\r\n20;NaN;4",
        utf16("t\tII\tIR\r\n0\t1.5\t-2\r\n0.01\t+2.5\t300\r\n0.02\tN/A\t4\r\n"),
        "Logger 7, "
        "caf\xE9\r\r\"time\",\"ecg\",\"ppg\"\rms,mV,\r\"0\",\"1,5\",-2\r10,\"2,5\",300\r,,\r20,-,"
        "4\r",
        "# a "
        "note\nn,clock,ecg,ppg,note\n0,23:59:59.99,1.5,-2,start\n1,00:00:00.00,2.5,300,\n2,00:00:"
        "00.01,,4,\n",
        "date,ecg,ppg,\n2026-01-02T10:00:00.00Z,1.5,-2,\n2026-01-02T10:00:00.01Z,2.5,300,\n2026-01-"
        "02T10:00:00.02Z,,4,\n",
        "time_ns  ecg  ppg\n0  1.5  -2\n10000000  2.5  300\n20000000  nan  4\n30000000  1",
    };
    for (const std::string& form : forms) {
        CAPTURE(form);
        const Recording recording = parse_csv(form);
        CHECK(recording.rate_hz == 100);
        CHECK(require_signal(recording, Role::ppg).samples == std::vector<double>{-2, 300, 4});
        CHECK(require_signal(recording, Role::ecg).samples[1] == 2.5);
        CHECK(std::isnan(require_signal(recording, Role::ecg).samples[2]));
    }
}

TEST_CASE("one column of decimal commas is one column, and two without names are two") {
    CHECK(parse_csv("ppg\n1,5\n2,25\n3,5\n").signals.at(0).samples == std::vector{1.5, 2.25, 3.5});
    CHECK(parse_csv("1,5\n2,25\n3,5\n").signals.at(1).samples == std::vector<double>{5, 25, 5});
}

TEST_CASE("channels may be rows") {
    const std::vector<int> row(300, 7);
    const Recording recording = parse_csv(fmt::format("ecg,{0}\nppg,{0}\n", fmt::join(row, ",")));
    CHECK(require_signal(recording, Role::ppg).samples == std::vector<double>(300, 7));
}

TEST_CASE("the rate comes from times that are rounded, jitter or come once a packet") {
    test::Random random(1);
    CHECK(timed("time_ms", 5000, [](int row) { return std::round(row / 0.36); }).rate_hz == 360);
    const Recording jittered =
        timed("time_s", 5000, [&](int row) { return (row + random.uniform(-0.45, 0.45)) / 499.3; });
    CHECK(jittered.rate_hz == Near{499.3, 0.1});
    CHECK(jittered.length() == 5000);
    CHECK(timed("time_s", 5000, [](int row) { return (row - row % 20) / 250.0; }).rate_hz == 250);
}

TEST_CASE("dropped rows keep their place in time") {
    const Recording recording =
        timed("time_s", 500, [](int row) { return (row < 200 ? row : row + 40) / 100.0; });
    CHECK(recording.rate_hz == 100);
    CHECK(std::isnan(recording.signals[0].samples.at(239)));
    CHECK(recording.signals[0].samples.at(240) == 200);
}

TEST_CASE("a rate is never guessed") {
    CHECK(timed("sample", 50, [](int row) { return row; }).rate_hz == 0);
    CHECK(timed("time", 50, [](int row) { return 8 * row; }).rate_hz == 0);
}

TEST_CASE("what cannot be read is named, with its line") {
    CHECK_THROWS_WITH(parse_csv("ecg,ppg\n1,2\n3,4x\n"),
                      "line 3: '4x' in column 'ppg' is not a number");
    CHECK_THROWS_WITH(parse_csv("ecg,ppg\n1,2\n3,4,5\n"), Contains("line 3 has 3 cells"));
    CHECK_THROWS_WITH(parse_csv(""), Contains("no rows"));
    CHECK_THROWS_WITH(timed("time_s", 99, [](int row) { return row % 60 / 100.0; }),
                      Contains("backwards at data row 61"));
    CHECK_THROWS_WITH(
        timed("time_s", 99, [](int row) { return row / 100.0 + (row > 50 ? 1e12 : 0); }),
        Contains("jumps"));
}

TEST_CASE("of two likely channels the better is taken, and the user is told") {
    const Recording recording = parse_csv("ART (Sys),ART,V,II\n1,2,3,4\n");
    std::string warning;
    CHECK(require_signal(recording, Role::abp).name == "ART");
    CHECK(require_signal(recording, Role::ecg, {}, [&](const std::string& line) {
              warning = line;
          }).name == "II");
    CHECK(warning.find("--ecg") != std::string::npos);
    CHECK(require_signal(recording, Role::ecg, {"v", "", ""}).name == "V");
    CHECK_THROWS_WITH(require_signal(recording, Role::ppg), Contains("no PPG channel"));
}
