// Improves a backbone one window at a time: exactly with the tree DP, or by annealing, which suits
// wide graphs. The backbone drifts among equals. Any number of threads may run on one object.
#pragma once

#include "core/incumbent.hpp"
#include "core/random.hpp"
#include "search/window.hpp"

namespace mlst {

class WindowSearch {
public:
    explicit WindowSearch(Incumbent& incumbent);

    // Each vertex's share in an LP optimum. Ties then lean towards it, and most windows leave out
    // the vertices on which it agrees with the backbone, so that they can span far more.
    void guide(std::vector<float> shares);
    // Solves so many windows, each of about this estimated work. Returns their vertices' number.
    std::int64_t run(int count, double work, std::uint64_t seed, const Budget& budget);
    // The same by annealing, with about so many moves for each window.
    std::int64_t anneal(int count, double work, std::uint64_t seed, const Budget& budget);

private:
    std::vector<int> ball_of(int relays, Random& random);
    std::vector<int> choose(int size, float least_doubt, Random& random);
    void break_ties(Instance& part, const std::vector<int>& window, Random& random) const;
    Mask seen_in(const Instance& part, const std::vector<int>& window) const;
    void commit(const std::vector<int>& window, const Mask& chosen);
    void meet_incumbent();

    Incumbent& incumbent_;
    const Instance& instance_;
    std::mutex mutex_;
    WindowCutter cutter_;
    std::vector<int> movable_;
    std::vector<float> shares_;
    Mask backbone_, met_;
    Weight cost_ = most_weight;
    // For each way to choose, the number of vertices that has lately given the work wanted.
    std::array<double, 3> sizes_{40, 40, 40};
};

}  // namespace mlst
