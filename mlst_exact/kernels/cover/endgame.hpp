// With very few picks left, enumeration beats the LP. Under any weights on the rows, one of p picks
// must hit 1/p of their total; and the last pick lies in the intersection of the rows that remain.
#pragma once

#include "cover/hit_table.hpp"

namespace mlst {

template <class Lanes>
class Endgame {
public:
    static constexpr int most_picks = 4;

    explicit Endgame(const Budget& budget) : budget_(budget) {}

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
    // open. It may also say so because time is up.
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
        count_hits(node, levels_[picks]);
        has_table_ = picks == most_picks && table_.fits(node.rows);
        if (has_table_) table_.clear(node.rows);
        return search(node, node.live.data(), total, picks);
    }

    // The searches of three picks within longer ones, since the last call.
    int take_work() { return std::exchange(work_, 0); }

private:
    struct Level {
        Bits open, live;
        std::vector<Lane> hits;
        std::vector<int> heavy;  // hits << 16 | column
    };

    bool search(const CoverNode& node, const Word* live, int total, int picks) {
        Level& level = levels_[picks];
        Word* const still_open = levels_[picks - 1].open.data();
        const int row_words = node.columns.words;
        const auto needed = static_cast<Lane>((total + picks - 1) / picks);
        level.heavy.clear();
        for (int w = 0; w < node.rows.words; ++w) {
            level.live[w] = live[w];
            const Word heavy = live[w] & Lanes::at_least(level.hits.data() + 64 * w, needed);
            for_each_bit(&heavy, 1, [&](int i) {
                level.heavy.push_back(level.hits[64 * w + i] << 16 | (64 * w + i));
            });
        }
        if (picks > 2) std::ranges::sort(level.heavy, std::greater{});
        for (int entry : level.heavy) {
            const int j = entry & 0xffff;
            clear_bit(level.live.data(), j);
            Word any_open = 0;
            for (int w = 0; w < row_words; ++w)
                any_open |= still_open[w] = level.open[w] & ~node.columns[j][w];
            if (!any_open) return true;
            if (picks == 2) {
                if (Lanes::intersect(node.rows, still_open, level.live.data())) return true;
            } else {
                if (picks == most_picks && budget_.must_stop()) return true;
                work_ += picks == most_picks;
                count_hits_without(node, j, level, levels_[picks - 1]);
                if (search(node, level.live.data(), total - (entry >> 16), picks - 1)) return true;
            }
        }
        return false;
    }

    void count_hits(const CoverNode& node, Level& level) {
        for (int w = 0; w < node.columns.words; ++w) selected_[w] = level.open[w] & weighted_[w];
        Lanes::sum_lines(level.hits.data(), node.rows, selected_.data(), weights_.data());
    }

    void count_hits_without(const CoverNode& node, int column, const Level& above, Level& level) {
        if (!has_table_) return count_hits(node, level);
        for (int w = 0; w < node.columns.words; ++w)
            selected_[w] = above.open[w] & weighted_[w] & node.columns[column][w];
        table_.subtract(level.hits.data(), above.hits.data(), node.rows, selected_.data(),
                        weights_.data());
    }

    const Budget& budget_;
    bool has_table_ = false;  // a search of fewer picks would not repay it
    HitTable<Lanes> table_;
    std::array<Level, most_picks + 1> levels_;
    std::vector<Lane> weights_;
    Bits all_rows_, weighted_, selected_;
    int total_ = 0, work_ = 0;
};

}  // namespace mlst
