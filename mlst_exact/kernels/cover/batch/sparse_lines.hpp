// A bit matrix as lists of positions, to sum packs over its lines.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

// Each line is padded to a multiple of `Group` positions.
template <class Lanes, int Group = 4>
class SparseLines {
    // An address can scale an offset by eight at no cost.
    using Offset = std::uint16_t;
    static constexpr int unit = 8, per_pack = sizeof(Pack) / unit;

public:
    static constexpr int most_positions = 65535 / per_pack;

    // A store to a pack may change anything, so an inner loop holds a copy of the addresses.
    struct View {
        const Offset* offsets;
        const int* starts;

        [[gnu::always_inline]] Pack sum(int line, const Pack* packs) const {
            const char* const base = reinterpret_cast<const char*>(packs);
            Pack sums[2]{};
            for (const Offset *at = offsets + starts[line], *end = offsets + starts[line + 1];
                 at != end; at += Group)
                for (int k = 0; k < Group; ++k)
                    sums[k % 2] = sums[k % 2] +
                                  *reinterpret_cast<const Pack*>(base + unit * std::size_t{at[k]});
            return Group > 1 ? sums[0] + sums[1] : sums[0];
        }
        [[gnu::always_inline]] void subtract(int line, Pack amount, Pack* packs) const {
            char* const base = reinterpret_cast<char*>(packs);
            for (const Offset *at = offsets + starts[line], *end = offsets + starts[line + 1];
                 at != end; ++at) {
                Pack& pack = *reinterpret_cast<Pack*>(base + unit * std::size_t{*at});
                pack = pack - amount;
            }
        }
    };

    // The padding is the position `spare`, whose pack must stay zero.
    void assign(const BitMatrix& matrix, const Word* among, int spare) {
        offsets_.clear();
        starts_.assign(1, 0);
        for (int line = 0; line < matrix.lines; ++line) {
            for (int w = 0; w < matrix.words; ++w) {
                const Word bits = matrix[line][w] & among[w];
                for_each_bit(&bits, 1, [&](int i) { add(64 * w + i); });
            }
            while (offsets_.size() % Group) add(spare);
            starts_.push_back(static_cast<int>(offsets_.size()));
        }
    }

    View view() const { return {offsets_.data(), starts_.data()}; }
    int length(int line) const { return starts_[line + 1] - starts_[line]; }
    [[gnu::always_inline]] Pack sum(int line, const Pack* packs) const {
        return view().sum(line, packs);
    }
    [[gnu::always_inline]] void subtract(int line, Pack amount, Pack* packs) const {
        view().subtract(line, amount, packs);
    }

    // Sums are sooner in this order, since the processor then foresees where each ends.
    void sort_by_length(std::vector<int>& lines) const {
        std::ranges::stable_sort(lines, {}, [&](int line) { return length(line); });
    }

    // The padding is visited too.
    template <class Visit>
    void for_each_in(int line, Visit visit) const {
        for (int at = starts_[line]; at < starts_[line + 1]; ++at) visit(offsets_[at] / per_pack);
    }

private:
    void add(int position) { offsets_.push_back(static_cast<Offset>(position * per_pack)); }

    std::vector<Offset> offsets_;
    std::vector<int> starts_;
};

}  // namespace mlst
