// One vector register of 16-bit lanes, as the compiler's own vector type, and the few operations
// on it that C++ has no sign for. All else is written once, for every processor.
//
// A file that defines MLST_WIDE first gets AVX2's registers. Any other gets 128 bits: SSE2, NEON,
// or what the compiler makes of plain vectors. Each width has a namespace of its own.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#define MLST_X86 1
#include <immintrin.h>
#define MLST_AVX2_FEATURES "avx2,bmi,bmi2,popcnt"
#define MLST_AVX512_FEATURES "avx512f,avx512bw,avx512vl,avx512dq,bmi,bmi2,popcnt"
#define MLST_AVX2 gnu::target(MLST_AVX2_FEATURES)
#define MLST_AVX512 gnu::target(MLST_AVX512_FEATURES)
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#if defined(MLST_WIDE) && defined(MLST_X86)
#define MLST_WIDTH wide
#define MLST_REGISTER_BYTES 32
#define MLST_INTRINSIC(name) _mm256_##name
#define MLST_PACKED [[MLST_AVX2, gnu::always_inline]] inline
#else
#define MLST_WIDTH narrow
#define MLST_REGISTER_BYTES 16
#define MLST_INTRINSIC(name) _mm_##name
#define MLST_PACKED [[gnu::always_inline]] inline
#endif

namespace mlst {

using Lane = std::int16_t;
constexpr int lane_max = 32767;

static_assert(std::endian::native == std::endian::little);

inline namespace MLST_WIDTH {

using Register [[gnu::vector_size(MLST_REGISTER_BYTES)]] = Lane;
using Register32 [[gnu::vector_size(MLST_REGISTER_BYTES)]] = std::int32_t;
using RegisterOfFloats [[gnu::vector_size(MLST_REGISTER_BYTES)]] = float;
constexpr int register_lanes = MLST_REGISTER_BYTES / 2;

// The sum and the difference saturate, and so does `narrowed`. It undoes the interleaving with
// zeros, which like that keeps within each 128 bits. A fraction counts in parts of 2^15.
// `lane_bits` has one bit for each lane of a comparison's result.
#ifdef MLST_X86
using Native [[gnu::vector_size(MLST_REGISTER_BYTES)]] = long long;
#define MLST_BINARY(own, name, Argument)                             \
    MLST_PACKED Register own(Argument a, Argument b) {               \
        return (Register)MLST_INTRINSIC(name)((Native)a, (Native)b); \
    }
MLST_BINARY(sum, adds_epi16, Register)
MLST_BINARY(difference, subs_epi16, Register)
MLST_BINARY(lesser, min_epi16, Register)
MLST_BINARY(greater, max_epi16, Register)
MLST_BINARY(interleave_low, unpacklo_epi16, Register)
MLST_BINARY(interleave_high, unpackhi_epi16, Register)
MLST_BINARY(narrowed, packs_epi32, Register32)
#if MLST_REGISTER_BYTES == 32
MLST_BINARY(times_fraction, mulhrs_epi16, Register)
MLST_PACKED unsigned lane_bits(Register mask) {
    return _pext_u32(_mm256_movemask_epi8((Native)mask), 0x55555555);
}
#else
MLST_PACKED Register times_fraction(Register a, Register b) {
    const Native high = _mm_mulhi_epi16((Native)a, (Native)b);
    const Native low = _mm_srli_epi16(_mm_mullo_epi16((Native)a, (Native)b), 14);
    return (Register)_mm_add_epi16(_mm_add_epi16(high, high), _mm_avg_epu16(low, Native{}));
}
MLST_PACKED unsigned lane_bits(Register mask) {
    return _mm_movemask_epi8(_mm_packs_epi16((Native)mask, Native{}));
}
#endif
#undef MLST_BINARY

#else
MLST_PACKED Register lesser(Register a, Register b) { return a < b ? a : b; }
MLST_PACKED Register greater(Register a, Register b) { return a > b ? a : b; }
MLST_PACKED Register interleave_low(Register a, Register b) {
    return __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}
MLST_PACKED Register interleave_high(Register a, Register b) {
    return __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}
#ifdef __aarch64__
MLST_PACKED Register sum(Register a, Register b) { return vqaddq_s16(a, b); }
MLST_PACKED Register difference(Register a, Register b) { return vqsubq_s16(a, b); }
MLST_PACKED Register times_fraction(Register a, Register b) { return vqrdmulhq_s16(a, b); }
MLST_PACKED Register narrowed(Register32 a, Register32 b) {
    return vqmovn_high_s32(vqmovn_s32(a), b);
}
MLST_PACKED unsigned lane_bits(Register mask) {
    return vaddvq_s16(mask & Register{1, 2, 4, 8, 16, 32, 64, 128});
}
#else
template <class Compute>
MLST_PACKED Register saturated_lanes(Compute compute) {
    Register out{};
    for (int i = 0; i < register_lanes; ++i)
        out[i] = static_cast<Lane>(std::clamp<int>(compute(i), -lane_max - 1, lane_max));
    return out;
}
MLST_PACKED Register sum(Register a, Register b) {
    return saturated_lanes([&](int i) { return a[i] + b[i]; });
}
MLST_PACKED Register difference(Register a, Register b) {
    return saturated_lanes([&](int i) { return a[i] - b[i]; });
}
MLST_PACKED Register times_fraction(Register a, Register b) {
    return saturated_lanes([&](int i) { return (a[i] * b[i] + (1 << 14)) >> 15; });
}
MLST_PACKED Register narrowed(Register32 a, Register32 b) {
    return saturated_lanes([&](int i) { return i < 4 ? a[i] : b[i - 4]; });
}
MLST_PACKED unsigned lane_bits(Register mask) {
    unsigned bits = 0;
    for (int i = 0; i < register_lanes; ++i) bits |= mask[i] & 1 << i;
    return bits;
}
#endif
#endif

}  // namespace MLST_WIDTH
}  // namespace mlst
