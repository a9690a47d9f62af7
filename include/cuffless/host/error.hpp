#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "cuffless/core/result.hpp"

namespace cuffless::host {

/// What the host half throws for input that it cannot use: one line that names the cause.
class InputError : public std::runtime_error {
public:
    template <class... Args>
    explicit InputError(fmt::format_string<Args...> format, Args&&... args)
        : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// The value of a device-half result, or its error thrown.
template <class T>
T value_or_throw(const Result<T>& result) {
    if (!result) throw InputError("{}", message(result.error()));
    return *result;
}

}  // namespace cuffless::host
