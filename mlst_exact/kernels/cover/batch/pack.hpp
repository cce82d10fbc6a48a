// Sixteen numbers side by side, one for each node of a batch. A comparison gives -1 where it holds.
#pragma once

#include "cover/lanes.hpp"

#ifdef MLST_X86
#define MLST_PACKED [[MLST_AVX2, gnu::always_inline]] inline

namespace mlst {

// Sums and differences saturate.
struct alignas(32) Pack {
    static constexpr int lanes = 16;
    __m256i all{};

    Pack() = default;
    [[gnu::always_inline]] Pack(const __m256i& lanes_) : all(lanes_) {}
    // GCC would copy a plain struct in pieces, through the stack.
    [[gnu::always_inline]] Pack(const Pack& other) : all(other.all) {}
    [[gnu::always_inline]] Pack& operator=(const Pack& other) {
        all = other.all;
        return *this;
    }

    MLST_PACKED static Pack of(int value) { return {_mm256_set1_epi16(static_cast<Lane>(value))}; }
    Lane& operator[](int lane) { return reinterpret_cast<Alias*>(this)[lane]; }
    Lane operator[](int lane) const { return reinterpret_cast<const Alias*>(this)[lane]; }

private:
    using Alias [[gnu::may_alias]] = Lane;
};

MLST_PACKED Pack operator+(Pack a, Pack b) { return {_mm256_adds_epi16(a.all, b.all)}; }
MLST_PACKED Pack operator-(Pack a, Pack b) { return {_mm256_subs_epi16(a.all, b.all)}; }
// This one wraps around.
MLST_PACKED Pack operator*(Pack a, Pack b) { return {_mm256_mullo_epi16(a.all, b.all)}; }
MLST_PACKED Pack operator>>(Pack a, int bits) { return {_mm256_srai_epi16(a.all, bits)}; }
MLST_PACKED Pack operator==(Pack a, Pack b) { return {_mm256_cmpeq_epi16(a.all, b.all)}; }
MLST_PACKED Pack operator>(Pack a, Pack b) { return {_mm256_cmpgt_epi16(a.all, b.all)}; }
MLST_PACKED Pack operator&(Pack a, Pack b) { return {_mm256_and_si256(a.all, b.all)}; }
MLST_PACKED Pack operator|(Pack a, Pack b) { return {_mm256_or_si256(a.all, b.all)}; }
MLST_PACKED Pack unless(Pack mask, Pack a) { return {_mm256_andnot_si256(mask.all, a.all)}; }
MLST_PACKED Pack choose(Pack mask, Pack a, Pack b) {
    return {_mm256_blendv_epi8(b.all, a.all, mask.all)};
}
MLST_PACKED Pack least(Pack a, Pack b) { return {_mm256_min_epi16(a.all, b.all)}; }
MLST_PACKED Pack greatest(Pack a, Pack b) { return {_mm256_max_epi16(a.all, b.all)}; }
MLST_PACKED Pack magnitude(Pack a) { return {_mm256_abs_epi16(a.all)}; }
MLST_PACKED Pack within(Pack a, Pack most) { return least(greatest(a, Pack{}), most); }
MLST_PACKED bool holds_anywhere(Pack mask) { return _mm256_movemask_epi8(mask.all) != 0; }
MLST_PACKED int count_lanes(Pack mask) {
    return __builtin_popcount(_mm256_movemask_epi8(mask.all)) / 2;
}

// One node's lane of many packs.
struct LaneState {
    std::vector<Pack> packs;

    Lane& operator[](int at) { return packs[at / Pack::lanes][at % Pack::lanes]; }
};

// A fraction counts in parts of 2^15.
constexpr int as_fraction(float value) { return std::min(static_cast<int>(value * 32768), 32767); }
MLST_PACKED Pack part_of(Pack a, Pack fraction) {
    return {_mm256_mulhrs_epi16(a.all, fraction.all)};
}

// The same lanes in 32 bits, in an order of their own.
struct alignas(32) WidePack {
    __m256i low, high;

    // No lane may be negative.
    MLST_PACKED static WidePack of(Pack a) {
        const __m256i zero = _mm256_setzero_si256();
        return {_mm256_unpacklo_epi16(a.all, zero), _mm256_unpackhi_epi16(a.all, zero)};
    }
    MLST_PACKED Pack saturated() const { return {_mm256_packs_epi32(low, high)}; }
    void set(int lane, int value) {
        using Alias [[gnu::may_alias]] = int;
        reinterpret_cast<Alias*>(this)[(lane & 3) | (lane & 4) << 1 | (lane & 8) >> 1] = value;
    }
};

MLST_PACKED WidePack operator+(WidePack a, WidePack b) {
    return {_mm256_add_epi32(a.low, b.low), _mm256_add_epi32(a.high, b.high)};
}
MLST_PACKED WidePack operator-(WidePack a, WidePack b) {
    return {_mm256_sub_epi32(a.low, b.low), _mm256_sub_epi32(a.high, b.high)};
}
MLST_PACKED WidePack operator*(WidePack a, WidePack b) {
    return {_mm256_mullo_epi32(a.low, b.low), _mm256_mullo_epi32(a.high, b.high)};
}

// The numerator, of at most 2^30, over positive lanes.
MLST_PACKED Pack quotient(float numerator, Pack denominator) {
    const WidePack wide = WidePack::of(denominator);
    const __m256 top = _mm256_set1_ps(numerator);
    return WidePack{_mm256_cvtps_epi32(_mm256_div_ps(top, _mm256_cvtepi32_ps(wide.low))),
                    _mm256_cvtps_epi32(_mm256_div_ps(top, _mm256_cvtepi32_ps(wide.high)))}
        .saturated();
}

// Lane k of pack i becomes lane i of pack k, in sixteen packs.
MLST_PACKED void transpose(const Pack* square, Pack* out) {
    __m256i a[16], b[16];
    for (int i = 0; i < 16; ++i) a[i] = square[i].all;
    for (int half = 0; half < 16; half += 8) {
        __m256i *const x = a + half, *const y = b + half;
        for (int i = 0; i < 4; ++i) {
            y[2 * i] = _mm256_unpacklo_epi16(x[i], x[i + 4]);
            y[2 * i + 1] = _mm256_unpackhi_epi16(x[i], x[i + 4]);
        }
        for (int i = 0; i < 4; ++i) {
            x[2 * i] = _mm256_unpacklo_epi16(y[i], y[i + 4]);
            x[2 * i + 1] = _mm256_unpackhi_epi16(y[i], y[i + 4]);
        }
        for (int i = 0; i < 4; ++i) {
            y[2 * i] = _mm256_unpacklo_epi16(x[i], x[i + 4]);
            y[2 * i + 1] = _mm256_unpackhi_epi16(x[i], x[i + 4]);
        }
    }
    for (int i = 0; i < 8; ++i) {
        out[i].all = _mm256_permute2x128_si256(b[i], b[i + 8], 0x20);
        out[i + 8].all = _mm256_permute2x128_si256(b[i], b[i + 8], 0x31);
    }
}

}  // namespace mlst
#endif
