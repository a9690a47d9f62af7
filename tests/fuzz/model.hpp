#pragma once

// Loads an image that has a right checksum and wild contents, and runs whatever is accepted. The
// sanitizers are the judge. An input is a list of changes to a sound image, so that a corpus stays
// small, and outlives any change of the format.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "cuffless/host/convert.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/presets.hpp"

namespace fuzz {

namespace host = cuffless::host;

class ModelTarget {
public:
    /// The folder holds a fitted NAME.model for each preset.
    explicit ModelTarget(const std::filesystem::path& models) {
        const auto fitted = [&](const std::string& name) {
            return host::read_model_file(models / (name + ".model"));
        };
        const host::Image donor = fitted("pat");
        const auto session = host::select_channels(
            host::simulate({.minutes = 0.15, .artefacts_per_minute = 0}).recording);
        const auto factors = host::counts_per_unit(donor);
        for (std::size_t i = 0; i < session.ppg.samples.size(); ++i)
            samples_.push_back(host::sample_at(session, factors, i));

        using namespace cuffless;
        add_small<WithInterval<PatLog, OneClassBank<2>>>(donor);
        add_small<WithInterval<Narx<2, 2, 2>, ConstantInterval>>(donor);
        test::for_each_preset<float>(
            [&]<class M>(const std::string& name, std::type_identity<M>) { add<M>(fitted(name)); });
    }

    [[nodiscard]] std::size_t monitors() const { return subjects_.size(); }

    /// The first byte chooses a Monitor. Each eight after it are a kind of change, a place in three
    /// bytes, and a word to put there. Gives the number of beats, which is 0 if the image is
    /// refused.
    [[nodiscard]] std::size_t run(std::string_view input) const {
        if (input.empty()) return 0;
        const Subject& subject = subjects_[static_cast<std::uint8_t>(input[0]) % subjects_.size()];
        host::Image image = subject.image;
        std::size_t size = image.size();
        for (input.remove_prefix(1); input.size() >= 8; input.remove_prefix(8)) {
            const std::uint32_t kind = word_at(input.data()) % 256;
            const std::size_t place = word_at(input.data()) / 256;
            if (kind == 255) size = place % image.size();
            const std::size_t word = kind % 2 == 0 ? place % (image.size() / 4)
                                                   : subject.counts[place % subject.counts.size()];
            if (kind != 255) std::memcpy(&image[4 * word], &input[4], 4);
        }
        return subject.load_and_push(repaired(std::span(image).first(size)), samples_);
    }

private:
    using Samples = std::span<const cuffless::Sample>;

    struct Subject {
        host::Image image;
        std::vector<std::size_t> counts;  // the words that look like a size, an index or a shift
        std::size_t (*load_and_push)(const host::Image&, Samples);
    };

    static std::uint32_t word_at(const void* bytes) {
        std::uint32_t word = 0;
        std::memcpy(&word, bytes, sizeof word);
        return word;
    }

    /// In an allocation of just its size, so that a read past its end is seen.
    static host::Image repaired(cuffless::ImageBytes bytes) {
        host::Image image(bytes.begin(), bytes.end());
        using Header = cuffless::detail::ImageHeader;
        if (image.size() < sizeof(Header)) return image;
        auto header = cuffless::detail::read_header<Header>(image);
        header.size = std::clamp<std::uint32_t>(header.size, sizeof header,
                                                static_cast<std::uint32_t>(image.size()));
        std::memcpy(image.data(), &header, sizeof header);
        header.crc = cuffless::detail::image_crc(std::span(image).first(header.size));
        std::memcpy(image.data(), &header, sizeof header);
        return image;
    }

    template <class MonitorType>
    static std::size_t load_and_push(const host::Image& image, Samples samples) {
        using T = typename MonitorType::Value;
        const auto monitor = std::make_unique<MonitorType>();
        if (!monitor->load(image)) return 0;
        std::size_t beats = 0;
        const auto count = [&](const cuffless::Beat<T>&) { ++beats; };
        const std::size_t before_reading = samples.size() * 2 / 3;
        monitor->push(samples.first(before_reading), count);
        if (!monitor->calibrate({T(120), T(80)})) return 0;
        monitor->push(samples.subspan(before_reading), count);
        return beats;
    }

    template <class MonitorType>
    void add_as_it_is(const host::Image& fitted) {
        Subject subject{host::convert<MonitorType>(fitted), {}, load_and_push<MonitorType>};
        for (std::size_t i = 0; i < subject.image.size() / 4; ++i) {
            const std::uint32_t word = word_at(&subject.image[4 * i]);
            if (i < 64 || (word > 0 && word < 256)) subject.counts.push_back(i);
        }
        subjects_.push_back(std::move(subject));
    }

    template <class MonitorType>
    void add(const host::Image& fitted) {
        add_as_it_is<MonitorType>(fitted);
        add_as_it_is<host::WithScalar<MonitorType, cuffless::Q16>>(fitted);
    }

    /// Takes the sections that the donor has, and leaves the others at zero.
    template <class Member>
    void add_small(const host::Image& donor) {
        using namespace cuffless;
        using Small =
            Monitor<float, EcgPpgFrontEnd<125>, CovarianceIntersection<InverseVariance>, Member>;
        host::ImageWriter<float> writer;
        const auto put = [&]<class S>(const S& zero) {
            const auto found = host::value_or_throw(ImageReader::open(donor)).template find<S>();
            writer.add(found ? **found : zero);
        };
        std::apply([&](const auto&... zero) { (put(zero), ...); }, typename Small::Sections{});
        add<Small>(writer.finish());
    }

    std::vector<cuffless::Sample> samples_;
    std::vector<Subject> subjects_;
};

}  // namespace fuzz
