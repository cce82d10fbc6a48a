// Local search where the relays form long paths, which no exchange of single vertices can move. A
// move tears out a few neighbouring relays with the paths that led only to them, and joins up what
// is left by cheapest paths. So it holds the key-path and key-vertex moves of Steiner tree codes.
#pragma once

#include "core/floods.hpp"
#include "core/incumbent.hpp"
#include "core/index_set.hpp"
#include "core/random.hpp"

namespace mlst {

class PathSearch {
public:
    PathSearch(Incumbent& incumbent, std::uint64_t seed);

    // From now on, moves are judged as if each vertex cost so many times its weight.
    void tilt(const std::vector<float>& factors);
    // Goes on from where the last call stopped, or from the incumbent if another search has
    // improved that. The temperature is in units of weight.
    void run(std::int64_t moves, double temperature, const Budget& budget);

private:
    void adopt();
    void flip(int v);
    void drop_loose_ends(std::vector<int>& suspects);
    void tear_out(int first, int count);
    bool lay_path(int part, int served, double most);
    bool join_up(double most);
    void move(double temperature);

    Incumbent& incumbent_;
    const Instance& instance_;
    Random random_;
    Floods floods_;
    Mask inside_;
    IndexSet relays_, left_out_;          // the former without the costless
    std::vector<int> heard_, heard_xor_;  // the relays in each closed neighbourhood
    std::vector<int> gain_;               // the vertices there that are left out
    std::vector<float> price_;
    std::vector<int> flips_, border_, relieved_;
    // Of the search for one path: the vertices that it has met, and the one before each.
    std::vector<int> met_, before_;
    std::vector<std::pair<float, int>> front_;
    Weight cost_ = 0, best_seen_ = most_weight;
    double rise_ = 0;  // of the move in hand, in prices
    float greed_ = 0, noise_ = 0;
};

}  // namespace mlst
