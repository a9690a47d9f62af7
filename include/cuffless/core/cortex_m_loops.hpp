#pragma once
#include "cuffless/core/prologue.inc"

// The inner loop of a layer in assembly, for Cortex-M cores without vectors. A compiler keeps too
// few of the sums in registers, and loads each weight by itself.

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M' && !defined(__ARM_BIG_ENDIAN)

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cuffless/core/plain_kernels.hpp"

namespace cuffless::detail {

class CortexMLoops : public PlainLoops {
public:
    static constexpr const char* name() { return "cortex-m"; }

    template <int F, class Weight>
    static void sums(Rows<Fixed<F>, Weight> rows, std::span<std::int32_t> out) {
        std::size_t u = 0;
        // Weights are loaded as words, which must be aligned.
        const std::size_t stride_bytes = rows.stride * sizeof(Weight);
        const bool aligned = (stride_bytes | std::bit_cast<std::uintptr_t>(rows.weights)) % 4 == 0;
        for (; aligned && u + 4 <= out.size(); u += 4)
            four_sums(rows.x, rows.weights + u, rows.count, stride_bytes, &out[u]);
        if (u == out.size()) return;
        rows.weights += u;
        PlainLoops::sums(rows, out.subspan(u));
    }

#if defined(__ARM_FP) && defined(__ARM_FEATURE_FMA)
    using PlainLoops::units;

    /// Twenty units at a time: 1.3 instructions for each multiply-add.
    [[gnu::noinline]] static void units(Rows<float> rows, const float* bias, std::span<float> out) {
        std::size_t u = 0;
        for (; u + 20 <= out.size(); u += 20) {
            const float* x = rows.x;
            const float* weights = rows.weights + u;
            asm volatile(R"(
                vldm %[bias], {s0-s19}
            1:  vldm %[x]!, {s30}
                vldm %[weights]!, {s20-s29}
                .irp u, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
                vfma.f32 s\u, s2\u, s30
                .endr
                vldm %[weights], {s20-s29}
                .irp u, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
                vfma.f32 s1\u, s2\u, s30
                .endr
                add %[weights], %[skip]
                cmp %[x], %[end]
                bne 1b
                vstm %[out], {s0-s19})"
                         : [x] "+&r"(x), [weights] "+&r"(weights)
                         : [bias] "r"(bias + u), [out] "r"(&out[u]), [end] "r"(rows.x + rows.count),
                           [skip] "r"(4 * (rows.stride - 10))
                         : "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "d8", "d9", "d10", "d11",
                           "d12", "d13", "d14", "d15", "cc", "memory");
        }
        if (u < out.size())
            PlainLoops::units(Rows<float>{rows.x, rows.weights + u, rows.count, rows.stride},
                              bias + u, out.subspan(u));
    }
#endif

private:
#if defined(CUFFLESS_THUMB1) || defined(__ARM_FEATURE_DSP)
    /// The loop takes its operands in the registers that no compiler reserves, and itself saves any
    /// other that it uses. So a frame pointer, a stack canary or a profiler cannot disturb it.
    template <class Weight>
    [[gnu::noinline]] static void four_sums(const std::int32_t* x, const Weight* weights,
                                            std::size_t count, std::size_t stride_bytes,
                                            std::int32_t* out) {
        register auto r0 asm("r0") = x;
        register const void* r1 asm("r1") = weights;
        register auto r2 asm("r2") = count;
        register auto r3 asm("r3") = out;
        register auto ip asm("ip") = stride_bytes;
#ifdef CUFFLESS_THUMB1
        // 3.6 instructions for each multiply-add. The sums live in r8 to r11, which can only be
        // added to, and the low registers hold the offsets that a signed load needs.
        asm volatile(R"(.syntax unified
            .macro cuffless_product offset, sum
            .if %c[size] == 1;  ldrsb r3, [r1, \offset];  .else;  ldrsh r3, [r1, \offset];  .endif
            muls r3, r2;  add \sum, r3
            .endm
            push {r3-r7}
            mov r4, r8;  mov r5, r9;  mov r6, r10;  mov r7, r11
            push {r4-r7}
            lsls r3, r2, #2;  adds r3, r0;  mov lr, r3
            movs r4, #0;  movs r5, #%c[size];  movs r6, #2 * %c[size];  movs r7, #3 * %c[size]
            mov r8, r4;  mov r9, r4;  mov r10, r4;  mov r11, r4
            lsls r2, #30;  beq 4f
            bpl 1f
            lsls r2, #1;  beq 2f
            b 3f
            .irp entry, 4, 3, 2, 1
        \entry: ldm r0!, {r2}
            cuffless_product r4, r8;   cuffless_product r5, r9
            cuffless_product r6, r10;  cuffless_product r7, r11
            add r1, ip
            .endr
            cmp r0, lr;  bne 4b
            ldr r0, [sp, #16]
            mov r4, r8;  mov r5, r9;  mov r6, r10;  mov r7, r11
            stm r0!, {r4-r7}
            pop {r4-r7}
            mov r8, r4;  mov r9, r5;  mov r10, r6;  mov r11, r7
            pop {r3-r7}
            .purgem cuffless_product)"
                     : "+r"(r0), "+r"(r1), "+r"(r2), "+r"(r3), "+r"(ip)
                     : [size] "n"(sizeof(Weight))
                     : "lr", "cc", "memory");
#else
        // 1.6 instructions for each multiply-add, or 2.1 with bytes. A row holds neighbouring
        // units, so the dual multiply-add would cost a shuffle for each instruction that it saved.
        asm volatile(R"(
            push {r4-r8, r10, r11}
            movs r4, #0;  movs r5, #0;  movs r6, #0;  movs r7, #0
            .macro cuffless_row input
            .if %c[size] == 1
            ldr r11, [r1];  add r1, ip;  sxtb16 r10, r11;  sxtb16 r11, r11, ror #8
            smlabb r4, r10, \input, r4;  smlabb r5, r11, \input, r5
            smlatb r6, r10, \input, r6;  smlatb r7, r11, \input, r7
            .else
            ldrd r10, r11, [r1];  add r1, ip
            smlabb r4, r10, \input, r4;  smlatb r5, r10, \input, r5
            smlabb r6, r11, \input, r6;  smlatb r7, r11, \input, r7
            .endif
            .endm
            b 2f
        1:  ldr r8, [r0], #4;  cuffless_row r8;  subs r2, #1
        2:  tst r2, #7;  bne 1b
            lsrs r2, #3;  beq 4f
        3:
            .rept 4
            ldm r0!, {r8, lr};  cuffless_row r8;  cuffless_row lr
            .endr
            subs r2, #1;  bne 3b
        4:  stm r3, {r4-r7}
            pop {r4-r8, r10, r11}
            .purgem cuffless_row)"
                     : "+r"(r0), "+r"(r1), "+r"(r2), "+r"(r3), "+r"(ip)
                     : [size] "n"(sizeof(Weight))
                     : "lr", "cc", "memory");
#endif
    }
#else
    template <class Weight>
    static void four_sums(const std::int32_t* x, const Weight* weights, std::size_t count,
                          std::size_t stride_bytes, std::int32_t* out) {
        PlainLoops::sums(Rows<Q16, Weight>{x, weights, count, stride_bytes / sizeof(Weight)},
                         {out, 4});
    }
#endif
};

}  // namespace cuffless::detail

#endif

#include "cuffless/core/epilogue.inc"
