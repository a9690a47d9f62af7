#include "cuffless/host/io/text.hpp"

#include <fmt/format.h>

#include "support/numbers.hpp"

#include <memory>

namespace text_tests {

TEST_CASE("the fallback for doubles reads every double back exactly") {
    test::Random random(5);
    for (int i = 0; i < 20'000; ++i) {
        const double x =
            random.normal() * std::pow(10, random.uniform(-300, 300) / (i % 2 == 0 ? 1 : 50));
        const std::string text = fmt::format("{}", x);
        double read = 0;
        const auto [end, error] =
            cuffless::host::detail::double_from_chars(text.data(), text.data() + text.size(), read);
        REQUIRE((read == x && error == std::errc{} && end == text.data() + text.size()));
    }
}

#ifdef __cpp_lib_to_chars
TEST_CASE("the fallback for doubles stops and fails where std::from_chars does") {
    for (const std::string_view text : {"",
                                        "-",
                                        ".",
                                        "-.5",
                                        "5.",
                                        "1e",
                                        "1e+",
                                        "1e+-3",
                                        "1E-3x",
                                        "1,5",
                                        " 1",
                                        "+1",
                                        "0x1p3",
                                        "1.2.3",
                                        "-0",
                                        "0e999999999999999999999",
                                        "1e999",
                                        "1e-999",
                                        "-Inf",
                                        "INFINITY!",
                                        "infi",
                                        "nan",
                                        "na",
                                        "e5",
                                        "000123.4500e2"}) {
        CAPTURE(std::string(text));
        const char* const first = std::to_address(text.begin());
        const char* const last = first + text.size();
        double ours = 7;
        double theirs = 7;
        const auto found = cuffless::host::detail::double_from_chars(first, last, ours);
        CHECK((found == std::from_chars(first, last, theirs)));
        CHECK(fmt::format("{}", ours) == fmt::format("{}", theirs));
    }
}
#endif

TEST_CASE("text that is not well-formed UTF-8 is shown as Latin-1") {
    using cuffless::host::detail::printable;
    CHECK(printable("\xC2\xB5V \xE2\x82\xAC") == "\xC2\xB5V \xE2\x82\xAC");
    CHECK(printable("\xB5V\x1B") == "\xC2\xB5V?");
    CHECK(printable("\xC0\xAF") == "\xC3\x80\xC2\xAF");  // an overlong '/'
}

}  // namespace text_tests
