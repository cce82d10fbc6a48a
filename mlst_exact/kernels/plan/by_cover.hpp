// Where the cheapest plan costs little more than the cheapest backbone, the cover search is the
// faster way to it. It lists backbones, and gets the wishes as further rows.
#pragma once

#include "cover/cover_search.hpp"
#include "plan/problem.hpp"

namespace mlst {

class PlanByCover {
public:
    PlanByCover(PlanBoard& board, int threads, std::uint64_t seed);

    // The cover search takes in every vertex that costs nothing, and its rows need one relay each.
    // Under a limit of two hops, the backbones say next to nothing.
    static bool suits(const PlanProblem& problem);
    // As in PlanSearch.
    bool refute(Weight target, const Budget& budget);
    std::int64_t nodes() const { return nodes_; }

private:
    class Rows;

    PlanBoard& board_;
    const int threads_;
    const std::uint64_t seed_;
    const Weight required_cost_;
    Instance instance_;
    Relaxation relaxation_ = Relaxation::undecided;
    std::atomic<std::int64_t> nodes_{0};
};

}  // namespace mlst
