#pragma once

// Numbers as binary files store them.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace cuffless::host::detail {

/// 0 if there are too few bytes.
template <class Number>
Number stored_number(std::string_view bytes, bool big_endian = false) {
    std::array<char, sizeof(Number)> own{};
    if (bytes.size() >= own.size()) bytes.copy(own.data(), own.size());
    if (big_endian != (std::endian::native == std::endian::big)) std::ranges::reverse(own);
    return std::bit_cast<Number>(own);
}

struct NumberType {
    char letter;  ///< As in Python's struct module.
    std::size_t size;
    double (*value)(std::string_view bytes, bool big_endian);

    void append(std::string_view bytes, bool big_endian, std::vector<double>& values) const {
        for (; bytes.size() >= size; bytes.remove_prefix(size))
            values.push_back(value(bytes, big_endian));
    }
};

template <class Number>
constexpr NumberType number_type(char letter) {
    return {letter, sizeof(Number), [](std::string_view bytes, bool big_endian) {
                return static_cast<double>(stored_number<Number>(bytes, big_endian));
            }};
}

/// The type that a format calls `code`, given the letter of each of its codes; null if none.
inline const NumberType* find_number_type(std::string_view letters, std::size_t code) {
    static constexpr std::array types{
        number_type<std::int8_t>('b'),  number_type<std::uint8_t>('B'),
        number_type<std::int16_t>('h'), number_type<std::uint16_t>('H'),
        number_type<std::int32_t>('i'), number_type<std::uint32_t>('I'),
        number_type<std::int64_t>('q'), number_type<std::uint64_t>('Q'),
        number_type<float>('f'),        number_type<double>('d')};
    for (const NumberType& type : types) {
        if (code < letters.size() && type.letter == letters[code]) return &type;
    }
    return nullptr;
}

}  // namespace cuffless::host::detail
