// With very few picks left, enumeration beats the LP. Under any weights on the rows, one of p picks
// must hit 1/p of their total; and the last pick lies in the intersection of the rows that remain.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Endgame {
public:
    static constexpr int most_picks = 3;

    // Sets the weights for the node's next searches. Multipliers leave far fewer columns heavy
    // than equal weights do, which stand in when there are none or their sum might saturate.
    void weigh(const CoverNode& node, const Lane* multipliers) {
        const std::size_t slots = 64 * std::max(node.rows.words, node.columns.words);
        if (weights_.size() < slots) {
            weights_.resize(slots);
            for (Bits* bits : {&weighted_, &selected_}) bits->resize(slots / 64);
            for (Level& level : levels_)
                level.hits.resize(slots), level.open.resize(slots / 64),
                    level.live.resize(slots / 64);
        }
        const int rows = node.rows.lines;
        total_ = multipliers ? std::reduce(multipliers, multipliers + rows, 0,
                                           [](int a, int b) { return a + b; })
                             : 0;
        if (total_ > 0 && total_ < lane_max)
            std::copy_n(multipliers, rows, weights_.begin());
        else
            std::fill_n(weights_.begin(), total_ = rows, Lane{1});
        for (int w = 0; w < node.columns.words; ++w)
            weighted_[w] = Lanes::at_least(weights_.data() + 64 * w, 1);
        fill_bits(all_rows_, node.columns.words, rows);
    }

    // Whether at most `picks` live columns hit every row that `taken` (a column, or -1) leaves
    // open.
    bool coverable(const CoverNode& node, int taken, int picks) {
        int total = total_;
        if (taken >= 0)
            for_each_bit(node.columns[taken], node.columns.words,
                         [&](int r) { total -= weights_[r]; });
        Word any_open = 0;
        for (int w = 0; w < node.columns.words; ++w)
            any_open |= levels_[picks].open[w] =
                all_rows_[w] & ~(taken < 0 ? 0 : node.columns[taken][w]);
        if (!any_open || picks == 0) return !any_open;
        if (picks == 1)
            return Lanes::intersect(node.rows, levels_[1].open.data(), node.live.data());
        return picks == 2 ? search<2>(node, node.live.data(), total)
                          : search<3>(node, node.live.data(), total);
    }

private:
    struct Level {
        Bits open, live;
        std::vector<Lane> hits;
        std::vector<int> heavy;  // hits << 16 | column
    };

    template <int Picks>
    bool search(const CoverNode& node, const Word* live, int total) {
        Level& level = levels_[Picks];
        Word* const still_open = levels_[Picks - 1].open.data();
        const int row_words = node.columns.words;
        for (int w = 0; w < row_words; ++w) selected_[w] = level.open[w] & weighted_[w];
        Lanes::sum_lines(level.hits.data(), node.rows, selected_.data(), weights_.data());
        const auto needed = static_cast<Lane>((total + Picks - 1) / Picks);
        level.heavy.clear();
        for (int w = 0; w < node.rows.words; ++w) {
            level.live[w] = live[w];
            const Word heavy = live[w] & Lanes::at_least(level.hits.data() + 64 * w, needed);
            for_each_bit(&heavy, 1, [&](int i) {
                level.heavy.push_back(level.hits[64 * w + i] << 16 | (64 * w + i));
            });
        }
        if constexpr (Picks > 2) std::ranges::sort(level.heavy, std::greater{});
        for (int entry : level.heavy) {
            const int j = entry & 0xffff;
            clear_bit(level.live.data(), j);
            Word any_open = 0;
            for (int w = 0; w < row_words; ++w)
                any_open |= still_open[w] = level.open[w] & ~node.columns[j][w];
            if (!any_open) return true;
            if constexpr (Picks == 2) {
                if (Lanes::intersect(node.rows, still_open, level.live.data())) return true;
            } else if (search<Picks - 1>(node, level.live.data(), total - (entry >> 16))) {
                return true;
            }
        }
        return false;
    }

    std::array<Level, most_picks + 1> levels_;
    std::vector<Lane> weights_;
    Bits all_rows_, weighted_, selected_;
    int total_ = 0;
};

}  // namespace mlst
