#pragma once

// The whole running state of a tracker, to move it between processes of one build. Unlike a saved
// state it has no stable format, and is not checked.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "cuffless/host/error.hpp"

namespace cuffless::host {

using Snapshot = std::vector<std::uint8_t>;

/// The trackers of `open_tracker` are also this, and so are their summaries.
class Resumable {
public:
    virtual ~Resumable() = default;

    [[nodiscard]] virtual Snapshot snapshot() const = 0;
    /// From one that was opened with the same arguments.
    virtual void resume(const Snapshot& snapshot) = 0;
};

namespace detail {

template <class State>
    requires std::is_trivially_copyable_v<State>
Snapshot snapshot_of(const State& state) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(&state);
    return {bytes, bytes + sizeof state};
}

/// A pointer to `parameters` is the only one that a state may hold, and it is kept.
template <class State>
    requires std::is_trivially_copyable_v<State>
void resume_from(const Snapshot& snapshot, State& state, const void* parameters = nullptr) {
    if (snapshot.size() != sizeof state) throw InputError("the snapshot is of another tracker");
    auto* bytes = reinterpret_cast<std::uint8_t*>(&state);
    for (std::size_t at = 0; at < sizeof state; at += sizeof parameters) {
        const std::size_t size = std::min(sizeof parameters, sizeof state - at);
        if (parameters == nullptr || std::memcmp(bytes + at, &parameters, size) != 0)
            std::memcpy(bytes + at, &snapshot[at], size);
    }
}

}  // namespace detail
}  // namespace cuffless::host
