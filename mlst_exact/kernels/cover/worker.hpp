// One thread's depth-first share of the cover search. Branching is binary: a column is chosen
// in a new node, and dies in the old one, which stays on the stack as the other branch. One
// node of the stack may be a frame, which stands for the open nodes of the batches.
#pragma once

#include "cover/branching.hpp"
#include "cover/dominance.hpp"
#include "cover/endgame.hpp"
#include "cover/forest_trial.hpp"
#include "cover/orbits.hpp"

namespace mlst {

template <class Lanes>
class Worker {
public:
    Worker(SharedSearch& shared, std::unique_ptr<BatchedSearch> batches)
        : shared_(shared),
          instance_(shared.incumbent.instance),
          proof_(shared.proof ? std::make_unique<ProofLog>(*shared.proof) : nullptr),
          builder_(shared, proof_.get()),
          rows_(instance_, bound_),
          branching_(shared, bound_),
          dominance_(instance_, shared.adjacency),
          orbits_(shared.settings.automorphisms),
          endgame_(shared.budget),
          batches_(std::move(batches)),
          stack_(1) {
        if (instance_.has_wishes()) wishes_ = std::make_unique<Separator>(instance_, 0);
        if (instance_.routes) oracle_.emplace(instance_, *instance_.routes, 0);
        if (shared.settings.relaxation == Relaxation::forest) forest_.emplace(shared, bound_);
    }

    // The first worker starts from the root, and calls `start_helpers` once the search proves long.
    void run(bool first, const Start& start_helpers) {
        if (first) give_roots();
        at_root_ = first && shared_.settings.subproblems.empty();
        for (; shared_.pool.take(stack_[0]); at_root_ = false) {
            if (proof_) proof_->take(stack_[0]);
            for (int base = 0, depth = 0; depth >= base;) {
                if (work_ >= next_poll_ || stack_[depth].bytes() > 1 << 16) {
                    next_poll_ = work_ + 16;
                    if (first) lead(start_helpers);
                    if (must_stop()) {
                        for (; base <= depth; ++base) leave_open(base);
                        break;
                    }
                }
                if (shared_.pool.wants_work()) share_work(base, depth);
                depth += depth == frame_depth_ ? step_in_batches(depth) : step(depth);
            }
            if (proof_) proof_->flush();
            shared_.pool.finish_task();
        }
        shared_.nodes += nodes_, shared_.batched_nodes += batched_nodes_;
    }

private:
    // In place of a column: the node has new rows, so bound it again.
    static constexpr int strengthened = -2;
    static constexpr int row_nodes_per_forest_node = 16, nodes_to_fill_batches = 32,
                         lessons_at_once = 8;

    // With so few picks left, neither dominance nor the forest pays, and a proof may just say so.
    static constexpr int last_picks = 3;
    static constexpr Effort before_long_endgame{25, 26, 0.35f};

    // A step that seldom finds anything, as on dense graphs, is seldom tried.
    struct Yield {
        float rate = 1;

        bool is_due(std::int64_t nodes) const { return rate >= 0.2f || nodes % 64 == 0; }
        bool record(bool found) {
            rate += (found - rate) / 32;
            return found;
        }
    };

    void give_roots() {
        std::vector<CoverNode> roots;
        if (proof_) proof_->start();
        for (const Subproblem& fates : shared_.settings.subproblems)
            roots.push_back(builder_.root_of(fates));
        if (roots.empty()) roots.push_back(builder_.root());
        for (CoverNode& root : roots) {
            orbits_.start(root);
            if (proof_) proof_->give_root(root);
            shared_.pool.give(std::move(root));
        }
    }

    // Gives away the oldest open node, unless that leaves too little.
    void share_work(int& base, int depth) {
        if (base == frame_depth_) {
            if (batches_->open_nodes() > nodes_to_fill_batches)
                shared_.pool.give(builder_.root_of(batches_->take_oldest()));
        } else if (base < depth) {
            if (proof_) proof_->give(stack_[base]);
            shared_.pool.give(stack_[base++]);
        }
    }

