#pragma once

#include <filesystem>
#include <random>
#include <string>

namespace test {

/// An empty folder that is removed with this object.
class Scratch {
public:
    Scratch() { std::filesystem::create_directory(path_); }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

private:
    std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                  ("cuffless-" + std::to_string(std::random_device{}()));
};

}  // namespace test
