// Finds cut rows that a point violates, by flows that are searched backwards from their target.
//
// Targets are taken outwards from the root. Once a whole unit reaches one, it is as good a source
// as the root (Hao and Orlin's argument), so most searches end after a few vertices. On a dense
// graph no vertex has a whole unit. There the horizon of a search is its source, so it finds local
// cuts.
#pragma once

#include "core/budget.hpp"
#include "core/random.hpp"
#include "steiner/arc_graph.hpp"

namespace mlst {

class Separation {
public:
    explicit Separation(const ArcGraph& graph);

    // A search has its horizon after `reach` vertices. If the last call took more than `work`
    // steps, this one serves only a sample of the targets.
    std::vector<Row> violated(const std::vector<float>& value, int reach, double work,
                              const Budget& budget);
    // The share of the targets that the next call will serve.
    double sampled() const { return sampled_; }

private:
    struct Link {
        int tail, twin;  // the twin is the link of the opposite direction
        float room;
    };

    void build_support(const std::vector<float>& value);
    std::vector<int> outward_order();
    void serve(std::span<const int> targets, int t, int centre);
    int search(std::span<const int> targets);
    void shift(int link, float amount);
    void add_cut(int t, int reason);
    void add_nest(int centre);

    const ArcGraph& graph_;
    const std::vector<float>* value_ = nullptr;
    std::vector<std::vector<int>> groups_at_;
    std::vector<int> offsets_, link_of_arc_, came_by_, queue_;
    std::vector<Link> links_;
    std::vector<std::pair<int, float>> journal_;
    Mask is_source_, inside_;
    std::vector<Row> found_;
    Random random_{0};
    int reach_ = 0;
    double sampled_ = 1, work_ = 0;
};

}  // namespace mlst
