// The best relays and the best bound of one instance, shared by every thread that works on it.
#pragma once

#include <atomic>
#include <limits>
#include <map>
#include <mutex>
#include <string>
#include <tuple>

#include "core/budget.hpp"
#include "core/graph.hpp"
#include "core/threads.hpp"

namespace mlst {

struct Credit {
    int trees = 0, bounds = 0;
    double progress = 0;  // the logarithm of the factor by which they have shrunk the gap
};

class Incumbent {
public:
    using Event = std::tuple<double, Weight, Weight>;  // clock, value, bound
    static constexpr Weight no_value = std::numeric_limits<Weight>::min() / 4;

    explicit Incumbent(const Instance& instance);

    // Both return whether the offer was an improvement, which a set that misses a wish never is.
    // Without wishes, they throw unless it is feasible.
    bool offer_tree(Edges tree);
    bool offer_backbone(const Mask& backbone);
    // States that no tree is worth more than this bound or the best tree, whichever is greater.
    void tighten(Weight bound);
    void raise_cost_bound(Weight cost) { tighten(total_weight - cost); }

    Weight value() const { return value_.load(std::memory_order_relaxed); }
    Weight bound() const { return std::max(value(), bound_.load(std::memory_order_relaxed)); }
    Weight backbone_cost() const { return total_weight - value(); }
    Weight cost_bound() const { return total_weight - bound(); }
    bool closed() const { return value() >= bound(); }
    bool keeps_trees() const { return instance.spans() && !instance.has_wishes(); }
    // The one that was offered, or else one on the backbone.
    Edges tree() const;
    // Without wishes it holds all costless vertices.
    Mask backbone() const;
    std::vector<Event> trace() const;
    std::map<std::string, Credit> credits() const;
    // Those of the best tree and of the best bound.
    std::pair<std::string, std::string> authors() const;

    const Instance& instance;
    const Weight total_weight;

private:
    bool adopt(Weight worth, Mask backbone, Edges tree);
    Credit& record_improvement();

    mutable std::mutex mutex_;
    std::atomic<Weight> value_{no_value}, bound_{0};
    Mask backbone_;
    Edges tree_;
    std::vector<Event> trace_;
    std::map<std::string, Credit> credits_;
    std::pair<std::string, std::string> authors_;
};

}  // namespace mlst
