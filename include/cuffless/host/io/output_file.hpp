#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/input_file.hpp"

namespace cuffless::host {

namespace detail {

using PartFileName = const std::filesystem::path::value_type*;

/// The part files that are being written. It needs no lock, so a signal handler may read it.
inline constinit std::array<std::atomic<PartFileName>, 16> part_files{};

}  // namespace detail

/// Gives `visit` the name of the part file of each `OutputFile` that is not yet committed. A signal
/// handler may call it, to remove them.
void for_each_part_file(auto visit) {
    for (const auto& slot : detail::part_files) {
        if (const detail::PartFileName name = slot.load()) visit(name);
    }
}

/// A file that is written whole or not at all: it replaces its target only on `commit`.
/// "-" is standard output; that, a pipe and a device are written directly.
class OutputFile {
public:
    CUFFLESS_DECL explicit OutputFile(std::filesystem::path path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    CUFFLESS_DECL ~OutputFile();

    void write(std::string_view text) { write(text.data(), text.size()); }
    void write(std::span<const std::uint8_t> bytes) { write(bytes.data(), bytes.size()); }

    /// Meets a full disk now. Of files that belong together, flush all before committing any.
    CUFFLESS_DECL void flush();

    CUFFLESS_DECL void commit();

private:
    CUFFLESS_DECL void write(const void* data, std::size_t size);

    [[noreturn]] CUFFLESS_DECL void fail() const;

    std::filesystem::path path_;
    std::filesystem::path part_;
    detail::File file_;
};

template <class Contents>
void write_file(const std::filesystem::path& path, const Contents& contents) {
    OutputFile file(path);
    file.write(contents);
    file.commit();
}

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/output_file.ipp"
#endif
