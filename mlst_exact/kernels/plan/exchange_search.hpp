// Moves from plan to plan: adds a few vertices, and drops the relays that this makes spare. Only
// the hop limit needs a look at the whole graph, so it suits large networks.
#pragma once

#include "plan/connectivity.hpp"
#include "plan/routes.hpp"

namespace mlst {

class ExchangeSearch {
public:
    ExchangeSearch(Incumbent& incumbent, std::uint64_t seed);

    // Thins out a large plan. A backbone within it, unless that is empty, is the last to go.
    void construct(const Mask& plan, const Mask& backbone, const Budget& budget);
    void run(const Budget& budget);
    int sites() const { return instance_.size(); }

private:
    void adopt(const Mask& relays);
    int need(int v) const {
        return relays_[v] ? instance_.wishes.connectivity : instance_.coverage_of(v, relays_);
    }
    void flip(int v);
    void undo_to(std::size_t mark);
    bool try_drop(int v, const Mask& kept, const Budget* hop_check);
    void drop_with_trail(int v, const Mask& kept, const Budget* hop_check);
    void thin_out(const Mask& kept, const Budget& budget, bool checks_hops);
    bool is_padded_to_plan(const Mask& plan);
    bool try_add(int v);
    void exchange(const Budget& budget);

    Incumbent& incumbent_;
    const Instance& instance_;
    Connectivity connectivity_;
    Routes routes_;
    Random random_;
    Mask relays_, marked_;
    Mask settled_;            // all but the vertices that are being added
    std::vector<int> count_;  // of each vertex's neighbours that relay
    std::vector<int> flips_, nearby_, border_, trail_;
    Weight cost_ = most_weight, best_seen_ = most_weight;
};

}  // namespace mlst
