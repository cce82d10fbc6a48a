// An instance whose clients need not all be served: the model of a budget and of a share.
//
// The sites come first. Each later vertex is a client, a forced leaf next to the sites that could
// serve it. An answer marks its relays and the clients that it waives, and both count in one of two
// sums: the weight, which is minimised, or the load, which is limited.
//   budget   a client weighs its worth, and a site's load is its cost
//   share    a site weighs its cost, and a client's load is its worth
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

struct Limit {
    static constexpr int digit_bits = 31;

    int sites;
    bool is_on_cost;
    // The loads and the capacity, in digits from the leading one on. That one alone is a
    // relaxation, which the searches go by. There are others only if 60 bits cannot hold the exact
    // figures.
    std::vector<std::vector<Weight>> loads;
    std::vector<Weight> capacities;

    Weight load(int v) const { return loads[0][v]; }
    Weight capacity() const { return capacities[0]; }
    bool allows(const Mask& answer) const;
};

bool admits_within_limit(const Instance& instance, const Mask& answer);

// Both questions as one: a plan beats the incumbent if it costs at most `most_cost` and serves at
// least `least_worth`.
class Market {
public:
    explicit Market(Incumbent& incumbent);

    bool is_client(int v) const { return v >= sites; }
    std::span<const int> links(int v) const { return instance.neighbours(v).first(links_[v]); }
    std::span<const int> clients(int v) const { return instance.neighbours(v).subspan(links_[v]); }
    Weight most_cost() const;
    Weight least_worth() const;
    // With the clients that these relays leave unserved.
    Mask answer_of(std::span<const int> relays) const;

    // Narrows the bounds to what a plan that beats the incumbent could be, if it waives only the
    // clients that it does not serve. False if there is no such plan.
    bool confine(Mask& lower, Mask& upper) const;

    Incumbent& incumbent;
    const Instance& instance;
    const Limit& limit;
    const int sites;
    std::vector<Weight> amount;  // a site's cost, or a client's worth
    Weight total_worth = 0;

private:
    bool confine_sites(const Mask& lower, Mask& upper) const;

    std::vector<int> links_;
};

}  // namespace mlst
