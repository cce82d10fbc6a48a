// The choices of cover/branching.hpp, for a batch that has been bounded.
#pragma once

#include "cover/batch/batch.hpp"
#include "cover/branching.hpp"

namespace mlst {

template <class Lanes>
class BatchBranching {
public:
    explicit BatchBranching(Batch<Lanes>& batch) : batch_(batch) {}

    // It is -1 where no row is open.
    Pack tightest_rows() {
        const Pack reach = greatest(batch_.slack, Pack{}) + Pack::of(slack_floor);
        const Pack per_reach = quotient(256 * 32768.0f, reach);
        std::vector<Pack>& work = batch_.push;
        for (int j : batch_.active_columns) {
            const Pack used = part_of(batch_.reduced_cost[j], per_reach);
            const Pack left = within(Pack::of(256) - used, Pack::of(255)) * Pack::of(128);
            const Pack cubed = part_of(part_of(part_of(Pack::of(255), left), left), left);
            work[j] = batch_.is_live(j) & (cubed + Pack::of(1));
        }
        Pack best = Pack::of(-1), best_score = Pack::of(lane_max);
        // An eighth of the penalty, so that it is a fraction.
        const Pack penalty = Pack::of(as_fraction(price_penalty / 8));
        for (int r : batch_.active_rows) {
            const Pack row_work = batch_.rows.sum(r, work.data());
            const Pack factor =
                Pack::of(top) +
                part_of(least(batch_.price[r], Pack::of(top - 1)) * Pack::of(8), penalty);
            const Pack score = least(part_of(row_work, factor), Pack::of(lane_max - 1));
            const Pack is_better = batch_.is_open(r) & (best_score > score);
            best = choose(is_better, Pack::of(r), best);
            best_score = choose(is_better, score, best_score);
        }
        return best;
    }

    // Returns -1 if the row is empty.
    int best_column_in(int row, int lane) const {
        int best = -1, best_score = std::numeric_limits<int>::min();
        batch_.rows.for_each_in(row, [&](int j) {
            const int share = batch_.state[j][lane];
            if (share < 0) return;
            const int score = share * (top / Batch<Lanes>::whole_share) +
                              row_bonus * batch_.column_size[j][lane] -
                              batch_.reduced_cost[j][lane];
            if (score > best_score) best = j, best_score = score;
        });
        return best;
    }

private:
    static constexpr int top = CostScale::top;
    static constexpr float price_penalty = Branching<Lanes>::price_penalty;
    static constexpr int slack_floor = static_cast<int>(Branching<Lanes>::slack_floor * top),
                         row_bonus = static_cast<int>(Branching<Lanes>::row_bonus * top);

    Batch<Lanes>& batch_;
};

}  // namespace mlst
