// Plans with further wishes: the cheapest relays that are K-connected, that cover each other site
// D times, and that give each pair a route of at most S hops.
//
// Everything in this folder looks for plans of two relays or more. The caller tries single ones.
#pragma once

#include <atomic>
#include <mutex>

#include "core/budget.hpp"
#include "core/graph.hpp"

namespace mlst {

struct PlanProblem : Graph {
    std::vector<Weight> cost;
    Mask allowed, required;
    int connectivity = 1, coverage = 1;
    int max_hops = 0;  // 0 for no limit

    bool is_undecided(int v) const { return allowed[v] && !required[v]; }
    Weight cost_of(const Mask& relays) const {
        Weight total = 0;
        for (int v = 0; v < size(); ++v) total += relays[v] ? cost[v] : 0;
        return total;
    }
};

// A row that every plan meets: x(members) + factor * x(extras) >= need.
struct Demand {
    std::vector<int> members;
    int need = 1, factor = 0;
    std::array<int, 2> extras{-1, -1};  // -1 for none
};
using Demands = std::vector<Demand>;

// The best plan and the best bound, shared by every thread.
class PlanBoard {
public:
    PlanBoard(const PlanProblem& own, Mask first)
        : problem(own), relays_(std::move(first)), cost_(own.cost_of(relays_)) {}

    bool offer(const Mask& relays) {
        const Weight offered = problem.cost_of(relays);
        const std::lock_guard lock(mutex_);
        if (offered >= cost_) return false;
        relays_ = relays;
        cost_ = offered;
        return true;
    }
    // States that no plan is cheaper than this bound or the best plan, whichever is less.
    void tighten(Weight bound) {
        const std::lock_guard lock(mutex_);
        if (bound > bound_) bound_ = bound;
    }

    Weight cost() const { return cost_.load(std::memory_order_relaxed); }
    Weight bound() const { return std::min(bound_.load(std::memory_order_relaxed), cost()); }
    bool closed() const { return bound() >= cost(); }
    Mask relays() const {
        const std::lock_guard lock(mutex_);
        return relays_;
    }

    const PlanProblem& problem;

private:
    mutable std::mutex mutex_;
    Mask relays_;
    std::atomic<Weight> cost_, bound_{0};
};

}  // namespace mlst
