// Bitsets as runs of 64-bit words.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mlst {

using Word = std::uint64_t;
using Bits = std::vector<Word>;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
inline bool has_bit(const Word* bits, int i) { return bits[i / 64] >> (i % 64) & 1; }
inline void set_bit(Word* bits, int i) { bits[i / 64] |= Word{1} << (i % 64); }
inline void clear_bit(Word* bits, int i) { bits[i / 64] &= ~(Word{1} << (i % 64)); }

[[gnu::always_inline]] inline int count_bits(const Word* bits, int words) {
    int count = 0;
    for (int w = 0; w < words; ++w) count += std::popcount(bits[w]);
    return count;
}

// Sets the first `count` bits and clears the rest.
inline void fill_bits(Bits& bits, int words, int count) {
    bits.assign(words, 0);
    for (int w = 0; w < count / 64; ++w) bits[w] = ~Word{0};
    if (count % 64) bits[count / 64] = (Word{1} << (count % 64)) - 1;
}

template <class Visit>
[[gnu::always_inline]] inline void for_each_bit(const Word* bits, int words, Visit visit) {
    for (int w = 0; w < words; ++w)
        for (Word rest = bits[w]; rest; rest &= rest - 1) visit(64 * w + std::countr_zero(rest));
}

struct BitMatrix {
    int lines = 0, words = 0;
    Bits data;

    void reset(int line_count, int word_count) {
        lines = line_count;
        words = word_count;
        data.assign(static_cast<std::size_t>(lines) * words, 0);
    }
    Word* operator[](int line) { return data.data() + static_cast<std::size_t>(line) * words; }
    const Word* operator[](int line) const {
        return data.data() + static_cast<std::size_t>(line) * words;
    }
};

}  // namespace mlst
