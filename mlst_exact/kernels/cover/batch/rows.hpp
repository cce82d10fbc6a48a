// The steps of row_relaxation.hpp for a batch, in 16 bits. The bound is again exact.
#pragma once

#include "cover/batch/batch.hpp"

namespace mlst {

template <class Lanes>
class BatchRows {
public:
    BatchRows(const SharedSearch&, Batch<Lanes>& batch) : batch_(batch) {}

    // Whether a node that has not been closed should have another round of steps.
    static bool is_hopeful(int slack, int rounds) { return rounds == 1 && slack < top / 10; }

    void frame(const CoverNode&) {}
    void describe(const CoverNode&, LaneState&) const {}
    void choose_column(LaneState&, int) const {}

    // Steps from the batch's state, and leaves the last iterate there, without the columns that
    // cannot help.
    void solve(const WidePack& limit) {
        prepare();
        pace_ = std::min(pace_ * 1.002f, 1.0f);
        Pack slack = Pack::of(lane_max), gain = Pack::of(as_fraction(pace_)), before = slack,
             rise{};
        for (int step = 0;; ++step) {
            const Pack now = evaluate(limit);
            // The steps back off when the bound swings.
            if (step > 2) {
                const Pack swings =
                    (slack > Pack::of(-1)) & (now - before > greatest(rise, Pack::of(top / 5)));
                gain = choose(swings, part_of(gain, Pack::of(as_fraction(0.8f))), gain);
                pace_ = std::max(pace_ * (1 - 0.001f * count_lanes(swings)), 0.05f);
            }
            rise = greatest(now - before, part_of(rise, Pack::of(as_fraction(0.75f))));
            before = now;
            move_shares(now, slack > now);
            slack = least(slack, now);
            if (step >= steps || !holds_anywhere(slack > Pack::of(-1))) break;
            batch_.move_prices(gain, mean_damping);
        }
        batch_.slack = slack;
        batch_.store_prices();
        for (int i = 0; int j : batch_.active_columns) {
            const Column& column = columns_[i++];
            Pack& share = batch_.state[j];
            share =
                choose(is_live(column), column.share, least(share, Pack::of(Batch<Lanes>::gone)));
        }
    }

private:
    static constexpr int top = CostScale::top, whole_share = Batch<Lanes>::whole_share;
    // Tuned on random graphs.
    static constexpr int steps = 10;
    static constexpr float primal_step = 24, dual_step = 0.6f, extrapolation = 0.6f,
                           mean_damping = 0.75f;

    struct Column {
        Pack cost;  // a dead column costs more than any load
        Pack share, step, excess;
    };

    static Pack is_live(const Column& column) { return Pack::of(lane_max) > column.cost; }

    void prepare() {
        const Pack one = Pack::of(1);
        batch_.begin();
        columns_.resize(std::max(columns_.size(), batch_.active_columns.size()));
        for (int i = 0; int j : batch_.active_columns) {
            Column& column = columns_[i++];
            column.cost = choose(batch_.is_live(j), Pack::of(batch_.cost[j]), Pack::of(lane_max));
            column.share = greatest(batch_.state[j], Pack{});
            column.step =
                quotient(primal_step * 32768 * whole_share / top, batch_.column_size[j] + one);
        }
        for (int r : batch_.active_rows)
            batch_.row_step[r] = batch_.is_open(r) & quotient(dual_step * 32768 * top / whole_share,
                                                              batch_.row_size[r] + one);
    }

    // The limit less the bound. A load that saturates is understated, and so proves nothing.
    Pack evaluate(const WidePack& limit) {
        WidePack left = limit - batch_.total_price;
        Pack highest{};
        const Pack* const price = batch_.price.data();
        for (Column* column = columns_.data(); int j : batch_.active_columns) {
            const Pack excess = batch_.columns.sum(j, price) - column->cost;
            column++->excess = excess;
            highest = greatest(highest, excess);
            left = left + WidePack::of(greatest(excess, Pack{}));
        }
        return choose(highest > Pack::of(lane_max - 2 * top), Pack::of(lane_max), left.saturated());
    }

    // A column dies at any step at which its reduced cost exceeds the slack.
    void move_shares(Pack slack, Pack is_best) {
        const Pack beyond = Pack::of(as_fraction(extrapolation));
        Pack *const push = batch_.push.data(), *const best_reduced_cost =
                                                   batch_.reduced_cost.data();
        for (Column* column = columns_.data(); int j : batch_.active_columns) {
            const Pack reduced_cost = Pack{} - column->excess;
            best_reduced_cost[j] = choose(is_best, reduced_cost, best_reduced_cost[j]);
            column->cost = greatest(column->cost, (reduced_cost > slack) & Pack::of(lane_max));
            const Pack moved = column->share + part_of(column->excess, column->step);
            const Pack next = is_live(*column) & within(moved, Pack::of(whole_share));
            push[j] = next + part_of(next - column->share, beyond);
            column++->share = next;
        }
    }

    Batch<Lanes>& batch_;
    std::vector<Column> columns_;  // the active ones
    float pace_ = 0.5f;            // a factor on the dual step
};

}  // namespace mlst