    void leave_open(int depth) {
        if (depth != frame_depth_) return shared_.leave_open(stack_[depth]);
        while (auto cover = batches_->take_cover()) shared_.leave_open(std::move(*cover));
        while (batches_->open_nodes()) shared_.leave_open(batches_->take_oldest());
        frame_depth_ = -1;
    }

    // The duties of the first worker.
    void lead(const Start& start_helpers) {
        if (work_ >= 128) start_helpers();
        lend_time_to_local_search();
        const std::int64_t edges = std::ssize(instance_.targets) / 2;
        // The trial costs about as much as these nodes.
        if (shared_.relaxation != Relaxation::undecided ||
            work_ < 60 + 50 * edges / instance_.size())
            return;
        const bool pays =
            fits_forest(instance_) && forest_pays<Lanes>(shared_, batches_ != nullptr);
        shared_.relaxation = pays ? Relaxation::forest : Relaxation::rows;
        if (pays) shared_.pool.abandon();
    }

    bool must_stop() {
        const bool is_overtaken = wishes_ && shared_.incumbent.cost_bound() >= cutoff();
        if (shared_.budget.must_stop() || shared_.incumbent.closed() || shared_.out_of_memory ||
            is_overtaken)
            shared_.pool.abandon();
        return shared_.pool.abandoned();
    }

    // A step costs about a fifteenth of a row node. The share falls as a proof goes on. But a
    // search for a mere bound is either short beside the proof to come or a sign that none will,
    // and then a better tree is worth as much.
    void lend_time_to_local_search() {
        if (!shared_.settings.local_search) return;
        auto due = static_cast<std::int64_t>(8 * std::pow(static_cast<double>(work_), 0.75));
        if (shared_.settings.target < shared_.incumbent.backbone_cost())
            due = std::max(due, 8 * (work_ - 2000));
        shared_.settings.local_search->run(due - local_steps_, shared_.budget);
        local_steps_ = due;
    }

    Weight weight_of(const CoverNode& node, int column) const {
        return instance_.weight[node.vertex[column]];
    }

    // Works on the node at this depth, and returns the change of depth.
    int step(int depth) {
        ++nodes_, work_ += forest_ ? row_nodes_per_forest_node : 1;
        CoverNode& node = stack_[depth];
        if (node.rows.lines == 0) offer(node);
        const Weight allowance = cutoff() - 1 - node.spent;
        if (allowance < 0 || node.rows.lines == 0) {
            if (proof_) proof_->too_dear({}, node, nullptr);
            return -1;
        }
        const int column = column_to_branch_on(node, allowance);
        if (column == strengthened) return 0;
        if (column < 0) return -1;
        if (went_to_batches(node, allowance)) {
            frame_depth_ = depth, at_root_ = false;
            return 0;
        }
        clear_bit(node.live.data(), column);
        node.cut_rounds = 0;
        at_root_ = false;
        if (proof_) proof_->branch(node.vertex[column]);
        const Weight picks = shared_.picks_within(allowance - weight_of(node, column));
        if (picks <= 2 && refuted_by_endgame(node, column, picks)) return 0;
        CoverNode& child = place_below(depth);
        builder_.build_child(node, column, child);
        orbits_.branch(node, node.vertex[column], child);
        return +1;
    }

    // With few picks the endgame does the work, and batches have none.
    bool went_to_batches(const CoverNode& node, Weight allowance) {
        const Weight least_picks = forest_ ? 4 : 6;
        return batches_ && frame_depth_ < 0 && batch_trial_.is_due(work_) && is_priced_ &&
               node.spent > 0 && node.symmetries.empty() &&
               shared_.picks_within(allowance) >= least_picks &&
               batches_->adopt(node, bound_.scale);
    }

