// The LP that knows the backbone's spanning tree, and the steps that solve it roughly.
//
// x is the share of a column and y the use of an edge between two columns. The LP minimises the
// cost of x subject to
//   rows    x(S) - y(edges within S) >= 1      the tree meets each row S in a forest
//   count   y(all) >= need . x + parts - 1     it has an edge less than it has points
//   degree  y(edges at v) >= x(v)              for each far v
//   holds   y(e) <= x(v)                       for each end v of e.
// So a backbone pays for the overlap of adjacent neighbourhoods, which the rows alone do not see.
#pragma once

#include "cover/links.hpp"
#include "cover/prices.hpp"

namespace mlst {

template <class Lanes>
class ForestSteps {
public:
    Contraction<Lanes> graph;
    EdgeTable<Lanes> table;
    Links<Lanes> links;
    // Of the last `evaluate`: the multipliers' constant term, the columns' reduced costs before any
    // hold is taken off them, and what each link gains.
    int constant = 0;
    std::vector<int> reduced_cost, gain;

    explicit ForestSteps(const SharedSearch& shared)
        : graph(shared.adjacency),
          table(shared.incumbent.instance, shared.adjacency),
          instance_(shared.incumbent.instance),
          may_relay_alone_(shared.may_relay_alone) {
        for (auto* values : {&gain, &degree_sum_, &at_end_[0], &at_end_[1]})
            values->resize(table.gain.size());
        overlap_.resize(table.gain.size());
        use_push_.resize(table.gain.size());
        use_step_.resize(table.gain.size());
    }

    ForestMultipliers multipliers() const {
        return {prices_.trial.data(), degree_trial_.data(), count_trial_};
    }

    void begin(CoverNode& node, NodeBound& bound) {
        node.forest.degree_price.resize(instance_.size());
        node.forest.rescale(prices_.adopt(node, instance_, bound));
        graph.view(node, instance_.size());
        const int slots = prices_.column_slots;
        for (auto* values : {&reduced_cost, &degree_trial_, &last_move_, &at_column_})
            values->assign(slots, 0);
        cost_.assign(slots, dead_cost);
        degree_price_.assign(slots, 0);
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            cost_[j] = static_cast<int>(bound.scale(instance_.weight[node.vertex[j]]));
            if (has_degree_row(node, j))
                degree_price_[j] = node.forest.degree_price[node.vertex[j]];
            degree_trial_[j] = static_cast<int>(degree_price_[j] * top);
        });
        for (int j = 0; j < slots; ++j) node.share[j] = cost_[j] == dead_cost ? 0 : node.share[j];
        count_rows_and_columns(node);
        pace_ = lasting_pace_ = std::min(lasting_pace_ * 1.005f, 2.0f);
        choose_links(node);
    }

    // The node must hold the current iterate.
    void choose_links(const CoverNode& node) {
        round(node);
        table.price(node, graph, multipliers());
        links.select(node, graph, table, static_cast<Lane>(-link_margin * top));
        count_price_at_choice_ = node.forest.count_price;
        set_steps(node);
    }

    // Only links hold the count price down, so with too few of them it would run away.
    bool has_outgrown_links(const CoverNode& node) const {
        return node.forest.count_price > count_price_at_choice_ + most_drift;
    }

    void store(CoverNode& node) const {
        links.store(node);
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { node.forest.degree_price[node.vertex[j]] = degree_price_[j]; });
    }

    // False if a load has saturated.
    bool evaluate(CoverNode& node) {
        round(node);
        prices_.sum_prices(prices_.load.data(), graph.rows);
        prices_.sum_prices(overlap_.data(), links.links_of_row);
        const int count_trial = count_trial_;
        int highest = 0;
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j) {
            const int load = prices_.load[j];
            reduced_cost[j] = cost_[j] + count_trial * graph.need[j] + degree_trial_[j] - load;
            highest = std::max(highest, cost_[j] == dead_cost ? 0 : load);
        }
        MLST_INDEPENDENT
        for (int i = 0, end = links.slots; i < end; ++i)
            gain[i] = count_trial + degree_sum_[i] - overlap_[i];
        if (highest == lane_max) prices_.halve(node);
        return highest < lane_max;
    }

    void advance(CoverNode& node) {
        const int uses = move_uses();
        const int needs = move_shares(node);
        move_holds();
        const float shortfall =
            static_cast<float>(needs - uses) + static_cast<float>(graph.parts - 1) * whole_share;
        float& count_price = node.forest.count_price;
        count_price = prices_.within(count_price + count_step_ * shortfall, ForestIterate::most);

        prices_.sum_pushes(prices_.cover.data(), graph.columns, prices_.push.data());
        prices_.sum_pushes(uses_in_row_.data(), links.rows_of_link, use_push_.data());
        MLST_INDEPENDENT
        for (int r = 0, end = prices_.row_slots; r < end; ++r)
            prices_.cover[r] = static_cast<Lane>(prices_.cover[r] - uses_in_row_[r]);
        prices_.move(node, 1, mean_damping);
    }

