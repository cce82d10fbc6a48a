// A node seen as a graph in which each component of the chosen set is one point, a "part". A vertex
// is "far" if it is neither in nor beside a part.
#pragma once

#include "cover/flood.hpp"
#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Contraction {
public:
    int parts = 0;
    std::vector<int> column_of;  // -1 unless the vertex is live
    // For each column, one less the number of parts beside it: the edges that it adds to a spanning
    // tree beyond those to parts. Zero if it is dead.
    std::vector<int> need;
    // The node's matrix, in which the row of a far vertex also holds that vertex.
    BitMatrix rows, columns;
    Bits far_rows;

    explicit Contraction(const BitMatrix& adjacency) : flood_(adjacency) {}

    void view(const CoverNode& node, int size) {
        column_of.assign(size, -1);
        need.assign(64 * node.rows.words, 0);
        beside_.assign(64 * node.rows.words, 0);
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { column_of[node.vertex[j]] = j, need[j] = 1; });
        parts = 0;
        unseen_ = node.chosen;
        flood_.for_each_component(unseen_, [&] {
            const Word part = parts < 64 ? Word{1} << parts : 0;
            for_each_bit(flood_.boundary.data(), words_for(size), [&](int v) {
                if (const int j = column_of[v]; j >= 0) --need[j], beside_[j] |= part;
            });
            ++parts;
            return true;
        });
        rows = node.rows;
        columns = node.columns;
        far_rows.assign(node.columns.words, 0);
        for (int r = 0; r < node.rows.lines && node.row_id[r] < size; ++r) {
            if (has_bit(node.chosen.data(), node.row_id[r])) continue;
            set_bit(far_rows.data(), r);
            if (const int j = column_of[node.row_id[r]]; j >= 0)
                set_bit(rows[r], j), set_bit(columns[j], r);
        }
    }

    // A spanning tree can take its edges at the parts first, and then has no use for an edge
    // between two neighbours of one part. To miss such an edge only weakens the bound.
    bool is_redundant(int column, int other) const { return beside_[column] & beside_[other]; }
    Word parts_beside(int column) const { return beside_[column]; }

private:
    Flood<Lanes> flood_;
    Bits unseen_, beside_;  // the latter has a bit for each of the first 64 parts
};

}  // namespace mlst
