// One thread's depth-first share of the cover search. Branching is binary: a column is chosen
// in a new node, and dies in the old one, which stays on the stack as the other branch.
#pragma once

#include "cover/endgame.hpp"
#include "cover/node_builder.hpp"
#include "cover/relaxation.hpp"
#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Worker {
public:
    explicit Worker(SharedSearch& shared)
        : shared_(shared),
          instance_(shared.incumbent.instance),
          proof_(shared.settings.proof),
          builder_(instance_, shared.adjacency, proof_),
          stack_(1) {}

    // The first worker starts from the root, and calls `start_helpers` once the search proves long.
    void run(bool first, const Start& start_helpers) {
        if (first) {
            builder_.build_root(stack_[0]);
            shared_.pool.give(std::move(stack_[0]));
        }
        for (at_root_ = first; shared_.pool.take(stack_[0]); at_root_ = false) {
            for (int base = 0, depth = 0; depth >= base;) {
                if (++nodes_ % 16 == 0 || stack_[depth].bytes() > 1 << 16) {
                    if (must_stop()) break;
                    if (first) lend_time_to_local_search();
                    if (first && nodes_ >= 128) start_helpers();
                }
                if (depth > base && shared_.pool.wants_work()) shared_.pool.give(stack_[base++]);
                depth += step(depth);
            }
            shared_.pool.finish_task();
        }
        shared_.nodes += nodes_;
    }

