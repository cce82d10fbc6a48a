// An elimination order, as the sequence of table joins that the dynamic program will run.
#pragma once

#include <limits>

#include "core/budget.hpp"
#include "core/graph.hpp"

namespace mlst {

constexpr int most_bag_vertices = 32;

// A table is the outcome of an earlier join (>= 0), that of one vertex, or the empty one.
constexpr int empty_table = -1;
constexpr int table_of_vertex(int v) { return -2 - v; }
constexpr int vertex_of_table(int table) { return -2 - table; }

struct Join {
    int left, right;
    int forgotten;  // the vertex that is eliminated after this join, or -1
};

struct Decomposition {
    std::vector<Join> joins;
    std::vector<int> slot;  // differs between any two vertices of a bag
    int width = 0;
    // An estimate of the pairs of states to combine. Infinite if no order fits the bag limit.
    double work = std::numeric_limits<double>::infinity();
};

// Gives up, with infinite work, once that passes `work_limit`.
Decomposition decomposition_for(const Instance& instance, const std::vector<int>& order,
                                double work_limit);

// The best of some randomised orders: greedy eliminations, and sweeps across the graph.
Decomposition find_decomposition(const Instance& instance, int trials, std::uint64_t seed,
                                 const Budget& budget);

}  // namespace mlst
