#include "fuzz/corpus.hpp"
#include "fuzz/model.hpp"
#include "support/numbers.hpp"

namespace models_tests {

TEST_CASE("an image with a right checksum and wild contents is refused, or runs safely") {
    const fuzz::ModelTarget target(CUFFLESS_TEST_MODELS);
    for (const fuzz::Seed& seed : fuzz::corpus("model"))
        CHECK_NOTHROW(static_cast<void>(target.run(seed.bytes)));

    test::Random random(1);
    int refused = 0;
    for (std::size_t monitor = 0; monitor < target.monitors(); ++monitor) {
        const std::string untouched(1, static_cast<char>(monitor));
        CHECK(target.run(untouched) > 4);
        for (int trial = 0; trial < 10; ++trial) {
            std::string input = untouched;
            for (int i = 0; i < 16; ++i) input += static_cast<char>(random.below(256));
            if (target.run(input) == 0) ++refused;
        }
    }
    // Both outcomes must be tried for this to show anything.
    CHECK(refused > 10);
    CHECK(refused < 10 * static_cast<int>(target.monitors()) - 10);
}

}  // namespace models_tests
