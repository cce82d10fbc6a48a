// Local search among sets that are cheaper than the best plan, for one that meets every row. Rows
// that stay short gain weight. A set that meets all known rows is a plan, or else teaches new ones.
#pragma once

#include "core/index_set.hpp"
#include "plan/separation.hpp"

namespace mlst {

class RowSearch {
public:
    RowSearch(Incumbent& incumbent, std::uint64_t seed);

    void run(const Budget& budget);

private:
    struct Row : CoveringRow {
        int surplus = 0;
        std::int64_t weight = 1;
    };

    void restart();
    void add(CoveringRow row);
    void shift(int row, int change);
    void flip(int v);
    double merit(int v) const;
    template <class Vertices>
    int best_of(const Vertices& vertices, bool are_relays) const;
    bool drop_one();
    void drop_spare();
    void step();

    Incumbent& incumbent_;
    const Instance& instance_;
    Separator separator_;
    Random random_;
    const std::size_t lessons_;  // at a time
    std::vector<Row> rows_;
    std::vector<std::vector<int>> member_of_, extra_of_;
    // The weight of the rows that a vertex is a member of: of the short ones, and of those that
    // have nothing to spare.
    std::vector<std::int64_t> gain_, loss_;
    std::vector<std::int64_t> flipped_at_;
    IndexSet short_rows_{0}, removable_{0};
    Mask relays_;
    Weight cost_ = 0;
    std::int64_t steps_ = 0;
    std::size_t most_rows_ = 0;
};

}  // namespace mlst
