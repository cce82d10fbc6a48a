// Local search on a connected set that is kept just cheaper than the best backbone. Vertices that
// stay undominated grow in urgency until a swap covers them. A step scans the set, so this is the
// search for small backbones.
#pragma once

#include "core/incumbent.hpp"
#include "core/index_set.hpp"
#include "core/random.hpp"

namespace mlst {

class SwapSearch {
public:
    SwapSearch(Incumbent& incumbent, std::uint64_t seed);

    // Goes on from where the last call stopped.
    void run(std::int64_t steps, const Budget& budget);

private:
    void add(int v);
    void remove(int v);
    void change_cover(int v, int change);
    int vertex_to_add();
    int vertex_to_remove(int newcomer);
    int mark_cut_vertices(int v, int depth);
    void raise_urgencies();
    bool preferable(int v, int other, double sign) const;

    Incumbent& incumbent_;
    const Instance& instance_;
    Random random_;
    IndexSet chosen_, undominated_;
    std::vector<int> cover_count_, cover_xor_, depth_;
    std::vector<std::vector<int>> chosen_neighbours_;
    // The score is the urgency that a vertex would cover if added, or uncover if removed.
    std::vector<std::int64_t> urgency_, score_, moved_at_, tabu_until_;
    std::vector<double> inverse_weight_;
    Mask is_cut_;
    Weight cost_ = 0;
    std::int64_t step_ = 0, total_urgency_ = 0, served_ = 0;
};

}  // namespace mlst
