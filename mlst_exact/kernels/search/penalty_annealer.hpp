// Annealing on connected sets that need not dominate. A vertex that is left out costs a penalty,
// which rises while it stays out and fades otherwise. So relays can slide past each other, where
// in a dense graph hardly any single move keeps every vertex dominated.
#pragma once

#include "core/incumbent.hpp"
#include "core/index_set.hpp"
#include "core/random.hpp"
#include "core/rooted_tree.hpp"

namespace mlst {

class PenaltyAnnealer {
public:
    // It goes by these prices for the vertices, which lie near their weights.
    PenaltyAnnealer(Incumbent& incumbent, std::vector<float> prices, std::uint64_t seed);

    // One cooling, of so many moves for each relay. It offers each better backbone that it meets.
    void cool(int sweeps, const Budget& budget);

private:
    struct Choice {
        float merit;
        int vertex;
    };

    void enter(int v);
    void leave(int v);
    void attach(int v);
    float noise() { return temperature_ * gumbel_[random_.next() % gumbel_.size()]; }
    void consider(int v, Choice& best);
    template <class Fits>
    void consider_around(int centre, Choice& best, Fits fits);
    void exchange_edge(int v);
    void move(int v);
    void grow_towards(int v);
    void lay_path_to(int v);
    void fade(float share);

    Incumbent& incumbent_;
    const Instance& instance_;
    Random random_;
    RootedTree tree_;
    IndexSet relays_, left_out_;  // the former without the costless
    Mask inside_;
    std::vector<int> heard_;  // the relays in each closed neighbourhood
    // What is at stake is the penalty of a vertex that is left out, and zero for any other.
    std::vector<float> price_, penalty_, at_stake_, gumbel_;
    std::vector<int> linked_, unlinked_, dependants_;
    Weight cost_ = 0;
    float typical_ = 0, temperature_ = 0, faded_ = 0;
    std::int64_t moves_ = 0;
};

}  // namespace mlst
