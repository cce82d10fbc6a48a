// Relays that are being changed, with what they cost and serve, and the large changes to them.
#pragma once

#include "core/index_set.hpp"
#include "core/random.hpp"
#include "worth/limit.hpp"

namespace mlst {

class Draft {
public:
    explicit Draft(const Market& market);

    const std::vector<int>& relays() const { return relays_.items(); }
    bool has(int v) const { return relays_.contains(v); }
    // The relays next to a relay.
    const std::vector<int>& near(int v) const { return near_[v]; }
    int heard(int v) const { return heard_[v]; }
    Weight cost() const { return cost_; }
    Weight worth() const { return worth_; }
    float gain(int v) const;
    float loss(int v) const;
    // Lets `gain` count the clients that only this relay serves, or ends that. Returns their worth.
    float set_aside(int v, bool is_aside);

    void add(int v);
    void drop(int v);
    void assign(std::span<const int> relays);

    // Adds the paths that serve the most for their length, while they fit. The relays are
    // connected. `lengths` are by site, and near the costs.
    void grow(const std::vector<float>& lengths, Weight most_cost, const Budget& budget);
    // Connects the other relays to this one by short paths, and drops those that none leads to.
    void join(int anchor, const std::vector<float>& lengths, const Budget& budget);
    // Drops the branches that serve the least for their cost, until the rest fit or must stay.
    void shed(int anchor, Weight most_cost, Random& random, const Budget& budget);
    // Drops this relay and those behind it in a random tree, unless one of them is required.
    void prune(int anchor, int v, Random& random);
    // Drops relays until none could go at no loss.
    void drop_spares();

private:
    struct Branch {
        int relay, parent;  // the latter is a position
        float loss;
        Weight cost;
        bool must_stay;
    };
    std::vector<Branch> branches(int anchor, Random& random) const;
    void drop_branch(const std::vector<Branch>& tree, std::size_t first);

    const Market& market_;
    IndexSet relays_;
    std::vector<std::vector<int>> near_;
    std::vector<int> heard_;   // the relays next to each vertex
    std::vector<float> open_;  // the worth of each client that is not served, and else zero
    Weight cost_ = 0, worth_ = 0;
};

}  // namespace mlst
