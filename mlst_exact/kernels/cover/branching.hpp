// Chooses the column to branch on, from a node's bound and its LP iterates.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Branching {
public:
    // Tuned on random graphs.
    static constexpr float slack_floor = 0.15f, price_penalty = 2.5f, row_bonus = 0.015f;

    Branching(const SharedSearch& shared, const NodeBound& bound)
        : shared_(shared), bound_(bound) {}

    // Light columns vanish in 16-bit costs beside a far heavier one, so that one is decided first.
    // Returns -1 if there is none.
    int heavy_outlier(const CoverNode& node) const {
        if (shared_.heaviest / CostScale::top < shared_.lightest) return -1;
        int heaviest = -1, light = 0, live = 0;
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            ++live;
            if (bound_.scale(shared_.incumbent.instance.weight[node.vertex[j]]) == 0)
                ++light;
            else if (heaviest < 0 || node.share[j] > node.share[heaviest])
                heaviest = j;
        });
        return 4 * light > live ? heaviest : -1;
    }

    // The row whose columns promise the least work: one that uses up slack leaves a small subtree.
    // A row of low price is preferred, as hitting it is news to the LP.
    int tightest_row(const CoverNode& node, Weight slack) {
        work_.resize(64 * node.rows.words);
        row_work_.resize(64 * node.columns.words);
        const float per_slack = 1 / (static_cast<float>(slack) + slack_floor * CostScale::top);
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * node.rows.words; j < end; ++j) {
            const float left =
                std::min(std::max(1 - bound_.reduced_cost[j] * per_slack, 0.0f), 1.0f);
            work_[j] = static_cast<Lane>(1 + 255 * left * left * left);
        }
        Lanes::sum_lines(row_work_.data(), node.columns, node.live.data(), work_.data());
        int best = 0;
        float best_score = 1e30f;
        for (int r = 0; r < node.rows.lines; ++r) {
            const float score = row_work_[r] * (1 + price_penalty * node.price[r]);
            if (score < best_score) best = r, best_score = score;
        }
        return best;
    }

    // Returns -1 if the row is empty.
    int best_column_in(const CoverNode& node, int row) const {
        int best = -1;
        float best_score = 0;
        for_each_bit(node.rows[row], node.rows.words, [&](int j) {
            if (!has_bit(node.live.data(), j)) return;
            const auto rows = static_cast<float>(count_bits(node.columns[j], node.columns.words));
            const float score =
                node.share[j] + row_bonus * rows - bound_.reduced_cost[j] / float{CostScale::top};
            if (best < 0 || score > best_score) best = j, best_score = score;
        });
        return best;
    }

private:
    const SharedSearch& shared_;
    const NodeBound& bound_;
    std::vector<Lane> work_, row_work_;
};

}  // namespace mlst