    // As `step`, at the frame. The batches hand back their covers, and all nodes once they fail.
    int step_in_batches(int depth) {
        const bool has_failed =
            batch_trial_.has_failed() ||
            2 * batches_->bytes() * shared_.settings.threads > shared_.settings.memory_bytes;
        std::optional<Subproblem> fates = batches_->take_cover();
        if (fates) {
            batch_trial_.count_cover();
        } else if (batches_->open_nodes() == 0) {
            if (has_failed) batch_trial_.postpone(work_);
            frame_depth_ = -1;
            return -1;
        } else if (has_failed) {
            fates = batches_->take_oldest();
        } else {
            const int count = batches_->step(cutoff());
            batch_trial_.count_nodes(count);
            nodes_ += count, batched_nodes_ += count, work_ += forest_ ? count : (count + 3) / 4;
            return 0;
        }
        place_below(depth) = builder_.root_of(*fates);
        return +1;
    }

    CoverNode& place_below(int depth) {
        if (depth + 1 == std::ssize(stack_)) {
            stack_bytes_ += stack_[depth].bytes();
            if (stack_bytes_ * shared_.settings.threads > shared_.settings.memory_bytes)
                shared_.out_of_memory = true;
            stack_.emplace_back();
        }
        return stack_[depth + 1];
    }

    Weight cutoff() const {
        return std::min(shared_.settings.target, shared_.incumbent.backbone_cost());
    }

    // A long endgame at the root would leave the other threads idle.
    int endgame_picks() const {
        return proof_ || wishes_ || forest_ || at_root_ ? last_picks : Endgame<Lanes>::most_picks;
    }

    bool refuted_by_endgame(const CoverNode& node, int taken, Weight picks) {
        endgame_.weigh(node, is_priced_ ? bound_.multiplier.data() : nullptr);
        const bool is_coverable = endgame_.coverable(node, taken, static_cast<int>(picks));
        work_ += endgame_.take_work();
        if (is_coverable) return false;
        if (proof_) proof_->few_picks();
        return true;
    }

    // A backbone that misses a wish gets new rows instead.
    void offer(CoverNode& node) {
        Mask backbone(instance_.size());
        for_each_bit(node.chosen.data(), shared_.adjacency.words,
                     [&](int v) { backbone[v] = true; });
        Mask usable = backbone;
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { usable[node.vertex[j]] = true; });
        std::vector<std::vector<int>> missed;
        if (wishes_) missed = wishes_->sets_missed_by(backbone, usable);
        std::vector<RouteRow> lessons;
        if (oracle_ && missed.empty()) {
            for (const Fault& fault : oracle_->faults(backbone, lessons_at_once))
                lessons.push_back(oracle_->row_for(fault, backbone, instance_.allowed(), {}));
            if (shared_.settings.lessons->add(lessons)) shared_.pool.abandon();
        }
        if (missed.empty() && lessons.empty())
            shared_.incumbent.offer_backbone(backbone);
        else if (builder_.strengthen(node, missed, lessons, scratch_))
            std::swap(node, scratch_);
    }

