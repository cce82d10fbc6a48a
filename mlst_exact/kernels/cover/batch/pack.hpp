// Sixteen numbers side by side, one for each node of a batch. A comparison gives -1 where it holds.
#pragma once

#include "cover/lanes.hpp"

// The body of a function whose result has this expression in each of its registers `i`.
#define MLST_EACH(Result, expression)                                 \
    Result out;                                                       \
    for (int i = 0; i < Result::count; ++i) out.part[i] = expression; \
    return out

namespace mlst {
inline namespace MLST_WIDTH {

// Sums and differences saturate.
struct alignas(MLST_REGISTER_BYTES) Pack {
    static constexpr int lanes = 16, count = lanes / register_lanes;
    Register part[count]{};

    Pack() = default;
    // GCC would copy a plain struct in pieces, through the stack.
    [[gnu::always_inline]] Pack(const Pack& other) { *this = other; }
    [[gnu::always_inline]] Pack& operator=(const Pack& other) {
        for (int i = 0; i < count; ++i) part[i] = other.part[i];
        return *this;
    }

    MLST_PACKED static Pack of(int value) {
        MLST_EACH(Pack, Register{} + static_cast<Lane>(value));
    }
    Lane& operator[](int lane) { return reinterpret_cast<Alias*>(this)[lane]; }
    Lane operator[](int lane) const { return reinterpret_cast<const Alias*>(this)[lane]; }

private:
    using Alias [[gnu::may_alias]] = Lane;
};

using Unsigned [[gnu::vector_size(MLST_REGISTER_BYTES)]] = std::uint16_t;
using Unsigned32 [[gnu::vector_size(MLST_REGISTER_BYTES)]] = std::uint32_t;

MLST_PACKED Pack operator+(Pack a, Pack b) { MLST_EACH(Pack, sum(a.part[i], b.part[i])); }
MLST_PACKED Pack operator-(Pack a, Pack b) { MLST_EACH(Pack, difference(a.part[i], b.part[i])); }
// This one wraps around.
MLST_PACKED Pack operator*(Pack a, Pack b) {
    MLST_EACH(Pack, (Register)((Unsigned)a.part[i] * (Unsigned)b.part[i]));
}
MLST_PACKED Pack operator>>(Pack a, int bits) { MLST_EACH(Pack, a.part[i] >> bits); }
MLST_PACKED Pack operator==(Pack a, Pack b) { MLST_EACH(Pack, a.part[i] == b.part[i]); }
MLST_PACKED Pack operator>(Pack a, Pack b) { MLST_EACH(Pack, a.part[i] > b.part[i]); }
MLST_PACKED Pack operator&(Pack a, Pack b) { MLST_EACH(Pack, a.part[i] & b.part[i]); }
MLST_PACKED Pack operator|(Pack a, Pack b) { MLST_EACH(Pack, a.part[i] | b.part[i]); }
MLST_PACKED Pack unless(Pack mask, Pack a) { MLST_EACH(Pack, ~mask.part[i] & a.part[i]); }
MLST_PACKED Pack choose(Pack mask, Pack a, Pack b) { return (mask & a) | unless(mask, b); }
MLST_PACKED Pack least(Pack a, Pack b) { MLST_EACH(Pack, lesser(a.part[i], b.part[i])); }
MLST_PACKED Pack greatest(Pack a, Pack b) { MLST_EACH(Pack, greater(a.part[i], b.part[i])); }
MLST_PACKED Pack magnitude(Pack a) { return greatest(a, Pack{} - a); }
MLST_PACKED Pack within(Pack a, Pack most) { return least(greatest(a, Pack{}), most); }
MLST_PACKED bool holds_anywhere(Pack mask) {
    return lane_bits(mask.part[0] | mask.part[Pack::count - 1]) != 0;
}
MLST_PACKED int count_lanes(Pack mask) {
    int count = 0;
    for (int i = 0; i < Pack::count; ++i) count += __builtin_popcount(lane_bits(mask.part[i]));
    return count;
}

// One node's lane of many packs.
struct LaneState {
    std::vector<Pack> packs;

    Lane& operator[](int at) { return packs[at / Pack::lanes][at % Pack::lanes]; }
};

// A fraction counts in parts of 2^15.
constexpr int as_fraction(float value) { return std::min(static_cast<int>(value * 32768), 32767); }
MLST_PACKED Pack part_of(Pack a, Pack fraction) {
    MLST_EACH(Pack, times_fraction(a.part[i], fraction.part[i]));
}

// The same lanes in 32 bits, in an order of their own. Its arithmetic wraps around.
struct alignas(MLST_REGISTER_BYTES) WidePack {
    static constexpr int count = 2 * Pack::count;
    Unsigned32 part[count];

    // No lane may be negative.
    MLST_PACKED static WidePack of(Pack a) {
        MLST_EACH(WidePack, (Unsigned32)(i % 2 ? interleave_high(a.part[i / 2], Register{})
                                               : interleave_low(a.part[i / 2], Register{})));
    }
    MLST_PACKED Pack saturated() const {
        MLST_EACH(Pack, narrowed((Register32)part[2 * i], (Register32)part[2 * i + 1]));
    }
    void set(int lane, int value) {
        using Alias [[gnu::may_alias]] = int;
        const int place = count > 2 ? lane : (lane & 3) | (lane & 4) << 1 | (lane & 8) >> 1;
        reinterpret_cast<Alias*>(this)[place] = value;
    }
};

MLST_PACKED WidePack operator+(WidePack a, WidePack b) {
    MLST_EACH(WidePack, a.part[i] + b.part[i]);
}
MLST_PACKED WidePack operator-(WidePack a, WidePack b) {
    MLST_EACH(WidePack, a.part[i] - b.part[i]);
}
MLST_PACKED WidePack operator*(WidePack a, WidePack b) {
    MLST_EACH(WidePack, a.part[i] * b.part[i]);
}

// The numerator, of at most 2^30, over positive lanes.
MLST_PACKED Pack quotient(float numerator, Pack denominator) {
    WidePack wide = WidePack::of(denominator);
    for (Unsigned32& own : wide.part) {
        const auto ratio = numerator / __builtin_convertvector((Register32)own, RegisterOfFloats);
        own = (Unsigned32) __builtin_convertvector(ratio + 0.5f, Register32);
    }
    return wide.saturated();
}

// Lane k of pack i becomes lane i of pack k, in sixteen packs.
MLST_PACKED void transpose(const Pack* square, Pack* out) {
    Pack turned[16];  // each block of eight by eight, in its place
    for (int half = 0; half < 16; half += 8)
        for (int p = 0; p < Pack::count; ++p) {
            Register x[8], y[8];
            for (int i = 0; i < 8; ++i) x[i] = square[half + i].part[p];
#pragma GCC unroll 3
            for (int round = 0; round < 3; ++round) {
                for (int i = 0; i < 4; ++i) {
                    y[2 * i] = interleave_low(x[i], x[i + 4]);
                    y[2 * i + 1] = interleave_high(x[i], x[i + 4]);
                }
                for (int i = 0; i < 8; ++i) x[i] = y[i];
            }
            for (int i = 0; i < 8; ++i) turned[half + i].part[p] = x[i];
        }
    for (int i = 0; i < 8; ++i) {
        const Pack &upper = turned[i], &lower = turned[i + 8];
#if MLST_REGISTER_BYTES == 32
        out[i].part[0] = (Register)__builtin_shufflevector((Native)upper.part[0],
                                                           (Native)lower.part[0], 0, 1, 4, 5);
        out[i + 8].part[0] = (Register)__builtin_shufflevector((Native)upper.part[0],
                                                               (Native)lower.part[0], 2, 3, 6, 7);
#else
        for (int p = 0; p < 2; ++p)
            out[i + 8 * p].part[0] = upper.part[p], out[i + 8 * p].part[1] = lower.part[p];
#endif
    }
}

}  // namespace MLST_WIDTH
}  // namespace mlst
#undef MLST_EACH
