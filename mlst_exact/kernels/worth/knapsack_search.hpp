// Depth-first branch-and-bound under a limit, for the plans that are seldom hard to connect.
//
// With a price p(t) of at most its worth on each client, no plan serves more than the sum of
// worth(t) - p(t), plus a knapsack of sites that gain their clients' prices. The bound knows of
// connections only what `confine` shows. Floats propose the prices, and integers sum the bound.
#pragma once

#include <list>
#include <optional>

#include "worth/limit.hpp"

namespace mlst {

class KnapsackSearch {
public:
    struct Node {
        Mask lower, upper;
        std::vector<float> price;  // by client, as a share of its worth
        Weight bound;              // on the value of the plans in it that beat the incumbent
        int depth = 0;
        bool is_taken = false;
    };

    KnapsackSearch(Incumbent& incumbent, std::size_t memory_bytes);

    // Works until the budget ends or no node is left for this thread. Any number may do so
    // together. Returns the nodes that it has solved, or nothing if they have outgrown the memory.
    std::optional<std::int64_t> run(const Budget& budget);

private:
    const Market market_;
    const std::size_t most_open_;
    std::mutex mutex_;
    std::list<Node> open_;
};

}  // namespace mlst
