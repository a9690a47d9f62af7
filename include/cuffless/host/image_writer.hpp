#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "cuffless/core/image.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless::host {

/// The bytes of a model image. The allocator's alignment is enough to read it in place.
using Image = std::vector<std::uint8_t>;

/// Lays out sections whose numbers are of type T.
template <Scalar T>
class ImageWriter {
public:
    template <Section S>
    ImageWriter& add(const S& section) {
        append(cuffless::detail::SectionHeader{S::id, sizeof(S), 0});
        append(section);
        return *this;
    }

    /// The lowest version that says what the sections mean lets the most releases read them.
    [[nodiscard]] Image finish(std::uint16_t version = 1) const {
        Image image = bytes_;
        Header header{cuffless::detail::image_magic, 0, static_cast<std::uint32_t>(image.size()),
                      version, ScalarTraits<T>::format};
        std::memcpy(image.data(), &header, sizeof header);
        header.crc = cuffless::detail::image_crc(image);
        std::memcpy(image.data(), &header, sizeof header);
        return image;
    }

private:
    using Header = cuffless::detail::ImageHeader;

    void append(const auto& object) {
        const std::size_t start = bytes_.size();
        bytes_.resize(start + cuffless::detail::padded(sizeof object));
        std::memcpy(&bytes_[start], &object, sizeof object);
    }

    Image bytes_ = Image(sizeof(Header));
};

}  // namespace cuffless::host
