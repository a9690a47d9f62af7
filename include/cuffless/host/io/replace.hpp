#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace cuffless::host::detail {

inline void replace_all(std::string& text, std::string_view from, std::string_view to) {
    if (text.find(from) == std::string::npos) return;
    std::string result;
    std::size_t start = 0;
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, start)) {
        result.append(text, start, at - start).append(to);
        start = at + from.size();
    }
    text = result.append(text, start);
}

}  // namespace cuffless::host::detail
