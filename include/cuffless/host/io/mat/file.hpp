#pragma once

// An open MATLAB file of any version.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/io/child_process.hpp"
#include "cuffless/host/io/mat/records.hpp"
#include "cuffless/host/io/mat/version5.hpp"
#include "cuffless/host/io/mat/version73.hpp"

namespace cuffless::host::detail {

class MatFile {
public:
    /// The last file of several records is remembered, so that each record need not index it again.
    static std::shared_ptr<MatFile> open(const std::filesystem::path& path) {
        static std::mutex mutex;
        static std::shared_ptr<MatFile> last;
        const InputFile readable(path);
        if (!is_stored(path))
            throw InputError("is a MATLAB file, which cannot be read from a pipe");
        Stamp stamp{std::filesystem::absolute(path), std::filesystem::file_size(path),
                    std::filesystem::last_write_time(path)};
        if (const std::scoped_lock lock(mutex); last && last->stamp_ == stamp) return last;
        auto file = std::make_shared<MatFile>(std::move(stamp));
        if (const std::scoped_lock lock(mutex); file->index_.records.size() > 1) last = file;
        return file;
    }

    using Stamp =
        std::tuple<std::filesystem::path, std::uintmax_t, std::filesystem::file_time_type>;

    explicit MatFile(Stamp stamp) : stamp_(std::move(stamp)) {
        index_ = with_variables<MatIndex>(index_mat);
    }

    [[nodiscard]] const MatIndex& index() const { return index_; }

    std::vector<MatVariable> read(std::size_t record) {
        return with_variables<std::vector<MatVariable>>(
            [&](MatArray& file) { return read_record(file, index_, record); });
    }

private:
    template <class Result>
    Result with_variables([[maybe_unused]] auto work) {
#ifdef CUFFLESS_HAS_MATIO
        const std::filesystem::path& path = std::get<0>(stamp_);
        const std::string header = FileStretch(path, 0, 128, false).read(0, 128);
        if (header.ends_with(std::string_view("\0\2IM", 4)) || header.starts_with("MATLAB 7.3")) {
            // Deflate shrinks by about a thousand at most, so a larger claim is damage.
            const double most = 1100 * real(std::get<1>(stamp_));
            return in_child_process(3e8 + 32 * std::min(most, most_held_samples), hdf5_mutex,
                                    [&](const AllowSeconds& allow) {
                                        return work(*Mat73Array::open(path, {allow, most}));
                                    });
        }
        const std::scoped_lock lock(mutex_);
        if (!version5_) version5_ = std::make_unique<Mat5File>(path, header);
        return work(*version5_);
#else
        throw InputError(
            "is a MATLAB file, and this build has no HDF5; install libhdf5-dev and rebuild");
#endif
    }

    static inline std::mutex hdf5_mutex;
    Stamp stamp_;
    MatIndex index_;
    std::mutex mutex_;
    std::unique_ptr<MatArray> version5_;
};

}  // namespace cuffless::host::detail