    // Bounds the node and drops the columns that cannot help. Returns -1 if that closes it.
    int column_to_branch_on(CoverNode& node, Weight allowance) {
        is_priced_ = false;
        const bool fresh = node.visits++ == 0;
        if (allowance < shared_.heaviest)
            drop_if(node, false, [&](int j) { return weight_of(node, j) > allowance; });
        const Weight picks = shared_.picks_within(allowance);
        const bool few_picks = fresh && picks <= endgame_picks();
        if (few_picks && picks <= 2 && refuted_by_endgame(node, -1, picks)) return -1;

        // These exchanges may lose a further property.
        if (!wishes_ && picks > last_picks && dominance_yield_.is_due(nodes_))
            dominance_yield_.record(dominance_.drop_replaceable(node, proof_.get()));

        rows_.measure(node);
        const auto sizes = std::span(rows_.row_size).first(node.rows.lines);
        const int shortest = static_cast<int>(std::ranges::min_element(sizes) - sizes.begin());
        if (sizes[shortest] == 0 || (sizes[shortest] == 1 && !at_root_))
            return best_column_in(node, shortest);

        const bool is_cold = std::exchange(node.is_cold, false);
        const auto solve = [&](auto& relaxation) {
            if (at_root_ || is_cold) return relaxation.solve(node, allowance, relaxation.at_root);
            if (few_picks && picks > last_picks)
                return relaxation.solve(node, allowance, before_long_endgame);
            return relaxation.solve(node, allowance,
                                    fresh ? relaxation.first_visit : relaxation.later_visit);
        };
        if (forest_ && (at_root_ || picks > last_picks) ? solve(*forest_) : solve(rows_)) {
            if (proof_) proof_->too_dear({}, node, &bound_);
            return -1;
        }
        if (bound_.value < 0) return best_column_in(node, shortest);
        // Columns dropped so far are in no backbone within the allowance, so that caps the claim.
        // A proof can show only what a finished search has.
        if (at_root_ && !proof_)
            shared_.incumbent.raise_cost_bound(
                std::min(allowance + 1, bound_.scale.unscale_up(bound_.value)));
        is_priced_ = true;
        if (batches_) batch_trial_.count_prices(node, bound_, instance_.size());
        const Weight slack = bound_.scale(allowance) - bound_.value;
        drop_if(node, true, [&](int j) { return bound_.reduced_cost[j] > slack; });
        if (few_picks && picks > 2 && refuted_by_endgame(node, -1, picks)) return -1;
        if (added_cuts(node)) return strengthened;
        if (const int outlier = branching_.heavy_outlier(node); outlier >= 0) return outlier;
        return best_column_in(node, branching_.tightest_row(node, slack));
    }

    bool added_cuts(CoverNode& node) {
        if (node.cut_rounds >= (at_root_ ? 40 : 2) || !(at_root_ || cut_yield_.is_due(nodes_)))
            return false;
        if (!cut_yield_.record(builder_.separate(node, scratch_))) return false;
        std::swap(node, scratch_);
        return true;
    }

    template <class Test>
    void drop_if(CoverNode& node, bool by_multipliers, Test hopeless) {
        dropped_.clear();
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            if (!hopeless(j)) return;
            clear_bit(node.live.data(), j);
            if (proof_) dropped_.push_back(node.vertex[j]);
        });
        if (!dropped_.empty()) proof_->too_dear(dropped_, node, by_multipliers ? &bound_ : nullptr);
    }

    // An empty row has none, and closes the node.
    int best_column_in(const CoverNode& node, int row) const {
        const int best = branching_.best_column_in(node, row);
        if (best < 0 && proof_) proof_->empty_row(node.row_id[row]);
        return best;
    }

    SharedSearch& shared_;
    const Instance& instance_;
    const std::unique_ptr<ProofLog> proof_;
    NodeBuilder<Lanes> builder_;
    NodeBound bound_;
    RowRelaxation<Lanes> rows_;
    std::optional<ForestRelaxation<Lanes>> forest_;
    Branching<Lanes> branching_;
    Dominance<Lanes> dominance_;
    Orbits<Lanes> orbits_;
    Endgame<Lanes> endgame_;
    std::unique_ptr<BatchedSearch> batches_;
    BatchTrial batch_trial_{shared_.settings.work_before_batches.value_or(0)};
    int frame_depth_ = -1;  // of the node that the batches have
    std::deque<CoverNode> stack_;
    CoverNode scratch_;
    std::unique_ptr<Separator> wishes_;
    std::optional<RouteOracle> oracle_;
    Yield cut_yield_, dominance_yield_;
    bool is_priced_ = false;  // the bound holds multipliers for the node in hand
    bool at_root_ = false;    // nothing is decided yet, so a bound holds for the whole problem
    std::vector<int> dropped_;
    std::int64_t nodes_ = 0, batched_nodes_ = 0, local_steps_ = 0;
    std::int64_t work_ = 0, next_poll_ = 15;  // in row nodes that were bounded one by one
    std::size_t stack_bytes_ = 0;
};

}  // namespace mlst