private:
    static constexpr int strengthened =
        -2;  // in place of a column: the node has new rows, so bound it again

    bool must_stop() {
        // A proof must be finished even when the bound is met.
        if (shared_.budget.expired() || (shared_.incumbent.closed() && !proof_) ||
            shared_.out_of_memory)
            shared_.pool.abandon();
        return shared_.pool.abandoned();
    }

    void lend_time_to_local_search() {
        if (!shared_.settings.local_search) return;
        const auto due = static_cast<std::int64_t>(8 * std::pow(static_cast<double>(nodes_), 0.75));
        shared_.settings.local_search->run(due - local_steps_, shared_.budget);
        local_steps_ = due;
    }

    Weight weight_of(const CoverNode& node, int column) const {
        return instance_.weight[node.vertex[column]];
    }

    // Works on the node at this depth, and returns the change of depth.
    int step(int depth) {
        CoverNode& node = stack_[depth];
        if (node.rows.lines == 0) offer(node);
        const Weight allowance =
            std::min(shared_.settings.target, shared_.incumbent.backbone_cost()) - 1 - node.spent;
        if (allowance < 0 || node.rows.lines == 0) {
            if (proof_) proof_->bound(node);
            return -1;
        }
        const int column = column_to_branch_on(node, allowance);
        if (column == strengthened) return 0;
        if (column < 0) return -1;
        clear_bit(node.live.data(), column);
        node.cut_rounds = 0;
        at_root_ = false;
        if (proof_) proof_->branch(node.vertex[column]);
        const Weight picks = (allowance - weight_of(node, column)) / shared_.lightest;
        if (picks <= 2 && refuted_by_endgame(node, column, picks)) return 0;
        if (depth + 1 == std::ssize(stack_)) {
            stack_bytes_ += node.bytes();
            if (stack_bytes_ * shared_.settings.threads > shared_.settings.memory_bytes)
                shared_.out_of_memory = true;
            stack_.emplace_back();
        }
        builder_.build_child(node, column, stack_[depth + 1]);
        return +1;
    }

    bool refuted_by_endgame(const CoverNode& node, int taken, Weight picks) {
        endgame_.weigh(node, is_priced_ ? relaxation_.multiplier.data() : nullptr);
        if (endgame_.coverable(node, taken, static_cast<int>(picks))) return false;
        if (proof_) proof_->few_picks();
        return true;
    }

    void offer(const CoverNode& node) {
        Mask backbone(instance_.size());
        for_each_bit(node.chosen.data(), shared_.adjacency.words,
                     [&](int v) { backbone[v] = true; });
        shared_.incumbent.offer_backbone(backbone);
    }

    // Bounds the node and drops the columns that cannot help. Returns -1 if that closes it.
    int column_to_branch_on(CoverNode& node, Weight allowance) {
        is_priced_ = false;
        const bool fresh = node.visits++ == 0;
        if (allowance < shared_.heaviest)
            drop_if(node, false, [&](int j) { return weight_of(node, j) > allowance; });
        const Weight picks = allowance / shared_.lightest;
        const bool few_picks = fresh && picks <= Endgame<Lanes>::most_picks;
        if (few_picks && picks <= 2 && refuted_by_endgame(node, -1, picks)) return -1;

        relaxation_.measure(node);
        const auto sizes = std::span(relaxation_.row_size).first(node.rows.lines);
        const int shortest = static_cast<int>(std::ranges::min_element(sizes) - sizes.begin());
        if (sizes[shortest] == 0 || (sizes[shortest] == 1 && !at_root_))
            return best_column_in(node, shortest);

        const auto [least, most] = at_root_ ? std::pair{60, 150}
                                   : fresh  ? std::pair{8, 35}
                                            : std::pair{10, 20};
        if (relaxation_.solve(node, instance_, allowance, least, most)) {
            if (proof_) proof_->bound(node, relaxation_.scale, relaxation_.multiplier.data());
            return -1;
        }
        if (relaxation_.bound < 0) return best_column_in(node, shortest);
        if (at_root_)
            // Columns dropped so far are in no backbone within the allowance, so that caps the
            // claim.
            shared_.incumbent.tighten(
                shared_.incumbent.total_weight -
                std::min(allowance + 1, relaxation_.scale.unscale_up(relaxation_.bound)));
        is_priced_ = true;
        const Weight slack = relaxation_.scale(allowance) - relaxation_.bound;
        drop_if(node, true, [&](int j) { return relaxation_.reduced_cost[j] > slack; });
        if (few_picks && picks > 2 && refuted_by_endgame(node, -1, picks)) return -1;
        if (added_cuts(node)) return strengthened;
        if (const int outlier = heavy_outlier(node); outlier >= 0) return outlier;
        return best_column_in(node, tightest_row(node, slack));
    }

    // Where separation seldom finds a cut, as on dense graphs, it is seldom tried.
    bool added_cuts(CoverNode& node) {
        if (node.cut_rounds >= (at_root_ ? 40 : 2) ||
            (!at_root_ && cut_yield_ < 0.2f && nodes_ % 64 != 0))
            return false;
        const bool found = builder_.separate(node, scratch_);
        cut_yield_ += (found - cut_yield_) / 32;
        if (found) std::swap(node, scratch_);
        return found;
    }

    template <class Test>
    void drop_if(CoverNode& node, bool by_multipliers, Test hopeless) {
        dropped_.clear();
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            if (!hopeless(j)) return;
            clear_bit(node.live.data(), j);
            if (proof_) dropped_.push_back(node.vertex[j]);
        });
        if (dropped_.empty()) return;
        proof_->drop(dropped_, node, relaxation_.scale,
                     by_multipliers ? relaxation_.multiplier.data() : nullptr);
    }

    // Light columns vanish in 16-bit costs beside a far heavier one, so that one is decided first.
    int heavy_outlier(const CoverNode& node) const {
        if (shared_.heaviest / CostScale::top < shared_.lightest) return -1;
        int heaviest = -1, light = 0, live = 0;
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            ++live;
            if (relaxation_.scale(weight_of(node, j)) == 0)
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
        const float per_slack = 1 / (static_cast<float>(slack) + 0.2f * CostScale::top);
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * node.rows.words; j < end; ++j) {
            const float left =
                std::min(std::max(1 - relaxation_.reduced_cost[j] * per_slack, 0.0f), 1.0f);
            work_[j] = static_cast<Lane>(1 + 255 * left * left * left);
        }
        Lanes::sum_lines(row_work_.data(), node.columns, node.live.data(), work_.data());
        int best = 0;
        float best_score = 1e30f;
        for (int r = 0; r < node.rows.lines; ++r) {
            const float score = row_work_[r] * (1 + 3 * node.price[r]);
            if (score < best_score) best = r, best_score = score;
        }
        return best;
    }

    // An empty row has none, and closes the node.
    int best_column_in(const CoverNode& node, int row) const {
        int best = -1;
        float best_score = 0;
        for_each_bit(node.rows[row], node.rows.words, [&](int j) {
            if (!has_bit(node.live.data(), j)) return;
            const float score = node.share[j] - relaxation_.reduced_cost[j] / float{CostScale::top};
            if (best < 0 || score > best_score) best = j, best_score = score;
        });
        if (best < 0 && proof_) proof_->empty_row(node.row_id[row]);
        return best;
    }

    SharedSearch& shared_;
    const Instance& instance_;
    ProofLog* const proof_;
    NodeBuilder<Lanes> builder_;
    Relaxation<Lanes> relaxation_;
    Endgame<Lanes> endgame_;
    std::deque<CoverNode> stack_;
    CoverNode scratch_;
    float cut_yield_ = 1;
    bool is_priced_ = false;  // the relaxation holds multipliers for the node in hand
    bool at_root_ = false;    // nothing is decided yet, so a bound holds for the whole problem
    std::vector<int> dropped_;
    std::vector<Lane> work_, row_work_;
    std::int64_t nodes_ = 0, local_steps_ = 0;
    std::size_t stack_bytes_ = 0;
};

}  // namespace mlst
