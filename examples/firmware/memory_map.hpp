#pragma once

// Addresses that the linker script gives.

#include <cstdint>

struct SysTick {
    std::uint32_t control;
    std::uint32_t reload;
    std::uint32_t current;
};

// NOLINTBEGIN(modernize-avoid-c-arrays): a linker symbol is an address with no size
extern "C" {
extern std::uint8_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
extern const std::uint8_t update_start[], update_end[];
extern volatile SysTick systick;
extern volatile std::uint32_t coprocessor_access;
}
// NOLINTEND(modernize-avoid-c-arrays)

/// Free RAM is filled with this at reset, to show how deep the stack has been.
inline constexpr std::uint8_t stack_paint = 0xA5;

extern "C" [[noreturn]] void on_reset();
void on_systick();
