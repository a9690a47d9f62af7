// libFuzzer's entry to the model loader. The variable CUFFLESS_MODELS names the fitted models.

#include "fuzz/model.hpp"

#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const char* const models = std::getenv("CUFFLESS_MODELS");
    static const fuzz::ModelTarget target(models != nullptr ? models : "build/tests/models");
    static_cast<void>(target.run({reinterpret_cast<const char*>(data), size}));
    return 0;
}
