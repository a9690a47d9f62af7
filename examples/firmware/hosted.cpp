// An operating system in place of a board: files stand in for the converters, the flash and the
// radio. It measures neither time nor the stack.

#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "board.hpp"

namespace board {
namespace {

std::FILE* samples_file;
std::FILE* beats_file;
std::FILE* state_file;

alignas(cuffless::image_alignment) std::array<std::uint8_t, 1 << 17> slot;

}  // namespace

void start_sample_timer(std::uint32_t /*rate_hz*/) {}
void wait_for_interrupt() { on_sample_timer(); }

std::optional<cuffless::Sample> read_converters() {
    cuffless::Sample sample{};
    if (std::fread(&sample, sizeof sample, 1, samples_file) != 1) return std::nullopt;
    return sample;
}

cuffless::ImageBytes update_slot() { return slot; }

void store(std::span<const std::uint8_t> bytes) {
    std::fwrite(bytes.data(), 1, bytes.size(), state_file);
}
void send(std::span<const std::byte> bytes) {
    std::fwrite(bytes.data(), 1, bytes.size(), beats_file);
}
void log(const char* text) { std::puts(text); }
void log(const char* name, std::uint64_t value) { std::printf("%s=%" PRIu64 "\n", name, value); }

std::uint32_t clock_ticks() { return 0; }
void spin(std::uint32_t /*turns*/) {}
std::size_t deepest_stack_bytes() { return 0; }

void exit(bool success) { std::exit(success ? 0 : 1); }

}  // namespace board

int main() {
    using namespace board;
    std::FILE* slot_file = std::fopen("slot.bin", "rb");
    samples_file = std::fopen("samples.bin", "rb");
    beats_file = std::fopen("beats.bin", "wb");
    state_file = std::fopen("state.bin", "wb");
    if (slot_file == nullptr || samples_file == nullptr || beats_file == nullptr ||
        state_file == nullptr || std::fread(slot.data(), 1, slot.size(), slot_file) == 0)
        return 1;
    run_application();
}
