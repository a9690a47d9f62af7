#pragma once
#include "cuffless/core/prologue.inc"

// The widest vector registers that this file is compiled for, through xsimd.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <xsimd/xsimd.hpp>

// NOLINTBEGIN(portability-simd-intrinsics): only where xsimd 8 lacks the operation
namespace cuffless::detail {

/// The architecture is part of the type, so that files built for different ones can be linked.
template <class Arch = xsimd::default_arch>
struct XsimdLanes {
    using Floats = xsimd::batch<float, Arch>;
    using Ints = xsimd::batch<std::int32_t, Arch>;

    static constexpr const char* name() { return Arch::name(); }
    static constexpr std::size_t size = Floats::size;

    /// Of x86's sixteen registers, and enough for the 100 units of a NARX.
    static constexpr std::size_t most_sums = size == 16 ? 8 : 13;

    template <class Number>
    static auto load(const Number* from) {
        return xsimd::batch<Number, Arch>::load_unaligned(from);
    }

    static Ints load(const std::int16_t* from) {
#ifdef __AVX512F__
        return _mm512_cvtepi16_epi32(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
#elif defined(__AVX2__)
        return _mm256_cvtepi16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
#elif defined(__SSE2__) && !defined(__AVX__)
        const __m128i four = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(from));
        return _mm_srai_epi32(_mm_unpacklo_epi16(four, four), 16);
#else
        return Ints::load_unaligned(from);
#endif
    }

    static Ints load(const std::int8_t* from) {
#ifdef __AVX512F__
        return _mm512_cvtepi8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
#elif defined(__AVX2__)
        return _mm256_cvtepi8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from)));
#else
        std::array<std::int32_t, size> lanes;
        std::copy_n(from, size, lanes.begin());
        return load(lanes.data());
#endif
    }

    template <class Number>
    static auto load_and_advance(const Number*& from) {
        from += size;
        return load(from - size);
    }

    static void store(float* to, Floats x) { x.store_unaligned(to); }
    static void store(std::int32_t* to, Ints x) { x.store_unaligned(to); }

    static Floats multiply_add(Floats a, float b, Floats c) {
        return multiply_add(a, Floats(b), c);
    }
    static Floats multiply_add(Floats a, Floats b, float c) {
        return multiply_add(a, b, Floats(c));
    }
    static Floats multiply_add(Floats a, Floats b, Floats c) {
#ifdef __AVX512F__
        return _mm512_fmadd_ps(a, b, c);
#else
        return xsimd::fma(a, b, c);
#endif
    }

    /// Both factors fit in 16 bits, and x86 multiplies those faster.
    static Ints multiply_add(Ints a, std::int32_t b, Ints c) {
#if defined(__AVX2__) && !defined(__AVX512F__)
        return Ints(_mm256_madd_epi16(a, Ints(b & 0xFFFF))) + c;
#elif defined(__SSE2__) && !defined(__AVX__)
        return Ints(_mm_madd_epi16(a, Ints(b & 0xFFFF))) + c;
#else
        return a * Ints(b) + c;
#endif
    }

    static Ints saturating_sum(Ints a, Ints b) {
        const Ints sum = a + b;
        const Ints overflowed = ((a ^ sum) & (b ^ sum)) >> 31;
        return sum ^ (overflowed & (sum ^ (a >> 31) ^ Ints(INT32_MAX)));
    }

    template <class Number>
    static auto clamp(xsimd::batch<Number, Arch> x, Number limit) {
        return xsimd::min(xsimd::max(x, decltype(x)(-limit)), decltype(x)(limit));
    }

    static Ints look_up_pairs(const std::uint16_t* table, Ints index) {
#if defined(__AVX2__) && !defined(__AVX512F__)
        return _mm256_i32gather_epi32(reinterpret_cast<const int*>(table), index, 2);
#else
        std::array<std::int32_t, size> lanes;
        store(lanes.data(), index);
        for (std::int32_t& lane : lanes) lane = table[lane] | table[lane + 1] << 16;
        return load(lanes.data());
#endif
    }

    static Floats exp(Floats x) { return xsimd::exp(x); }

    static float total(Floats x) {
#if XSIMD_VERSION_MAJOR < 9
        return xsimd::hadd(x);
#else
        return xsimd::reduce_add(x);
#endif
    }
};

}  // namespace cuffless::detail
// NOLINTEND(portability-simd-intrinsics)

#include "cuffless/core/epilogue.inc"
