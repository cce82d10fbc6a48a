// Branch-and-cut for plans with further wishes, on all threads.
#pragma once

#include "plan/node.hpp"

namespace mlst {

class PlanSearch {
public:
    PlanSearch(Incumbent& incumbent, int threads, std::uint64_t seed);

    // Looks for plans that are cheaper than the target. Returns whether it has seen them all.
    bool refute(Weight target, const Budget& budget);
    std::int64_t nodes() const { return nodes_; }

private:
    class Worker;

    Incumbent& incumbent_;
    const int threads_;
    const std::uint64_t seed_;
    const Columns columns_;
    PlanNode root_;
    int root_stalls_ = 0;  // rounds of cuts that have hardly raised its bound
    std::atomic<std::int64_t> nodes_{0};
};

}  // namespace mlst
