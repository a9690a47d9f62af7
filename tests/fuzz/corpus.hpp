#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "cuffless/host/io/file.hpp"

namespace fuzz {

struct Seed {
    std::string name;
    std::string bytes;
};

/// The files that make_corpus.py made for a target, in a fixed order.
inline std::vector<Seed> corpus(const char* target) {
    namespace fs = std::filesystem;
    std::vector<Seed> seeds;
    for (const auto& entry :
         fs::directory_iterator(fs::path(CUFFLESS_TEST_SOURCES) / "fuzz/corpus" / target))
        seeds.push_back(
            {entry.path().filename().string(), cuffless::host::read_file<std::string>(entry)});
    std::ranges::sort(seeds, {}, &Seed::name);
    return seeds;
}

}  // namespace fuzz
