// From reset to the application. Every object is constant-initialised, so no constructor runs.

#include <algorithm>
#include <array>

#include "board.hpp"
#include "memory_map.hpp"

namespace {

void on_fault() {
    board::log("fault");
    board::exit(false);
}

using Handler = void (*)();

/// The linker script puts the first stack pointer before these.
[[gnu::section(".vectors"), gnu::used]] constexpr std::array<Handler, 15> vectors{
    on_reset, on_fault, on_fault, on_fault, on_fault, on_fault, nullptr,   nullptr,
    nullptr,  nullptr,  on_fault, on_fault, nullptr,  on_fault, on_systick};

}  // namespace

void on_reset() {
#ifdef __ARM_FP
    coprocessor_access = coprocessor_access | 0xFU << 20;
    asm volatile("dsb\n isb" ::: "memory");
#endif
    std::copy(data_image, data_image + (data_end - data_start), data_start);
    std::fill(bss_start, bss_end, 0);

    std::uint8_t* stack = nullptr;
    asm volatile("mov %0, sp" : "=r"(stack));
    for (volatile std::uint8_t* free = bss_end; free < stack; ++free) *free = stack_paint;

    run_application();
    board::exit(true);
}
