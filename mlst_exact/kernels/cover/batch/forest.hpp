// The LP of forest_steps.hpp for a batch, in 16 bits, and the exact bound of forest_relaxation.hpp.
#pragma once

#include "cover/batch/forest_frame.hpp"

namespace mlst {

template <class Lanes>
class BatchForest : public ForestFrame<Lanes> {
    using Frame = ForestFrame<Lanes>;
    using Frame::batch_, Frame::edges_, Frame::own_row_, Frame::other_rows_, Frame::at_;

public:
    using Frame::Frame;

    // Whether a node that has not been closed should have another round of steps.
    static bool is_hopeful(int slack, int rounds) { return slack < (7 - rounds) * top / 15; }

    // Steps from the batch's state, and leaves the last iterate there, without the columns that
    // cannot help.
    void solve(const WidePack& limit) {
        batch_.begin();
        load_columns();
        choose_links();
        set_steps();
        for (int step = 0; step < steps; ++step) {
            move_uses(step > 0);
            if (const int left = steps - 1 - step; left < 2)
                for (int j : batch_.active_columns) columns_[j].earlier[left] = columns_[j].share;
            move_shares();
            batch_.move_prices(Pack::of(lane_max), mean_damping);
            price_ends();
        }
        finish_holds();
        evaluate(limit);
        adapt_pace();
        store();
    }

private:
    static constexpr int top = CostScale::top, whole_share = Batch<Lanes>::whole_share;
    // Tuned on geometric graphs.
    static constexpr int steps = 12;
    static constexpr float share_step = 17, use_step = 20, row_step = 0.22f, degree_step = 0.125f,
                           count_step = 0.33f, extrapolation = 0.35f, mean_damping = 0.65f;

    // What the edges read and write of a column.
    struct End {
        Pack price;  // the degree price less that of its own row
        Pack uses, holds;
    };
    struct Column {
        Pack share, step, degree_price, degree_step;
        Pack earlier[2];  // shares, the later first
    };
    struct Usable {
        Pack where, first_part, second_part;
    };

    Pack& count_price() { return batch_.state[at_.count_price]; }
    Pack need(int j) const { return batch_.state[at_.needs + j]; }
    Pack is_far(int j) const { return batch_.is_live(j) & (need(j) > Pack{}); }
    // The edge's use, and its two holds.
    Pack* iterate(int e) { return &batch_.state[at_.edges + 3 * e]; }

    [[gnu::always_inline]] Pack gain(int e) {
        return count_price() + ends_[edges_[e].first].price + ends_[edges_[e].second].price -
               other_rows_.sum(e, batch_.price.data());
    }

    void load_columns() {
        ends_.resize(own_row_.size()), columns_.resize(own_row_.size());
        Pack least_need{};
        for (int j : batch_.active_columns) {
            columns_[j].share = greatest(batch_.state[j], Pack{});
            columns_[j].degree_price = is_far(j) & batch_.state[at_.degree_prices + j];
            ends_[j].uses = ends_[j].holds = Pack{};
            least_need = least(least_need, need(j));
        }
        // Its product with a need must fit a lane.
        most_count_price_ = quotient(4 * top, Pack::of(2) - least_need);
        count_price() = least(count_price(), most_count_price_);
        price_ends();
    }

    void price_ends() {
        for (int j : batch_.active_columns)
            ends_[j].price = columns_[j].degree_price - batch_.price[own_row_[j]];
    }

    // Leaves the numbers of links where `move_uses` leaves their uses.
    void choose_links() {
        usable_.clear(), links_.resize(edges_.size()), by_usable_.resize(edges_.size()),
            link_step_.resize(edges_.size());
        link_count_ = 0;
        const Pack least_gain = Pack::of(-top / 40);
        Pack total{};
        for (int e = 0; e < std::ssize(edges_); ++e) {
            const int a = edges_[e].first, b = edges_[e].second;
            const Pack shared_parts = batch_.state[at_.labels + a] & batch_.state[at_.labels + b];
            const Pack where = batch_.is_live(a) & batch_.is_live(b) & (shared_parts == Pack{});
            if (!holds_anywhere(where)) continue;
            by_usable_[usable_.size()].where = where;
            usable_.push_back(e);
            Pack* const own = iterate(e);
            const Pack is_link = where & ((own[0] > Pack{}) | (gain(e) > least_gain));
            for (int k = 0; k < 3; ++k) own[k] = own[k] & is_link;
            if (!holds_anywhere(is_link)) continue;
            total = total - is_link;
            ends_[a].uses = ends_[a].uses - is_link, ends_[b].uses = ends_[b].uses - is_link;
            other_rows_.subtract(e, is_link, batch_.other_cover.data());
            link_step_[link_count_] =
                where & Pack::of(as_fraction(pace_ * use_step * whole_share / top /
                                             (other_rows_.length(e) + 5)));
            links_[link_count_++] = e;
        }
        const int columns = static_cast<int>(batch_.active_columns.size());
        count_step_ = quotient(count_step * 32768 * 4 * top / whole_share,
                               total + Pack::of(columns / 2 + 20));
    }

