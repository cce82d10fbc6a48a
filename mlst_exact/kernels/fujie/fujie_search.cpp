#include "fujie/fujie_search.hpp"

#include <queue>

#include "fujie/spanning_tree_bound.hpp"

namespace mlst {
namespace {

class FujieSearch {
public:
    std::int64_t subproblems = 0;

    FujieSearch(Incumbent& incumbent, const Budget& budget, bool score_bounding_trees)
        : incumbent_(incumbent),
          instance_(incumbent.instance),
          budget_(budget),
          p1_(instance_),
          scores_(score_bounding_trees) {
        undecided_weight_.resize(p1_.order.size() + 1);
        for (std::size_t i = p1_.order.size(); i-- > 0;)
            undecided_weight_[i] = undecided_weight_[i + 1] + instance_.weight[p1_.order[i]];
    }

    void run(std::size_t queue_limit) {
        if (const auto bound = examine()) store(*bound, -1, false);
        while (!queue_.empty() && std::get<0>(queue_.top()) > incumbent_.value()) {
            incumbent_.tighten(std::get<0>(queue_.top()));
            if (budget_.must_stop()) return;
            const int node = std::get<2>(queue_.top());
            const int depth = std::get<1>(queue_.top());
            queue_.pop();
            restore(node, depth);
            if (stored_.size() >= queue_limit) {
                if (!search_depth_first()) return;
                continue;
            }
            for (bool is_leaf : {true, false}) {
                decide(depth + 1, is_leaf);
                if (const auto bound = examine()) store(*bound, node, is_leaf);
            }
        }
        incumbent_.tighten(incumbent_.value());
    }

private:
    struct Decision {
        int parent;
        bool is_leaf;
    };

    Weight rounded(double bound) const { return floor_to_weight(bound + p1_.tolerance()); }

    void store(double bound, int parent, bool is_leaf) {
        queue_.emplace(rounded(bound), depth_, static_cast<int>(stored_.size()));
        stored_.push_back({parent, is_leaf});
    }

    void undo_to(int depth) {
        for (; depth_ > depth; --depth_) p1_.set_leaf(p1_.order[depth_ - 1], false);
        depth_ = depth;
    }

    void decide(int depth, bool is_leaf) {
        undo_to(depth);
        p1_.set_leaf(p1_.order[depth - 1], is_leaf);
    }

    void restore(int node, int depth) {
        undo_to(depth);
        for (; depth > 0; node = stored_[node].parent)
            p1_.set_leaf(p1_.order[--depth], stored_[node].is_leaf);
    }

    // Explores everything below the present subproblem. False if the budget ends first.
    bool search_depth_first() {
        std::vector<std::pair<int, bool>> stack{{depth_ + 1, true}, {depth_ + 1, false}};
        const int poll_mask = instance_.targets.size() < 10000 ? 255 : 0;
        while (!stack.empty()) {
            if ((subproblems & poll_mask) == 0 && budget_.must_stop()) return false;
            decide(stack.back().first, stack.back().second);
            stack.pop_back();
            if (examine()) stack.insert(stack.end(), {{depth_ + 1, true}, {depth_ + 1, false}});
        }
        return true;
    }

    // The bound of the present subproblem, if it is still open.
    std::optional<double> examine() {
        ++subproblems;
        if (p1_.leaf_weight + undecided_weight_[depth_] <= incumbent_.value()) return std::nullopt;
        const auto bound = p1_.evaluate(depth_);
        if (!bound) return std::nullopt;
        if (p1_.leaf_weight > incumbent_.value()) {
            Mask backbone(instance_.size());
            for (int v = 0; v < instance_.size(); ++v) backbone[v] = !p1_.leaf[v];
            incumbent_.offer_backbone(backbone);
        }
        if (rounded(*bound) > incumbent_.value() && scores_) incumbent_.offer_tree(p1_.tree);
        const bool can_branch = depth_ < std::ssize(p1_.order);
        return can_branch && rounded(*bound) > incumbent_.value() ? bound : std::nullopt;
    }

    Incumbent& incumbent_;
    const Instance& instance_;
    const Budget& budget_;
    SpanningTreeBound p1_;
    const bool scores_;
    std::vector<Weight> undecided_weight_;
    std::vector<Decision> stored_;
    // Bound, depth and stored decision. By its fraction, a bound would put off the deep subproblems
    // that hold an optimum until all others that only match it had been expanded.
    std::priority_queue<std::tuple<Weight, int, int>> queue_;
    int depth_ = 0;
};

}  // namespace

double spanning_tree_bound(const Instance& instance) {
    SpanningTreeBound p1(instance);
    return p1.evaluate(0).value() + p1.tolerance();
}

Edges bounding_tree(const Instance& instance) {
    SpanningTreeBound p1(instance);
    return p1.evaluate(0) ? p1.tree : Edges{};
}

std::int64_t fujie_search(Incumbent& incumbent, const Budget& budget, bool score_bounding_trees,
                          std::size_t queue_limit) {
    FujieSearch search(incumbent, budget, score_bounding_trees);
    search.run(std::min<std::size_t>(queue_limit, std::numeric_limits<int>::max() - 2));
    return search.subproblems;
}

}  // namespace mlst
