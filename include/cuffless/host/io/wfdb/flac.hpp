#pragma once

// WFDB formats 508, 516 and 524, through libFLAC where CUFFLESS_HAS_FLAC is defined.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/wfdb/header.hpp"
#include "cuffless/host/io/wfdb/sample_formats.hpp"

#ifdef CUFFLESS_HAS_FLAC
#include <FLAC/stream_decoder.h>
#endif

namespace cuffless::host::detail {

#ifdef CUFFLESS_HAS_FLAC

/// Each signal of the file is a channel of the stream, and the header's offset counts samples.
class FlacNumbers final : public WfdbNumbers {
public:
    FlacNumbers(const std::filesystem::path& path, std::span<const WfdbSignal> signals)
        : name_(in_quotes(signals[0].file)),
          per_frame_(signals[0].per_frame),
          to_skip_(signals[0].offset),
          decoded_(signals.size()) {
        if (!decoder_) throw std::bad_alloc();
        if (std::ranges::any_of(signals, [&](auto& s) { return s.per_frame != per_frame_; }))
            throw InputError("the header gives {} two rates, and FLAC has one", name_);
        if (FLAC__stream_decoder_init_file(decoder_.get(), path.string().c_str(), on_block,
                                           on_metadata, on_error,
                                           this) != FLAC__STREAM_DECODER_INIT_STATUS_OK ||
            FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) == 0 || damaged_ ||
            info_.channels == 0)
            throw InputError("the header says that {} is FLAC, and it is not", name_);
        const int bits = wfdb_format(signals[0].format).bits;
        if (info_.channels != signals.size() || static_cast<int>(info_.bits_per_sample) > bits) {
            throw InputError("the header promises {} signals of {} bits, but {} holds {} of {}",
                             signals.size(), bits, name_, info_.channels, info_.bits_per_sample);
        }
    }

    [[nodiscard]] std::uintmax_t size() const override {
        return (info_.total_samples - std::min<std::uintmax_t>(offset_, info_.total_samples)) *
               decoded_.size();
    }

    std::span<const std::int32_t> read(std::size_t count) override {
        const std::size_t wanted = count / decoded_.size();
        while (decoded_[0].size() < wanted && FLAC__stream_decoder_get_state(decoder_.get()) !=
                                                  FLAC__STREAM_DECODER_END_OF_STREAM) {
            if (FLAC__stream_decoder_process_single(decoder_.get()) == 0 || damaged_)
                throw InputError("the FLAC stream in {} is damaged or cut short", name_);
        }
        const std::size_t taken = std::min(wanted, decoded_[0].size()) / per_frame_ * per_frame_;
        numbers_.clear();
        for (std::size_t at = 0; at < taken; at += per_frame_) {
            for (const auto& channel : decoded_) {
                for (std::size_t i = 0; i < per_frame_; ++i) numbers_.push_back(channel[at + i]);
            }
        }
        for (auto& channel : decoded_)
            channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(taken));
        return numbers_;
    }

private:
    // These are called from C, so nothing may be thrown through them.
    static FLAC__StreamDecoderWriteStatus on_block(const FLAC__StreamDecoder* /*decoder*/,
                                                   const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels,
                                                   void* context) noexcept {
        auto& self = *static_cast<FlacNumbers*>(context);
        if (self.damaged_ || frame->header.channels != self.decoded_.size())
            return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
        const std::size_t size = frame->header.blocksize;
        const std::size_t skipped = std::min(self.to_skip_, size);
        self.to_skip_ -= skipped;
        for (std::size_t i = 0; i < self.decoded_.size(); ++i) {
            self.decoded_[i].insert(self.decoded_[i].end(), channels[i] + skipped,
                                    channels[i] + size);
        }
        return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    }

    static void on_metadata(const FLAC__StreamDecoder* /*decoder*/,
                            const FLAC__StreamMetadata* metadata, void* context) noexcept {
        if (metadata->type == FLAC__METADATA_TYPE_STREAMINFO)
            static_cast<FlacNumbers*>(context)->info_ = metadata->data.stream_info;
    }

    static void on_error(const FLAC__StreamDecoder* /*decoder*/,
                         FLAC__StreamDecoderErrorStatus /*status*/, void* context) noexcept {
        static_cast<FlacNumbers*>(context)->damaged_ = true;
    }

    std::string name_;
    std::size_t per_frame_;
    std::size_t to_skip_;
    std::size_t offset_ = to_skip_;
    std::vector<std::vector<std::int32_t>> decoded_;
    std::vector<std::int32_t> numbers_;
    FLAC__StreamMetadata_StreamInfo info_{};
    bool damaged_ = false;
    std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> decoder_{
        FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};
};

inline std::unique_ptr<WfdbNumbers> open_flac(const std::filesystem::path& path,
                                              std::span<const WfdbSignal> signals) {
    return std::make_unique<FlacNumbers>(path, signals);
}

#else

inline std::unique_ptr<WfdbNumbers> open_flac(const std::filesystem::path& /*path*/,
                                              std::span<const WfdbSignal> signals) {
    throw InputError("{} is FLAC, and this build has no libFLAC; install libflac-dev and rebuild",
                     in_quotes(signals[0].file));
}

#endif

}  // namespace cuffless::host::detail
