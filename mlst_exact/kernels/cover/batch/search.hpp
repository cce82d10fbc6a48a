// Searches below one node, the frame, sixteen nodes at a time.
//
// It adds no row to the frame's, so it knows less of connectivity than the worker does. A node that
// has hit them all is handed back.
#pragma once

#include "cover/batch/branching.hpp"
#include "cover/batch/forest.hpp"
#include "cover/batch/rows.hpp"

namespace mlst {

template <class Lanes, class Bound>
class BatchSearch final : public BatchedSearch {
public:
    explicit BatchSearch(const SharedSearch& shared)
        : instance_(shared.incumbent.instance),
          is_forced_(shared.settings.work_before_batches == 0),
          bound_(shared, batch_) {}

    int open_nodes() const override { return static_cast<int>(open_.size()); }
    std::size_t bytes() const override { return open_.size() * batch_.state.size() * sizeof(Lane); }

    bool adopt(const CoverNode& frame, CostScale scale) override {
        if (!suits(frame, scale)) return false;
        frame_ = &frame, scale_ = scale;
        batch_.frame(frame, instance_, scale);
        bound_.frame(frame);
        unused_.resize(nodes_.size());
        std::iota(unused_.begin(), unused_.end(), 0);
        open_.assign(1, make_node());
        Node& root = nodes_[open_[0]];
        root.spent = frame.spent, root.rounds = 0;
        batch_.describe(frame, root.state);
        bound_.describe(frame, root.state);
        return true;
    }

    int step(Weight cutoff) override {
        const int count = std::min(open_nodes(), Pack::lanes);
        Ids ids;
        WidePack limit;
        for (int lane = 0; lane < Pack::lanes; ++lane) {
            // Spare lanes repeat a node.
            ids[lane] = open_[open_nodes() - count + std::min(lane, count - 1)];
            const Weight allowance = cutoff - 1 - nodes_[ids[lane]].spent;
            limit.set(lane, allowance < 0 ? -most_limit
                                          : static_cast<int>(
                                                std::min<Weight>(scale_(allowance), most_limit)));
        }
        open_.resize(open_nodes() - count);
        load(ids);
        bound_.solve(limit);
        Pack row{};
        Ids column;
        if (holds_anywhere(batch_.slack > Pack::of(-1))) row = branching_.tightest_rows();
        for (int lane = 0; lane < count; ++lane)
            column[lane] = batch_.slack[lane] < 0 ? closed
                           : row[lane] < 0        ? covered
                                                  : branching_.best_column_in(row[lane], lane);
        store(ids, count, column);
        for (int lane = 0; lane < count; ++lane) {
            const int id = ids[lane];
            if (column[lane] == covered) covers_.push_back(as_subproblem(id));
            if (column[lane] < 0)
                unused_.push_back(id);
            else if (needs_more_steps(batch_.slack[lane], ++nodes_[id].rounds))
                open_.push_back(id);
            else
                branch(id, column[lane]);
        }
        return count;
    }

    std::optional<Subproblem> take_cover() override {
        if (covers_.empty()) return std::nullopt;
        Subproblem cover = std::move(covers_.back());
        covers_.pop_back();
        return cover;
    }

    Subproblem take_oldest() override {
        const int oldest = open_.front();
        open_.erase(open_.begin());
        unused_.push_back(oldest);
        return as_subproblem(oldest);
    }

private:
    using Ids = std::array<int, Pack::lanes>;
    // A larger frame outgrows the cache, and its deep nodes have too little in common.
    static constexpr int most_lines = 1000;
    static_assert(most_lines < SparseLines<Lanes>::most_positions);
    // In place of a column.
    static constexpr int closed = -1, covered = -2;
    // Far above any bound, with room for the excesses that are added to it.
    static constexpr int most_limit = 1 << 30;
    static constexpr Lane gone = Batch<Lanes>::gone, chosen = Batch<Lanes>::chosen;

    struct Node {
        LaneState state;
        Weight spent = 0;
        int rounds = 0;
    };

