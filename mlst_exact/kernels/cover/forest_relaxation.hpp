// The Lagrangian bound of a node from the LP of forest_steps.hpp, evaluated in integers.
//
// Under any multipliers of the rows, the count and the degrees, an edge gains some amount. If that
// is positive, it is split between the edge's ends and taken off their reduced costs. The bound is
// the constant term plus the negative reduced costs. Any split is valid; the holds suggest one.
#pragma once

#include "cover/forest_steps.hpp"

namespace mlst {

template <class Lanes>
class ForestRelaxation {
public:
    static constexpr Effort at_root{300, 500, 0.6f}, first_visit{21, 99, 0.4f},
        later_visit{9, 150, 0.45f};

    ForestRelaxation(const SharedSearch& shared, NodeBound& bound)
        : budget_(shared.budget),
          bound_(bound),
          is_logged_(shared.proof.has_value()),
          steps_(shared) {}

    // Steps until the bound exceeds the allowance or seems unlikely to. Returns whether it does.
    bool solve(CoverNode& node, Weight allowance, Effort effort) {
        steps_.begin(node, bound_);
        const Weight limit = bound_.scale(allowance);
        Weight best = -1;
        bool is_unchecked = false;  // whether the best holds for the links alone
        for (int step = 0, chosen_at = 0;; ++step) {
            const bool is_sound = steps_.evaluate(node);
            if (step % steps_per_bound == 0) {
                if (const Weight value = is_sound ? split_gains() : -1; value > best)
                    best = value, is_unchecked = true, keep(node);
                const bool is_stale =
                    step - chosen_at >= steps_per_choice || steps_.has_outgrown_links(node);
                const bool ends = effort.is_spent(step, limit - best) || budget_.must_stop();
                if (ends || best > limit || is_stale) {
                    steps_.store(node);
                    if (is_unchecked) best = charge_other_edges(node);
                    is_unchecked = false;
                    if (ends || best > limit) return best > limit;
                    steps_.choose_links(node);
                    steps_.evaluate(node);
                    chosen_at = step;
                }
            }
            steps_.advance(node);
        }
    }

private:
    static constexpr int steps_per_bound = 3, steps_per_choice = 36;

    struct Split {
        int constant = 0;
        std::vector<int> reduced_cost;

        Weight value() const {
            int sum = constant;
            for (int cost : reduced_cost) sum += std::min(cost, 0);
            return sum;
        }
    };

    Weight split_gains() {
        const Links<Lanes>& links = steps_.links;
        first_part_.resize(links.slots), second_part_.resize(links.slots);
        MLST_INDEPENDENT
        for (int i = 0, end = links.slots; i < end; ++i) {
            const int gain = std::max(steps_.gain[i], 0);
            const int lead =
                static_cast<int>((links.hold[0][i] - links.hold[1][i]) * CostScale::top);
            first_part_[i] = std::min(std::max((gain + lead) / 2, 0), gain);
            second_part_[i] = gain - first_part_[i];
        }
        split_.constant = steps_.constant;
        split_.reduced_cost = steps_.reduced_cost;
        int* const cost = split_.reduced_cost.data();
        const int *const first = links.column[0].data(), *const second = links.column[1].data();
        for (int i = 0, end = links.count; i < end; ++i)
            cost[first[i]] -= first_part_[i], cost[second[i]] -= second_part_[i];
        // Evening out the two ends lets a positive reduced cost absorb a negative one.
        for (int i = 0, end = links.count; i < end; ++i) {
            const int move = std::min(
                std::max((cost[first[i]] - cost[second[i]]) / 2, -first_part_[i]), second_part_[i]);
            cost[first[i]] -= move, cost[second[i]] += move;
            first_part_[i] += move;
        }
        return split_.value();
    }

    void keep(const CoverNode& node) {
        const ForestMultipliers multipliers = steps_.multipliers();
        std::swap(split_, kept_);
        std::copy_n(multipliers.row, 64 * node.columns.words, bound_.multiplier.begin());
        kept_degree_.assign(multipliers.degree, multipliers.degree + 64 * node.rows.words);
        kept_count_ = multipliers.count;
        charged_ = steps_.links.considered;
        if (is_logged_) note_terms(node);
    }

    void note_terms(const CoverNode& node) {
        ForestTerms& terms = bound_.forest;
        bound_.is_forest = true;
        terms.count = kept_count_;
        terms.degrees.clear(), terms.splits.clear();
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            if (kept_degree_[j] > 0)
                terms.degrees.insert(terms.degrees.end(), {node.vertex[j], kept_degree_[j]});
        });
        for (int i = 0; i < steps_.links.count; ++i)
            note_split(steps_.links.edge[i], first_part_[i]);
    }

    void note_split(int edge, int part) {
        auto& splits = bound_.forest.splits;
        if (part > 0) splits.insert(splits.end(), {edge, part});
    }

    // Makes a true bound of the kept one: an edge that is no link may have come to gain.
    Weight charge_other_edges(const CoverNode& node) {
        EdgeTable<Lanes>& table = steps_.table;
        table.price(node, steps_.graph,
                    {bound_.multiplier.data(), kept_degree_.data(), kept_count_});
        table.find_gains_from(1, uncharged_);
        for (std::size_t w = 0; w < charged_.size(); ++w) uncharged_[w] &= ~charged_[w];
        std::vector<int>& cost = kept_.reduced_cost;
        table.for_each_useful(uncharged_, steps_.graph, [&](int e, int a, int b) {
            if (is_logged_ && cost[a] > cost[b]) note_split(e, table.gain[e]);
            cost[cost[a] > cost[b] ? a : b] -= table.gain[e];
        });
        for (std::size_t j = 0; j < cost.size(); ++j)
            bound_.reduced_cost[j] = static_cast<Lane>(std::clamp(cost[j], -lane_max, lane_max));
        return bound_.value = kept_.value();
    }

    const Budget& budget_;
    NodeBound& bound_;
    const bool is_logged_;
    ForestSteps<Lanes> steps_;
    Split split_, kept_;
    std::vector<int> first_part_, second_part_, kept_degree_;
    int kept_count_ = 0;
    Bits charged_, uncharged_;
};

}  // namespace mlst
