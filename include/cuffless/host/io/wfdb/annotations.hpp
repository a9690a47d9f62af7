#pragma once

// WFDB annotation files in the MIT format, as annot(5) of the WFDB Applications Guide lays it out.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {

struct Annotation {
    std::int64_t sample = 0;
    char symbol =
        ' ';  ///< As PhysioNet prints it, such as N for a normal beat; ' ' if it has none.
    int subtype = 0;
    int channel = 0;
    int number = 0;
    std::string text;

    [[nodiscard]] bool is_beat() const {
        return std::string_view("NLRBAaJSVrFejnE/fQ?").find(symbol) != std::string_view::npos;
    }
};

struct Annotations {
    /// What `sample` counts, if the file says. Otherwise it counts the frames of the record.
    std::optional<double> rate_hz;
    std::vector<Annotation> list;
};

/// Reads a file such as 100.atr.
CUFFLESS_DECL Annotations read_annotations(const std::filesystem::path& path);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/wfdb/impl/annotations.ipp"
#endif
