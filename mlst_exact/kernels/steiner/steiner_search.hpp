// Best-first branch-and-cut on the reinforced Steiner LP. Any number of threads may advance it, and
// it keeps its place between calls. Every bound and fixing comes from dual_bound.hpp.
#pragma once

#include <list>

#include "steiner/node_solver.hpp"

namespace mlst {

// Whether its stated rows leave room for cuts.
bool fits_steiner(const Instance& instance);

struct SteinerStatus {
    bool root_is_done = false;
    int root_rounds = 0;
    double root_cost = 0;  // the root's bound on a backbone's weight, before rounding up
    std::int64_t nodes = 0, cuts = 0;
    double separation_seconds = 0;
};

class SteinerSearch {
public:
    SteinerSearch(Incumbent& incumbent, std::size_t memory_bytes, const ArcDominance& dominance,
                  PieceStore store = {});

    // Does one round of the root, or one other node. False if there was none to take.
    bool advance(const Budget& budget);
    // Advances until it would branch.
    void solve_root(const Budget& budget);
    SteinerStatus status();
    // What its records show. It must have been given a store, and no thread may be advancing it.
    Claim claim();

    // These speak of the root as it last stood, and are over the instance's vertices.
    std::vector<float> shares();
    Mask rounded();
    std::vector<Cut> priced_cuts();
    // What each backbone that beats the incumbent holds, and what it may hold.
    Box fix_by_reduced_costs();

private:
    struct Open {
        SteinerNode node;
        // Copies, which can be read while a thread has the node.
        Weight least_cost = 0;
        double priority = 0;
        bool is_taken = false;
    };
    using Place = std::list<Open>::iterator;

    Weight least_cost() const;
    Place take();
    std::vector<SteinerNode> work_on(SteinerNode node, NodeSolver& solver, const Budget& budget);
    std::vector<SteinerNode> anchored(SteinerNode node, int waiver) const;
    void remember_root(const SteinerNode& root, bool is_done);
    void put_back(Place place, std::vector<SteinerNode> nodes, std::unique_ptr<NodeSolver> solver);

    Incumbent& incumbent_;
    const ArcGraph graph_;
    const std::size_t memory_bytes_;
    PseudoCosts pseudo_costs_;
    std::unique_ptr<SteinerProof> proof_;
    std::mutex mutex_;
    std::list<Open> open_;
    std::vector<std::unique_ptr<NodeSolver>> idle_solvers_;
    SteinerStatus status_;
    Iterate root_iterate_;
    Box root_box_;
};

}  // namespace mlst
