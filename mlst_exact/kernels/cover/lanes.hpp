// The primitives of the cover search, once for each instruction set:
//   sum_lines  out[i] = the sum of amount[l] over the selected lines l that hold bit i, saturating
//   at_least   the bits of 64 values that reach a threshold
//   intersect  whether the selected lines and one more set have a bit in common
//   extract    the bits of a word under a mask, packed
#pragma once

#include <algorithm>
#include <array>

#include "core/vectorise.hpp"
#include "core/bits.hpp"

#include "cover/registers.hpp"

#ifdef MLST_X86
#define MLST_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define MLST_BEGIN_TARGET(features) \
    MLST_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define MLST_END_TARGET MLST_PRAGMA(clang attribute pop)
#else
#define MLST_BEGIN_TARGET(features) MLST_PRAGMA(GCC push_options) MLST_PRAGMA(GCC target(features))
#define MLST_END_TARGET MLST_PRAGMA(GCC pop_options)
#endif
#endif

namespace mlst {

#if MLST_REGISTER_BYTES == 16
struct PortableLanes {
    // For each byte, eight lanes that are -1 where it has a bit.
    alignas(16) static constexpr auto spread = [] {
        std::array<std::array<Lane, 8>, 256> table{};
        for (int byte = 0; byte < 256; ++byte)
            for (int i = 0; i < 8; ++i) table[byte][i] = static_cast<Lane>(-(byte >> i & 1));
        return table;
    }();
    static Register loaded(const Lane* lanes) {
        Register own;
        std::memcpy(&own, lanes, sizeof own);
        return own;
    }

