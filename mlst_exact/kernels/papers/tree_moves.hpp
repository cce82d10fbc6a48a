// The moves that the papers' heuristics share. Each changes the tree at once and returns the
// change of score; `undo` takes the last one back.
#pragma once

#include <deque>

#include "core/budget.hpp"
#include "search/tree_exchange.hpp"

namespace mlst {

class TreeMoves : public TreeExchange {
public:
    using TreeExchange::TreeExchange;

    // Brüggemann and Radzik: a random edge out, and a random edge across the cut in.
    double random_exchange(Random& random);
    // Makes up to `most` exchanges that each gain a leaf (or lose one, for fewest leaves).
    int improving_exchanges(Random& random, int most, const Budget& budget);

    // Czaderna and Wala. Edges that moved within the last `tenure` moves are tabu.
    double one_change(Random& random, int tenure) {
        return best_reconnection(random, tenure, true);
    }
    double one_exchange(Random& random, int tenure) {
        return best_reconnection(random, tenure, false);
    }
    double k_change(Random& random);

    // Kardam et al.: IMPROVEMENT1, IMPROVEMENT2, and the mutation M1 of the memetic algorithm.
    void join_sibling_leaves();
    void relieve_branch_vertices(const Budget& budget);
    double reattach_leaf(Random& random);

    void undo();

private:
    struct Swap {
        Edge out, in;
    };
    double begin_move();
    void apply(const Swap& swap);
    std::vector<int> branches_at(int v) const;
    std::vector<int> tree_neighbours(int v) const;
    int random_vertex(Random& random, bool leaf) const;
    Edges edges_across(const Edge& out, bool from_first_end) const;
    double best_reconnection(Random& random, int tenure, bool from_first_end);

    std::vector<Swap> last_move_;
    std::deque<Swap> recent_;
};

}  // namespace mlst
