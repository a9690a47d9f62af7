#include "cuffless/core/image.hpp"

#include "cuffless/host/image_writer.hpp"
#include "support/numbers.hpp"

namespace image_tests {

using namespace cuffless;

namespace {

template <std::size_t N>
struct Counts {
    static constexpr SectionId id{"TEST", N};
    std::array<std::int16_t, N> values;
    [[nodiscard]] bool valid() const { return values[0] >= 0; }
};

/// One section, as releases with more or fewer fields know it.
template <std::size_t Fields, bool Extensible>
struct Grown {
    static constexpr SectionId id{"GROW"};
    static constexpr bool extensible = Extensible;
    std::array<int, Fields> fields;
};

host::Image small_image() {
    return host::ImageWriter<float>().add(Counts<3>{{1, 2, 0x304}}).add(Counts<1>{{-1}}).finish();
}

}  // namespace

TEST_CASE("the checksum is the standard CRC-32") {
    constexpr std::array<std::uint8_t, 9> digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
    CHECK(detail::crc32(digits) == 0xCBF43926U);
}

TEST_CASE("sections are read in place, by type, and asked whether they are valid") {
    const host::Image image = small_image();
    CHECK(image.size() == 16 + 24 + 24);
    CHECK(image[36] == 4);  // little-endian

    ImageReader reader = *ImageReader::open(image);
    CHECK(reader.next<Counts<4>>().error() == Error::wrong_shape);
    const auto first = reader.next<Counts<3>>();
    REQUIRE(first);
    CHECK(static_cast<const void*>(*first) == &image[32]);
    CHECK((*first)->values[1] == 2);
    CHECK(reader.next<Counts<1>>().error() == Error::bad_parameter);
    CHECK(ImageReader(*ImageReader::open(image)).find<Counts<1>>().error() == Error::bad_parameter);
    CHECK(ImageReader(*ImageReader::open(image)).find<Counts<2>>().error() == Error::wrong_shape);
}

TEST_CASE("every truncation and every changed bit is refused") {
    host::Image image = small_image();
    REQUIRE(ImageReader::open(image));
    for (std::size_t size = 0; size < image.size(); ++size)
        CHECK_FALSE(ImageReader::open(ImageBytes(image).first(size)));
    for (std::size_t bit = 0; bit < 8 * image.size(); ++bit) {
        const auto mask = static_cast<std::uint8_t>(1U << bit % 8);
        image[bit / 8] ^= mask;
        CHECK_FALSE(ImageReader::open(image));
        image[bit / 8] ^= mask;
    }
}

TEST_CASE("a later version and a misplaced image are named as such") {
    host::Image image = small_image();
    image.insert(image.begin(), 4, 0);
    CHECK(ImageReader::open(ImageBytes(image).subspan(4)).error() == Error::misaligned);

    image = small_image();
    image[12] = image_version + 1;
    const std::uint32_t crc = detail::image_crc(image);
    std::memcpy(&image[4], &crc, sizeof crc);
    CHECK(ImageReader::open(image).error() == Error::wrong_version);
}

TEST_CASE("an optional section may be absent, but not of another shape") {
    const host::Image image = small_image();
    const ImageReader reader = *ImageReader::open(image);
    CHECK((*reader.find_optional<Counts<3>>())->values[1] == 2);
    CHECK(reader.find_optional<Counts<2>>().error() == Error::wrong_shape);
    const auto absent = reader.find_optional<Grown<1, true>>();
    REQUIRE(absent);
    CHECK(*absent == nullptr);
}

TEST_CASE("only an extensible section may have grown, and none may have shrunk") {
    const host::Image image =
        host::ImageWriter<float>().add(Grown<3, true>{{7, 8, 9}}).add(Counts<1>{{5}}).finish();
    ImageReader reader = *ImageReader::open(image);
    CHECK(reader.next<Grown<4, true>>().error() == Error::wrong_shape);
    CHECK(reader.next<Grown<2, false>>().error() == Error::wrong_version);
    const auto known = reader.next<Grown<2, true>>();
    REQUIRE(known);
    CHECK((*known)->fields == std::array{7, 8});
    CHECK((*reader.next<Counts<1>>())->values[0] == 5);
}

}  // namespace image_tests