private:
    static constexpr float top = Prices<Lanes>::top, whole_share = Prices<Lanes>::whole_share;
    static constexpr int dead_cost = 1 << 20;
    // Tuned on unit-disk and small-world graphs. Each step is divided by the number of entries
    // that it acts on.
    static constexpr float share_step = 24, use_step = 20, row_step = 0.22f, hold_step = 0.075f,
                           degree_step = 0.125f, count_step = 0.6f;
    static constexpr float extrapolation = 0.25f, mean_damping = 0.65f;
    // An edge is a link if it gains more than minus so many heaviest columns.
    static constexpr float link_margin = 0.025f, most_drift = 0.08f;
    // Shares that take back so much of their last move are swinging, and must slow down.
    static constexpr float swing = 0.35f;

    // Two numbers travel between links and columns as one, which halves the scattered accesses.
    static int pack(int push, int price) { return push * 65536 + price; }
    static float push_of(int packed) { return static_cast<float>(packed >> 16); }
    static int price_of(int packed) { return packed & 0xffff; }

    static Lane extrapolate(float before, float next) {
        return static_cast<Lane>((next + extrapolation * (next - before)) * whole_share + 0.5f);
    }

    bool has_degree_row(const CoverNode& node, int j) const {
        return graph.need[j] == 1 && !may_relay_alone_[node.vertex[j]];
    }

    void round(const CoverNode& node) {
        count_trial_ = static_cast<int>(node.forest.count_price * top);
        constant = prices_.round(node) + count_trial_ * (graph.parts - 1);
    }

    void count_rows_and_columns(const CoverNode& node) {
        ones_.resize(std::max(prices_.row_slots, prices_.column_slots), 1);
        row_size_.resize(prices_.row_slots);
        uses_in_row_.resize(prices_.row_slots);
        column_size_.resize(prices_.column_slots);
        fill_bits(all_rows_, node.columns.words, node.rows.lines);
        Lanes::sum_lines(column_size_.data(), graph.rows, all_rows_.data(), ones_.data());
        Lanes::sum_lines(row_size_.data(), graph.columns, node.live.data(), ones_.data());
    }

    void set_steps(const CoverNode& node) {
        link_count_.assign(prices_.column_slots, 0);
        for (int i = 0; i < links.count; ++i) {
            const int a = links.column[0][i], b = links.column[1][i];
            ++link_count_[a], ++link_count_[b];
            degree_sum_[i] = degree_trial_[a] + degree_trial_[b];
        }
        MLST_INDEPENDENT
        for (int i = 0, count = links.count, end = links.slots; i < end; ++i)
            use_step_[i] =
                (i < count ? use_step / top : 0.0f) / static_cast<float>(links.row_count[i] + 3);
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j)
            prices_.column_step[j] =
                share_step / top / static_cast<float>(column_size_[j] + link_count_[j] + 1);
        degree_step_.assign(prices_.column_slots, 0);
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            if (has_degree_row(node, j))
                degree_step_[j] =
                    degree_step / whole_share / static_cast<float>(link_count_[j] + 3);
        });
        std::fill_n(prices_.row_step.begin(), prices_.row_slots, 0.0f);
        for (int r = 0; r < node.rows.lines; ++r) {
            const int inside = count_bits(links.links_of_row[r], links.links_of_row.words);
            prices_.row_step[r] =
                row_step / whole_share / static_cast<float>(row_size_[r] + inside + 1);
        }
        count_step_ = count_step / whole_share /
                      static_cast<float>(links.count + node.columns.lines / 2 + 20);
    }

    // Returns the sum of the pushed uses, and leaves each column's uses and holds in `at_column_`.
    int move_uses() {
        float* __restrict use = links.use.data();
        const float pace = pace_;
        int total = 0;
        MLST_INDEPENDENT
        for (int i = 0, end = links.slots; i < end; ++i) {
            const int first = static_cast<int>(links.hold[0][i] * top),
                      second = static_cast<int>(links.hold[1][i] * top);
            const float next = prices_.within(
                use[i] + pace * use_step_[i] * static_cast<float>(gain[i] - first - second), 1);
            const Lane push = extrapolate(use[i], next);
            total += use_push_[i] = push;
            use[i] = next;
            at_end_[0][i] = pack(push, first), at_end_[1][i] = pack(push, second);
        }
        std::ranges::fill(at_column_, 0);
        // A sum that wraps around spoils a step, but no bound.
        auto* const sums = reinterpret_cast<unsigned*>(at_column_.data());
        for (int i = 0, end = links.count; i < end; ++i) {
            sums[links.column[0][i]] += at_end_[0][i];
            sums[links.column[1][i]] += at_end_[1][i];
        }
        return total;
    }

    // Also moves the degree prices. Returns the edges that the pushed shares need, and leaves each
    // column's push and degree price in `at_column_`.
    int move_shares(CoverNode& node) {
        float* __restrict share = node.share.data();
        const float pace = pace_;
        int needs = 0, along = 0, length = 0;
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j) {
            const float surplus = static_cast<float>(price_of(at_column_[j]) - reduced_cost[j]);
            const float next =
                prices_.within(share[j] + pace * prices_.column_step[j] * surplus, 1);
            const int move = static_cast<int>((next - share[j]) * 512);
            along += move * last_move_[j], length += move * move, last_move_[j] = move;
            const Lane push = prices_.push[j] = extrapolate(share[j], next);
            share[j] = next;
            needs += push * graph.need[j];
            degree_price_[j] = prices_.within(
                degree_price_[j] + degree_step_[j] * (push - push_of(at_column_[j])), 1);
            degree_trial_[j] = static_cast<int>(degree_price_[j] * top);
            at_column_[j] = pack(push, degree_trial_[j]);
        }
        if (static_cast<float>(along) < -swing * static_cast<float>(length)) {
            pace_ *= 0.85f;
            lasting_pace_ = std::max(lasting_pace_ * 0.98f, 0.05f);
        }
        return needs;
    }

    void move_holds() {
        for (int i = 0, end = links.count; i < end; ++i) {
            at_end_[0][i] = at_column_[links.column[0][i]];
            at_end_[1][i] = at_column_[links.column[1][i]];
        }
        MLST_INDEPENDENT
        for (int i = 0, end = links.slots; i < end; ++i) {
            for (int side = 0; side < 2; ++side) {
                const float excess = use_push_[i] - push_of(at_end_[side][i]);
                links.hold[side][i] = prices_.within(
                    links.hold[side][i] + hold_step / whole_share * excess, ForestIterate::most);
            }
            degree_sum_[i] = price_of(at_end_[0][i]) + price_of(at_end_[1][i]);
        }
    }

    const Instance& instance_;
    const Mask& may_relay_alone_;
    Prices<Lanes> prices_;
    float lasting_pace_ = 1, pace_ = 1;  // factors on the primal steps; the latter is this solve's
    float count_step_ = 0, count_price_at_choice_ = 0;
    int count_trial_ = 0;
    // By column:
    std::vector<int> cost_, degree_trial_, last_move_, link_count_, at_column_;
    std::vector<float> degree_price_, degree_step_;
    // By link:
    std::vector<int> degree_sum_;
    std::array<std::vector<int>, 2> at_end_;
    std::vector<Lane> overlap_, use_push_;
    std::vector<float> use_step_;

    std::vector<Lane> ones_, row_size_, column_size_, uses_in_row_;
    Bits all_rows_;
};

}  // namespace mlst
