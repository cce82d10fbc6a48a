// Works on one node of the branch-and-cut: rounds of steps and cuts, and the choice of a branch.
#pragma once

#include <mutex>
#include <optional>

#include "core/incumbent.hpp"
#include "steiner/dual_bound.hpp"
#include "steiner/proof_log.hpp"
#include "steiner/separation.hpp"

namespace mlst {

struct SteinerNode {
    Iterate iterate;
    Box box;
    Weight least_cost = 0;  // of the backbones in the box that beat the incumbent
    double bound = 0;       // the same in costs, before rounding up
    double estimate = 0;    // of the LP's optimum
    int depth = 0, rounds = 0, quiet_rounds = 0, reach = 40;
    // The branch that made it: the vertex, and its share and the estimate in the parent.
    int branched = -1;
    float share_before = 0;
    double estimate_before = 0;
    // The dual ascent is tried in this round, and while it does not pay, after ever more of them.
    int ascends_at = 0, ascent_pause = 1;
    // Under a limit: whether the tree may still start anywhere, and whether it is solved as
    // thoroughly as the root, since the last branch has decided on that.
    bool is_adrift = false, is_like_root = true;
    Trail* trail = nullptr;  // if there is a proof
};

// How much a branch on each vertex has raised the LP, for each unit by which its share moved.
class PseudoCosts {
public:
    explicit PseudoCosts(int size) : records_(size) {}

    void record(int v, bool up, float share, double gain);
    // Nothing if it has not been tried both ways.
    std::optional<double> score(int v, float share) const;
    static double score_of(double down, double up);

private:
    struct Record {
        double sum = 0, count = 0;
    };
    mutable std::mutex mutex_;
    std::vector<std::array<Record, 2>> records_;
};

class NodeSolver {
public:
    NodeSolver(const ArcGraph& graph, Incumbent& incumbent, PseudoCosts& pseudo_costs,
               SteinerProof* proof);

    bool is_closed(const SteinerNode& node) const { return node.least_cost >= cutoff(); }
    // Decides the vertices that the box leaves no choice about, and closes it if it is empty.
    void propagate(SteinerNode& node);
    // Returns whether further rounds would gain little.
    bool round(SteinerNode& node, const Budget& budget);
    // A vertex, or -1 if the node has changed and needs another round.
    int choose_branch(SteinerNode& node, const Budget& budget);

    // The waiver of the client to branch on, in a node that is adrift; -1 if all are waived.
    int anchor(const SteinerNode& node) const;

    std::optional<SteinerLog> log;
    std::int64_t cuts = 0;
    double separation_seconds = 0;

private:
    Weight cutoff() const { return incumbent_.backbone_cost(); }
    void propagate_limit(SteinerNode& node);
    void close_arcs(Box& box) const;
    double room(const SteinerNode& node) const;
    int bound(SteinerNode& node);
    bool ascend(SteinerNode& node, const Budget& budget);
    int exchange_cuts(SteinerNode& node, const Budget& budget);
    std::vector<int> candidates(const SteinerNode& node) const;
    std::optional<double> probe(SteinerNode& node, int v, bool up, const Budget& budget);

    const ArcGraph& graph_;
    Incumbent& incumbent_;
    PseudoCosts& pseudo_costs_;
    const Costs costs_;
    FirstOrder steps_;
    DualBound dual_;
    Separation separation_;
    std::optional<Market> market_;
    std::vector<double>
        stakes_;  // under a limit: about the share of the worth that a vertex decides
    Random random_{0};
};

}  // namespace mlst
