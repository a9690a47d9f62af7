#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {

enum class Role : std::uint8_t { ecg, ppg, abp };

/// Names of the channels to use; an empty one is found by its usual aliases.
struct ChannelNames {
    std::string ecg;
    std::string ppg;
    std::string abp;

    /// Three names with commas between them, or "none".
    std::string accelerometer = {};

    [[nodiscard]] const std::string& operator[](Role role) const {
        if (role == Role::ecg) return ecg;
        return role == Role::ppg ? ppg : abp;
    }
};

namespace detail {

/// "ECG" of "ECG (mV)" or "ECG [mV]".
inline std::string_view without_unit(std::string_view name) {
    return trim(name.substr(0, name.find_first_of("([")));
}

inline double mmhg_per_unit(std::string_view unit) { return lower(unit) == "kpa" ? 7.50062 : 1; }

CUFFLESS_DECL bool has_role(std::string_view name);

/// By its name in any case, with or without its unit.
CUFFLESS_DECL const Signal& named_signal(const Recording& recording, const std::string& wanted);

}  // namespace detail

/// The signal that plays a role, or null if there is none. A name that is given must exist.
CUFFLESS_DECL const Signal* find_signal(const Recording& recording, Role role,
                                        const ChannelNames& names = {},
                                        const Warn& warn = ignore_warning);

/// As `find_signal`, for a signal that must be there.
CUFFLESS_DECL const Signal& require_signal(const Recording& recording, Role role,
                                           const ChannelNames& names = {},
                                           const Warn& warn = ignore_warning);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/channels.ipp"
#endif
