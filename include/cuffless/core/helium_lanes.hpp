#pragma once
#include "cuffless/core/prologue.inc"

// The vector registers of a Cortex-M55 or M85.

#if defined(__ARM_FEATURE_MVE) && (__ARM_FEATURE_MVE & 2) != 0

#include <arm_mve.h>

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace cuffless::detail {

struct HeliumLanes {
    using Floats = float32x4_t;
    using Ints = int32x4_t;

    static constexpr const char* name() { return "helium"; }
    static constexpr std::size_t size = 4;
    static constexpr std::size_t most_sums = 7;  // of eight registers

    static Floats load(const float* from) { return __arm_vldrwq_f32(from); }
    static Ints load(const std::int32_t* from) { return __arm_vldrwq_s32(from); }
    static Ints load(const std::int16_t* from) { return __arm_vldrhq_s32(from); }
    static Ints load(const std::int8_t* from) { return __arm_vldrbq_s32(from); }

    // In assembly, since GCC otherwise spends an instruction on each address. Only weights
    // are read so, and nothing writes those.
    static Floats load_and_advance(const float*& from) {
        Floats x;
        asm("vldrw.32 %q0, [%1], #16" : "=w"(x), "+r"(from));
        return x;
    }
    static Ints load_and_advance(const std::int16_t*& from) {
        Ints x;
        asm("vldrh.s32 %q0, [%1], #8" : "=w"(x), "+l"(from));
        return x;
    }
    static Ints load_and_advance(const std::int8_t*& from) {
        Ints x;
        asm("vldrb.s32 %q0, [%1], #4" : "=w"(x), "+l"(from));
        return x;
    }

    static void store(float* to, Floats x) { __arm_vstrwq_f32(to, x); }
    static void store(std::int32_t* to, Ints x) { __arm_vstrwq_s32(to, x); }

    static Floats multiply_add(Floats a, float b, Floats c) { return __arm_vfmaq_n_f32(c, a, b); }
    static Floats multiply_add(Floats a, Floats b, float c) { return __arm_vfmasq_n_f32(a, b, c); }
    static Floats multiply_add(Floats a, Floats b, Floats c) { return __arm_vfmaq_f32(c, a, b); }
    static Ints multiply_add(Ints a, std::int32_t b, Ints c) { return __arm_vmlaq_n_s32(c, a, b); }
    static Ints saturating_sum(Ints a, Ints b) { return __arm_vqaddq_s32(a, b); }

    static Floats clamp(Floats x, float limit) {
        return __arm_vminnmq_f32(__arm_vmaxnmq_f32(x, __arm_vdupq_n_f32(-limit)),
                                 __arm_vdupq_n_f32(limit));
    }
    static Ints clamp(Ints x, std::int32_t limit) {
        return __arm_vminq_s32(__arm_vmaxq_s32(x, __arm_vdupq_n_s32(-limit)),
                               __arm_vdupq_n_s32(limit));
    }

    static Ints look_up_pairs(const std::uint16_t* table, Ints index) {
        const uint32x4_t at = __arm_vreinterpretq_u32_s32(index);
        return __arm_vreinterpretq_s32_u32(
            __arm_vsliq_n_u32(__arm_vldrhq_gather_shifted_offset_u32(table, at),
                              __arm_vldrhq_gather_shifted_offset_u32(table + 1, at), 16));
    }

    static Floats exp(Floats x) {
        return Floats{std::exp(x[0]), std::exp(x[1]), std::exp(x[2]), std::exp(x[3])};
    }
    static float total(Floats x) { return (x[0] + x[1]) + (x[2] + x[3]); }
};

}  // namespace cuffless::detail

#endif

#include "cuffless/core/epilogue.inc"
