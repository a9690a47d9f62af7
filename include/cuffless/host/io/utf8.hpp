#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace cuffless::host::detail {

/// The length of the UTF-8 character that the text starts with; 0 if it starts with none.
inline std::size_t utf8_length(std::string_view text) {
    const auto byte = [&](std::size_t i) {
        return i < text.size() ? unsigned{static_cast<unsigned char>(text[i])} : 0U;
    };
    if (byte(0) < 0x80) return 1;
    const std::size_t length = 2U + (byte(0) >= 0xE0 ? 1U : 0U) + (byte(0) >= 0xF0 ? 1U : 0U);
    unsigned code = byte(0) & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) {
        if (byte(i) >> 6 != 2) return 0;
        code = code << 6 | (byte(i) & 0x3F);
    }
    constexpr std::array least{0x80U, 0x800U, 0x10000U};
    const bool valid = byte(0) >= 0xC0 && byte(0) < 0xF8 && code >= least.at(length - 2) &&
                       code <= 0x10FFFF && code >> 11 != 0x1B;
    return valid ? length : 0;
}

/// For a code point of up to 16 bits.
inline void append_utf8(std::string& text, unsigned code) {
    const auto put = [&](unsigned byte) { text += static_cast<char>(byte); };
    if (code < 0x80) {
        put(code);
        return;
    }
    if (code >= 0x800) put(0xE0 | code >> 12);
    put(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    put(0x80 | (code & 0x3F));
}

/// Text from a file as UTF-8, without the control characters that a terminal would obey. A byte
/// that is not UTF-8 is taken as Latin-1, where the Windows code pages have their signs for units.
inline std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text[0]);
        if (const std::size_t size = utf8_length(text); size >= 2) {
            shown += text.substr(0, size);
            text.remove_prefix(size);
        } else {
            append_utf8(shown, lead < ' ' || (lead >= 0x7F && lead < 0xA0) ? unsigned{'?'} : lead);
            text.remove_prefix(1);
        }
    }
    return shown;
}

}  // namespace cuffless::host::detail
