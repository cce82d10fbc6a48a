// Removes bits from bitsets and closes the gaps.
#pragma once

#include "cover/lanes.hpp"

namespace mlst {

// Packs the bits of `source` under `mask` into `out`, which is zeroed and long enough.
template <class Lanes>
inline void extract_bits(Word* out, const Word* source, const Word* mask, int words) {
    for (int w = 0, filled = 0; w < words; ++w) {
        if (!mask[w]) continue;
        const Word packed = Lanes::extract(source[w], mask[w]);
        const int count = std::popcount(mask[w]), shift = filled % 64;
        out[filled / 64] |= packed << shift;
        if (shift + count > 64) out[filled / 64 + 1] = packed >> (64 - shift);
        filled += count;
    }
}

// The same for the selected lines of a matrix, a word of the mask at a time: its shift is then
// fixed.
template <class Lanes>
inline void extract_lines(BitMatrix& out, const BitMatrix& source, const Bits& selected,
                          const Bits& mask) {
    const std::size_t out_stride = out.words, stride = source.words;
    for (int w = 0, filled = 0; w < source.words; ++w) {
        const Word kept = mask[w];
        if (!kept) continue;
        const int count = std::popcount(kept), shift = filled % 64;
        const bool spills = shift + count > 64;
        const Word* from = source.data.data() + w;
        Word* to = out.data.data() + filled / 64;
        for_each_bit(selected.data(), words_for(source.lines), [&](int line) {
            const Word packed = Lanes::extract(from[line * stride], kept);
            to[0] |= packed << shift;
            if (spills) to[1] = packed >> (64 - shift);
            to += out_stride;
        });
        filled += count;
    }
}

}  // namespace mlst
