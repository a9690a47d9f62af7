#pragma once

// What the readers take. Input past a limit is refused before memory is set aside for it.

#include <cstddef>

namespace cuffless::host {

inline constexpr double lowest_rate_hz = 20;
inline constexpr double highest_rate_hz = 20'000;

namespace detail {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;

inline constexpr std::size_t most_channels = 1024;
inline constexpr double most_days = 31;
inline constexpr double most_samples = 4e9;       // of one channel
inline constexpr double most_held_samples = 3e8;  // of all channels, in one `Recording`
inline constexpr std::size_t most_gaps = 1'000'000;

// A WFDB frame or an EDF data record is read whole.
inline constexpr std::size_t most_per_frame = 500'000;  // of one channel
inline constexpr double most_frame_samples = 8e6;       // of all, at the fastest one's rate

inline constexpr std::size_t longest_line = 64 * mebibyte;
inline constexpr std::size_t largest_table_of_rows = 256 * mebibyte;
inline constexpr std::size_t largest_header = 4 * mebibyte;
inline constexpr std::size_t largest_annotations = 16 * mebibyte;
inline constexpr std::size_t largest_model = 64 * mebibyte;

}  // namespace detail
}  // namespace cuffless::host