    void set_steps() {
        const Pack one = Pack::of(1);
        std::vector<Pack>& inside = batch_.other_cover;
        for (int j : batch_.active_columns) {
            const Pack links = std::exchange(ends_[j].uses, Pack{});
            inside[own_row_[j]] = inside[own_row_[j]] + links;
            columns_[j].step =
                batch_.is_live(j) & quotient(pace_ * share_step * 32768 * whole_share / top,
                                             batch_.column_size[j] + links + one + one);
            columns_[j].degree_step =
                is_far(j) & quotient(degree_step * 32768 * top / whole_share, links + Pack::of(3));
        }
        for (int r : batch_.active_rows) {
            const Pack size = batch_.row_size[r] + std::exchange(inside[r], Pack{}) + one + one;
            batch_.row_step[r] =
                batch_.is_open(r) & quotient(row_step * 32768 * top / whole_share, size);
        }
    }

    static Pack hold_step() { return Pack::of(as_fraction(0.075f * top / whole_share)); }

    // A hold rises with the edge's push at once, and falls with its end's in the next step.
    void move_uses(bool has_pushes) {
        const Pack beyond = Pack::of(as_fraction(extrapolation)), step = hold_step();
        const Pack fall = has_pushes ? step : Pack{}, count = count_price();
        End* const ends = ends_.data();
        const Pack *const push = batch_.push.data(), *const price = batch_.price.data();
        Pack *const other_cover = batch_.other_cover.data(), *const iterates = iterate(0);
        const auto* const edges = edges_.data();
        const Pack* const link_step = link_step_.data();
        const int* const links = links_.data();
        const auto rows = other_rows_.view();
        for (int i = 0, end = link_count_; i < end; ++i) {
            const int e = links[i], a = edges[e].first, b = edges[e].second;
            Pack* const own = iterates + 3 * e;
            const Pack first = greatest(own[1] - part_of(push[a], fall), Pack{}),
                       second = greatest(own[2] - part_of(push[b], fall), Pack{});
            const Pack surplus =
                count + ends[a].price + ends[b].price - rows.sum(e, price) - first - second;
            const Pack next =
                within(own[0] + part_of(surplus, link_step[i]), Pack::of(whole_share));
            const Pack pushed = next + part_of(next - own[0], beyond), rise = part_of(pushed, step);
            own[0] = next, own[1] = first + rise, own[2] = second + rise;
            ends[a].uses = ends[a].uses + pushed, ends[a].holds = ends[a].holds + first;
            ends[b].uses = ends[b].uses + pushed, ends[b].holds = ends[b].holds + second;
            rows.subtract(e, pushed, other_cover);
        }
    }

    void finish_holds() {
        for (int e : std::span(links_).first(link_count_)) {
            Pack* const own = iterate(e);
            own[1] = within(own[1] - part_of(batch_.push[edges_[e].first], hold_step()),
                            Pack::of(2 * top));
            own[2] = within(own[2] - part_of(batch_.push[edges_[e].second], hold_step()),
                            Pack::of(2 * top));
        }
    }

    // Before the load, and any part of a gain, is taken off.
    [[gnu::always_inline]] Pack charge(int j, Pack count) const {
        return Pack::of(batch_.cost[j]) + count * need(j) + ends_[j].price;
    }