    static void sum_lines(Lane* out, const BitMatrix& matrix, const Word* selected,
                          const Lane* amount) {
        const std::size_t stride = matrix.words;
        for (int word = 0; word < matrix.words; ++word) {
            Register sums[8] = {};
            for (int w = 0; w < words_for(matrix.lines); ++w) {
                const Word* const lines = matrix[64 * w] + word;
                for (Word rest = selected[w]; rest; rest &= rest - 1) {
                    const int line = std::countr_zero(rest);
                    const Register value = Register{} + amount[64 * w + line];
                    const auto* bytes =
                        reinterpret_cast<const std::uint8_t*>(lines + line * stride);
#pragma GCC unroll 8
                    for (int k = 0; k < 8; ++k)
                        sums[k] = sum(sums[k], value & loaded(spread[bytes[k]].data()));
                }
            }
#pragma GCC unroll 8
            for (int k = 0; k < 8; ++k)
                std::memcpy(out + 64 * word + 8 * k, &sums[k], sizeof(Register));
        }
    }
    static Word at_least(const Lane* values, Lane threshold) {
        Word below = 0;
        for (int k = 0; k < 8; ++k)
            below |= Word{lane_bits(loaded(values + 8 * k) < threshold)} << 8 * k;
        return ~below;
    }
    static bool intersect(const BitMatrix& matrix, const Word* selected, const Word* within) {
        for (int word = 0; word < matrix.words; ++word) {
            Word common = within[word];
            for (int w = 0; w < words_for(matrix.lines) && common; ++w)
                for (Word rest = selected[w]; rest && common; rest &= rest - 1)
                    common &= matrix[64 * w + std::countr_zero(rest)][word];
            if (common) return true;
        }
        return false;
    }
    static Word extract(Word bits, Word mask) {
        Word packed = 0;
        for (Word rest = bits & mask; rest; rest &= rest - 1)
            packed |= Word{1} << std::popcount(mask & ((rest & -rest) - 1));
        return packed;
    }
};

#else
struct Avx2Lanes {
    // A word that is broadcast gives lane l its quarter l % 4, of which sum k takes bit 4 k + l
    // / 4. So the inner loop needs no shuffle, and the lanes are put in order afterwards.
    [[MLST_AVX2]] static void sum_lines(Lane* out, const BitMatrix& matrix, const Word* selected,
                                        const Lane* amount) {
        const __m256i low_bits = _mm256_setr_epi16(1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 4, 4, 8, 8, 8, 8);
        const std::size_t stride = matrix.words;
        for (int word = 0; word < matrix.words; ++word) {
            __m256i sums[4] = {};
            for (int w = 0; w < words_for(matrix.lines); ++w) {
                const Word* const lines = matrix[64 * w] + word;
                for (Word rest = selected[w]; rest; rest &= rest - 1) {
                    const int line = std::countr_zero(rest);
                    const __m256i value = _mm256_set1_epi16(amount[64 * w + line]);
                    const __m256i bits = _mm256_set1_epi64x(lines[line * stride]);
                    for (int k = 0; k < 4; ++k) {
                        const __m256i own = _mm256_slli_epi16(low_bits, 4 * k);
                        __m256i held = _mm256_and_si256(bits, own);
                        // The highest bit would count as a minus sign.
                        if (k == 3) held = _mm256_srli_epi16(held, 1);
                        sums[k] = _mm256_adds_epi16(sums[k], _mm256_sign_epi16(value, held));
                    }
                }
            }
            store_by_quarter(out + 64 * word, sums);
        }
    }
    [[MLST_AVX2]] static void store_by_quarter(Lane* out, __m256i (&sums)[4]) {
        const __m256i pairs = _mm256_broadcastsi128_si256(
            _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
        for (__m256i& sum : sums)
            sum = _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(sum, pairs),
                                              _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        const __m256i even[2] = {_mm256_unpacklo_epi64(sums[0], sums[1]),
                                 _mm256_unpacklo_epi64(sums[2], sums[3])},
                      odd[2] = {_mm256_unpackhi_epi64(sums[0], sums[1]),
                                _mm256_unpackhi_epi64(sums[2], sums[3])};
        auto* const quarters = reinterpret_cast<__m256i*>(out);
        _mm256_storeu_si256(quarters, _mm256_permute2x128_si256(even[0], even[1], 0x20));
        _mm256_storeu_si256(quarters + 1, _mm256_permute2x128_si256(odd[0], odd[1], 0x20));
        _mm256_storeu_si256(quarters + 2, _mm256_permute2x128_si256(even[0], even[1], 0x31));
        _mm256_storeu_si256(quarters + 3, _mm256_permute2x128_si256(odd[0], odd[1], 0x31));
    }
    [[MLST_AVX2]] static Word at_least(const Lane* values, Lane threshold) {
        const __m256i limit = _mm256_set1_epi16(threshold);
        const auto* vectors = reinterpret_cast<const __m256i*>(values);
        Word below = 0;
        for (int k = 0; k < 4; ++k) {
            const int pairs =
                _mm256_movemask_epi8(_mm256_cmpgt_epi16(limit, _mm256_loadu_si256(vectors + k)));
            below |= Word{_pext_u32(pairs, 0x55555555)} << 16 * k;
        }
        return ~below;
    }
    [[MLST_AVX2]] static bool intersect(const BitMatrix& matrix, const Word* selected,
                                        const Word* within) {
        for (int first = 0; first < matrix.words; first += 4) {
            const __m256i used = _mm256_cmpgt_epi64(_mm256_set1_epi64x(matrix.words - first),
                                                    _mm256_setr_epi64x(0, 1, 2, 3));
            __m256i common =
                _mm256_maskload_epi64(reinterpret_cast<const long long*>(within + first), used);
            bool any = !_mm256_testz_si256(common, common);
            for (int w = 0; w < words_for(matrix.lines) && any; ++w)
                for (Word rest = selected[w]; rest && any; rest &= rest - 1) {
                    const Word* line = matrix[64 * w + std::countr_zero(rest)] + first;
                    common = _mm256_and_si256(
                        common,
                        _mm256_maskload_epi64(reinterpret_cast<const long long*>(line), used));
                    any = !_mm256_testz_si256(common, common);
                }
            if (any) return true;
        }
        return false;
    }
    [[MLST_AVX2]] static Word extract(Word bits, Word mask) { return _pext_u64(bits, mask); }
};

struct Avx512Lanes {
    // Sums `Words` words of each line at once, so that the sums stay in registers.
    template <int Words>
    [[MLST_AVX512]] static void sum_block(Lane* out, const BitMatrix& matrix, int first,
                                          const Word* selected, const Lane* amount) {
        using Half [[gnu::may_alias]] = std::uint32_t;
        __m512i sums[2 * Words];
#pragma GCC unroll 16
        for (int k = 0; k < 2 * Words; ++k) sums[k] = _mm512_setzero_si512();
        const std::size_t stride = matrix.words;
        for (int w = 0; w < words_for(matrix.lines); ++w) {
            const Word* lines = matrix[64 * w] + first;
            for (Word rest = selected[w]; rest; rest &= rest - 1) {
                const std::size_t line = _tzcnt_u64(rest);
                const __m512i value = _mm512_set1_epi16(amount[64 * w + line]);
                const auto* halves = reinterpret_cast<const Half*>(lines + line * stride);
#pragma GCC unroll 16
                for (int k = 0; k < 2 * Words; ++k) {
                    // Left to itself, the compiler moves masks through a general register, on the
                    // adder's port.
                    __mmask32 held;
                    asm("kmovd %1, %0" : "=k"(held) : "m"(halves[k]));
                    sums[k] = _mm512_mask_adds_epi16(sums[k], held, sums[k], value);
                }
            }
        }
#pragma GCC unroll 16
        for (int k = 0; k < 2 * Words; ++k) _mm512_storeu_si512(out + 64 * first + 32 * k, sums[k]);
    }
    [[MLST_AVX512]] static void sum_lines(Lane* out, const BitMatrix& matrix, const Word* selected,
                                          const Lane* amount) {
        int first = 0;
        for (; matrix.words - first > 5; first += 4)
            sum_block<4>(out, matrix, first, selected, amount);
        switch (matrix.words - first) {
            case 1:
                return sum_block<1>(out, matrix, first, selected, amount);
            case 2:
                return sum_block<2>(out, matrix, first, selected, amount);
            case 3:
                return sum_block<3>(out, matrix, first, selected, amount);
            case 4:
                return sum_block<4>(out, matrix, first, selected, amount);
            case 5:
                return sum_block<5>(out, matrix, first, selected, amount);
        }
    }
    [[MLST_AVX512]] static Word at_least(const Lane* values, Lane threshold) {
        const __m512i limit = _mm512_set1_epi16(threshold);
        // The halves are joined as masks. GCC 12 can widen one by spilling 32 bits and
        // reloading 64.
        return _mm512_kunpackd(_mm512_cmpge_epi16_mask(_mm512_loadu_si512(values + 32), limit),
                               _mm512_cmpge_epi16_mask(_mm512_loadu_si512(values), limit));
    }
    [[MLST_AVX512]] static bool intersect(const BitMatrix& matrix, const Word* selected,
                                          const Word* within) {
        for (int first = 0; first < matrix.words; first += 8) {
            const auto used = static_cast<__mmask8>((1 << std::min(matrix.words - first, 8)) - 1);
            __m512i common = _mm512_maskz_loadu_epi64(used, within + first);
            bool any = _mm512_test_epi64_mask(common, common);
            for (int w = 0; w < words_for(matrix.lines) && any; ++w)
                for (Word rest = selected[w]; rest && any; rest &= rest - 1) {
                    const Word* line = matrix[64 * w + std::countr_zero(rest)] + first;
                    common = _mm512_and_si512(common, _mm512_maskz_loadu_epi64(used, line));
                    any = _mm512_test_epi64_mask(common, common);
                }
            if (any) return true;
        }
        return false;
    }
    [[MLST_AVX512]] static Word extract(Word bits, Word mask) { return _pext_u64(bits, mask); }
};
#endif

}  // namespace mlst
