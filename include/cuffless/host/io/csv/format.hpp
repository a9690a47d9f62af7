#pragma once

#include <filesystem>
#include <memory>

#include "cuffless/host/io/csv/source.hpp"
#include "cuffless/host/io/format.hpp"

namespace cuffless::host::detail {

inline Format csv_format() {
    const auto open = [](const std::filesystem::path& path, const OpenOptions& options) {
        return std::make_unique<CsvSource>(path, options.rate_is_known, options.warn);
    };
    return {"CSV", {".csv"}, open};
}

}  // namespace cuffless::host::detail