    // The scale stays that of the frame, so light columns would never come to count. And a dense
    // frame is sooner done by the endgame.
    bool suits(const CoverNode& frame, CostScale scale) const {
        if (std::max(frame.rows.lines, frame.columns.lines) > most_lines) return false;
        if (is_forced_) return true;
        int light = 0, live = 0, nonzeros = 0;
        for_each_bit(frame.live.data(), frame.rows.words, [&](int j) {
            ++live, light += scale(instance_.weight[frame.vertex[j]]) < CostScale::top / 64;
            nonzeros += count_bits(frame.columns[j], frame.columns.words);
        });
        return 4 * light <= live && 100 * nonzeros <= 23 * live * frame.rows.lines;
    }

    // Much slack means a large subtree, which repays a careful branching, or prices that are far
    // off.
    static bool needs_more_steps(int slack, int rounds) {
        return Bound::is_hopeful(slack, rounds) ||
               slack > CostScale::top + rounds * CostScale::top / 4;
    }

    int make_node() {
        if (unused_.empty()) {
            nodes_.emplace_back();
            return static_cast<int>(nodes_.size()) - 1;
        }
        const int id = unused_.back();
        unused_.pop_back();
        return id;
    }

    void load(const Ids& ids) {
        const Pack* from[Pack::lanes];
        for (int lane = 0; lane < Pack::lanes; ++lane)
            from[lane] = nodes_[ids[lane]].state.packs.data();
        Pack* square = batch_.state.data();
        for (std::size_t p = 0, end = batch_.state.size() / Pack::lanes; p < end;
             ++p, square += Pack::lanes) {
            Pack own[Pack::lanes];
            for (int lane = 0; lane < Pack::lanes; ++lane) own[lane] = from[lane][p];
            transpose(own, square);
        }
    }

    void store(const Ids& ids, int count, const Ids& column) {
        Pack* to[Pack::lanes];
        int lanes[Pack::lanes], kept = 0;
        for (int lane = 0; lane < count; ++lane)
            if (column[lane] != closed)
                to[kept] = nodes_[ids[lane]].state.packs.data(), lanes[kept++] = lane;
        const Pack* square = batch_.state.data();
        for (std::size_t p = 0, end = batch_.state.size() / Pack::lanes; kept && p < end;
             ++p, square += Pack::lanes) {
            Pack own[Pack::lanes];
            transpose(square, own);
            for (int k = 0; k < kept; ++k) to[k][p] = own[lanes[k]];
        }
    }

    void branch(int without, int column) {
        const int with = make_node();
        nodes_[without].rounds = 0;
        Node& child = nodes_[with] = nodes_[without];
        nodes_[without].state[column] = gone;
        child.state[column] = chosen;
        child.spent += instance_.weight[frame_->vertex[column]];
        batch_.columns.for_each_in(column,
                                   [&](int r) { child.state[batch_.first_row + r] = gone; });
        bound_.choose_column(child.state, column);
        open_.insert(open_.end(), {without, with});
    }

    Subproblem as_subproblem(int id) {
        Subproblem fates = frame_->as_subproblem(instance_.size());
        for_each_bit(frame_->live.data(), frame_->rows.words, [&](int j) {
            const Lane share = nodes_[id].state[j];
            if (share < 0)
                fates[frame_->vertex[j]] = share == chosen ? Fate::chosen : Fate::refuted;
        });
        return fates;
    }

    const Instance& instance_;
    const bool is_forced_;
    const CoverNode* frame_ = nullptr;
    CostScale scale_;
    Batch<Lanes> batch_;
    Bound bound_;
    BatchBranching<Lanes> branching_{batch_};
    std::vector<Node> nodes_;
    std::vector<int> open_, unused_;
    std::vector<Subproblem> covers_;
};

// Batches write no proof, and know of no further rows.
template <class Lanes>
std::unique_ptr<BatchedSearch> batches_for(const SharedSearch& shared) {
    constexpr std::size_t most_forest_edges = 12000;
    if (shared.proof || shared.incumbent.instance.has_wishes() ||
        !shared.settings.work_before_batches)
        return nullptr;
    if (shared.settings.relaxation != Relaxation::forest)
        return std::make_unique<BatchSearch<Lanes, BatchRows<Lanes>>>(shared);
    if (shared.incumbent.instance.targets.size() / 2 > most_forest_edges) return nullptr;
    return std::make_unique<BatchSearch<Lanes, BatchForest<Lanes>>>(shared);
}

}  // namespace mlst
