// libFuzzer's entry to the readers. The variable FUZZ_TARGET is csv or wfdb.

#include "fuzz/readers.hpp"

#include <cstdint>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const char* const chosen = std::getenv("FUZZ_TARGET");
    const auto target =
        chosen != nullptr && std::string_view(chosen) == "wfdb" ? fuzz::wfdb : fuzz::csv;
    target({reinterpret_cast<const char*>(data), size});
    return 0;
}
