// With very few picks left, enumeration beats the LP: one of p picks must hit at least 1/p of
// the rows, and the last pick lies in the intersection of what remains.
#pragma once

#include "cover/lanes.hpp"
#include "cover/node.hpp"

namespace mlst {

template <class Lanes>
class Endgame {
public:
    static constexpr int most_picks = 3;

    // Whether at most `picks` live columns hit every row that `taken` (a column, or -1) leaves open.
    bool coverable(const CoverNode& node, int taken, int picks) {
        const std::size_t slots = 64 * std::max(node.rows.words, node.columns.words);
        if (ones_.size() < slots) {
            ones_.assign(slots, 1);
            for (Level& level : levels_) level.hits.resize(slots), level.open.resize(slots / 64), level.live.resize(slots / 64);
        }
        Level& level = levels_[picks];
        fill_bits(all_rows_, node.columns.words, node.rows.lines);
        for (int w = 0; w < node.columns.words; ++w)
            level.open[w] = all_rows_[w] & ~(taken < 0 ? 0 : node.columns[taken][w]);
        switch (picks) {
            case 0: return search<0>(node, node.live.data());
            case 1: return search<1>(node, node.live.data());
            case 2: return search<2>(node, node.live.data());
            default: return search<3>(node, node.live.data());
        }
    }

private:
    struct Level {
        Bits open, live;
        std::vector<Lane> hits;
        std::vector<int> heavy;  // hits << 16 | column
    };

    static bool intersects(const CoverNode& node, const Word* open, const Word* live) {
        for (int word = 0; word < node.rows.words; ++word) {
            Word common = live[word];
            for (int w = 0; w < node.columns.words && common; ++w)
                for (Word rest = open[w]; rest && common; rest &= rest - 1)
                    common &= node.rows[64 * w + std::countr_zero(rest)][word];
            if (common) return true;
        }
        return false;
    }

    template <int Picks>
    bool search(const CoverNode& node, const Word* live) {
        Level& level = levels_[Picks];
        const int open = count_bits(level.open.data(), node.columns.words);
        if (open == 0) return true;
        if constexpr (Picks == 0) {
            return false;
        } else if constexpr (Picks == 1) {
            return intersects(node, level.open.data(), live);
        } else {
            Lanes::sum_lines(level.hits.data(), node.rows, level.open.data(), ones_.data());
            const Lane needed = static_cast<Lane>(std::min((open + Picks - 1) / Picks, lane_max));
            level.heavy.clear();
            for (int w = 0; w < node.rows.words; ++w) {
                level.live[w] = live[w];
                const Word heavy = live[w] & Lanes::at_least(level.hits.data() + 64 * w, needed);
                for_each_bit(&heavy, 1, [&](int i) { level.heavy.push_back(level.hits[64 * w + i] << 16 | (64 * w + i)); });
            }
            if constexpr (Picks > 2) std::ranges::sort(level.heavy, std::greater{});
            for (int entry : level.heavy) {
                const int j = entry & 0xffff;
                clear_bit(level.live.data(), j);
                for (int w = 0; w < node.columns.words; ++w)
                    levels_[Picks - 1].open[w] = level.open[w] & ~node.columns[j][w];
                if (search<Picks - 1>(node, level.live.data())) return true;
            }
            return false;
        }
    }

    std::array<Level, most_picks + 1> levels_;
    std::vector<Lane> ones_;
    Bits all_rows_;
};

}  // namespace mlst
