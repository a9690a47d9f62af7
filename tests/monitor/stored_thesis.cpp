// The images in stored/thesis were fitted and run by the first release.

#include "support/numbers.hpp"
#include "support/thesis_presets.hpp"

namespace stored_thesis_tests {

namespace host = cuffless::host;

const std::filesystem::path stored = CUFFLESS_TEST_SOURCES "/stored";

std::string kept(const std::string& stem) {
    return host::read_file<std::string>(stored / "thesis" / (stem + ".out"));
}

/// The cells of the rows that have pressures.
std::vector<std::string_view> cells(std::string_view table) {
    std::vector<std::string_view> all;
    for (const std::string_view row : host::detail::words(table, "\n")) {
        if (row.find(",,") != std::string_view::npos) continue;
        for (const std::string_view cell : host::detail::words(row, ",")) all.push_back(cell);
    }
    return all;
}

/// The largest difference between the numbers of two tables, whose words must be the same.
double worst_difference(std::string_view ours, std::string_view theirs) {
    const auto a = cells(ours);
    const auto b = cells(theirs);
    REQUIRE(a.size() == b.size());
    REQUIRE(a.size() > 30 * 12);
    double worst = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        if (a[i] == b[i]) continue;
        const auto number = [](std::string_view cell) {
            return host::detail::parse_number<double>(cell).value_or(HUGE_VAL);
        };
        const double difference = std::abs(number(a[i]) - number(b[i]));
        if (!(difference <= worst)) worst = std::isnan(difference) ? HUGE_VAL : difference;
    }
    return worst;
}

TEST_CASE_TEMPLATE("each Monitor of the thesis gives what it gave", T, float, cuffless::Q16) {
    constexpr bool exact = !std::floating_point<T>;
    test::for_each_thesis_preset<T>([&]<class M>(const std::string& name, std::type_identity<M>) {
        CAPTURE(name);
        const std::string stem = name + (exact ? "-fixed" : "-float");
        const auto image = host::read_model_file(stored / "thesis" / (stem + ".bin"));
        const std::string rows = test::stored_rows(*host::open_monitor<M>(image, 125), stored);
        CHECK(worst_difference(rows, kept(stem)) <= (exact ? 0 : 0.05));
        CHECK(worst_difference(rows, kept(name + "-float")) < 1);
    });
}

}  // namespace stored_thesis_tests