    // Also moves the degree prices and the count price.
    void move_shares() {
        const Pack beyond = Pack::of(as_fraction(extrapolation)), count = count_price();
        // In quarters, so that the sum has room.
        Pack shortfall =
            least(batch_.state[at_.parts] - Pack::of(1), Pack::of(127)) * Pack::of(whole_share / 4);
        for (int j : batch_.active_columns) {
            Column& column = columns_[j];
            End& end = ends_[j];
            const Pack surplus =
                batch_.columns.sum(j, batch_.price.data()) + end.holds - charge(j, count);
            const Pack next =
                within(column.share + part_of(surplus, column.step), Pack::of(whole_share));
            const Pack push = next + part_of(next - column.share, beyond),
                       unlinked = push - end.uses;
            column.share = next, batch_.push[j] = push;
            column.degree_price =
                within(column.degree_price + part_of(unlinked, column.degree_step), Pack::of(top));
            batch_.other_cover[own_row_[j]] = batch_.other_cover[own_row_[j]] + unlinked;
            shortfall = shortfall + part_of((push + push) * need(j) - end.uses,
                                            Pack::of(as_fraction(1 / 8.0f)));
            end.uses = end.holds = Pack{};
        }
        count_price() = within(count + part_of(shortfall, count_step_), most_count_price_);
    }

    // A sum that saturates is understated, and so proves nothing.
    void evaluate(const WidePack& limit) {
        Pack* const reduced_cost = batch_.reduced_cost.data();
        Pack is_unsound{};
        for (int j : batch_.active_columns) {
            const Pack load = batch_.is_live(j) & batch_.columns.sum(j, batch_.price.data());
            is_unsound = is_unsound | (load == Pack::of(lane_max));
            reduced_cost[j] = batch_.is_live(j) & (charge(j, count_price()) - load);
        }
        int gaining = 0;
        for (int i = 0; i < std::ssize(usable_); ++i) {
            const int e = usable_[i], a = edges_[e].first, b = edges_[e].second;
            const Pack whole = by_usable_[i].where & greatest(gain(e), Pack{});
            if (!holds_anywhere(whole > Pack{})) continue;
            const Pack first = within((whole + iterate(e)[1] - iterate(e)[2]) >> 1, whole);
            reduced_cost[a] = reduced_cost[a] - first,
            reduced_cost[b] = reduced_cost[b] - (whole - first);
            by_usable_[gaining].first_part = first, by_usable_[gaining].second_part = whole - first;
            usable_[gaining++] = e;
        }
        for (int j : batch_.active_columns)
            is_unsound = is_unsound | (reduced_cost[j] == Pack::of(-lane_max - 1));
        // Evening out the two ends lets a positive reduced cost absorb a negative one.
        for (int round = 0; round < 3; ++round) {
            for (int i = 0; i < gaining; ++i) {
                Pack &first = reduced_cost[edges_[usable_[i]].first],
                     &second = reduced_cost[edges_[usable_[i]].second];
                Usable& split = by_usable_[i];
                const Pack move = least(greatest((first - second) >> 1, Pack{} - split.first_part),
                                        split.second_part);
                first = first - move, second = second + move;
                split.first_part = split.first_part + move,
                split.second_part = split.second_part - move;
            }
        }
        WidePack left =
            limit - batch_.total_price -
            WidePack::of(count_price()) * WidePack::of(batch_.state[at_.parts] - Pack::of(1));
        for (int j : batch_.active_columns)
            left = left + WidePack::of(greatest(Pack{} - reduced_cost[j], Pack{}));
        batch_.slack = choose(is_unsound, Pack::of(lane_max), left.saturated());
    }

    // Shares that take back much of their last move are swinging, and must slow down.
    void adapt_pace() {
        Pack progress{}, turning{};
        for (int j : batch_.active_columns) {
            const Column& column = columns_[j];
            const Pack last = column.share - column.earlier[0],
                       before = column.earlier[0] - column.earlier[1];
            progress = progress + magnitude(last + before),
            turning = turning + magnitude(last - before);
        }
        const int swinging = count_lanes(part_of(turning, Pack::of(as_fraction(0.7f))) > progress);
        pace_ = std::clamp(pace_ * (1.002f - 0.002f * swinging), 0.05f, 1.5f);
    }

    void store() {
        batch_.store_prices();
        for (int j : batch_.active_columns) {
            const Pack stays = unless(batch_.reduced_cost[j] > batch_.slack, batch_.is_live(j));
            Pack& share = batch_.state[j];
            share = choose(stays, columns_[j].share, least(share, Pack::of(Batch<Lanes>::gone)));
            batch_.state[at_.degree_prices + j] = columns_[j].degree_price;
        }
    }

    std::vector<End> ends_;
    std::vector<Column> columns_;
    std::vector<int> usable_, links_;  // edges that some node may use, and those that we step on
    int link_count_ = 0;
    std::vector<Usable> by_usable_;
    std::vector<Pack> link_step_;  // by link
    float pace_ = 1;               // a factor on the primal steps
    Pack count_step_{}, most_count_price_{};
};

}  // namespace mlst
