// Annealing on connected dominating sets, for large graphs. A move adds one vertex and removes
// those that it makes needless. A spanning tree of the backbone shows that it stays connected,
// and walks in that tree are capped, so the cost of a move does not grow with the graph.
#pragma once

#include "core/incumbent.hpp"
#include "core/random.hpp"
#include "core/rooted_tree.hpp"

namespace mlst {

class BackboneAnnealer {
public:
    BackboneAnnealer(Incumbent& incumbent, std::uint64_t seed);

    // From now on, moves are judged as if each vertex cost so many times its weight.
    void tilt(const std::vector<float>& factors);
    // Goes on from where the last call stopped. The temperature is in units of weight.
    void run(std::int64_t moves, double temperature, const Budget& budget);
    // Offers the present backbone, if it is better than the incumbent's.
    void publish();

private:
    struct Vertex {
        int dominators = 0, dominator_xor = 0;  // among its neighbours
        int dependants = 0;                     // outside vertices that it alone dominates
        float price = 0;
        bool inside = false, movable = false, served = true;

        bool depends() const { return dominators == 1 && !inside && served; }
    };

    bool needless(int v) const {
        return state_[v].inside && state_[v].movable && state_[v].dependants == 0;
    }
    void enter(int v);
    void leave(int v);
    void try_adding(int v, double temperature);
    bool try_removing(int v, int newcomer);
    bool bypass(int v, int from);
    void shuffle_tree_at(int v);
    template <class Visit>
    bool any_inside_neighbour(int v, Visit visit);

    Incumbent& incumbent_;
    const Instance& instance_;
    Random random_;
    RootedTree tree_;
    std::vector<Vertex> state_;
    std::vector<int> sweep_, candidates_, removed_;
    Weight cost_ = 0;
    int dependants_ = 0;  // of all vertices together
    std::int64_t moves_ = 0, published_at_ = 0;
};

}  // namespace mlst
