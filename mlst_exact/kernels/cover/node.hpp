// One subproblem of the cover search: the rows still to be hit and the columns still free,
// packed so that the matrix shrinks with depth.
//
// Every row is a set that each backbone meets: the boundary of a vertex set C whose closed
// neighbourhood is not the whole graph. Row v < n is that of C = {v}. Each component of the
// chosen set has its boundary among the rows, so a node without rows is a backbone.
#pragma once

#include "core/graph.hpp"
#include "cover/bits.hpp"

namespace mlst {

struct CoverNode {
    BitMatrix rows;     // over columns
    BitMatrix columns;  // over rows
    std::vector<int> row_id, vertex;
    Mask is_optional;  // for each row: a separated cut, which is dropped once it has no price
    // Dual and primal LP iterates, padded to whole words. A child starts from its parent's.
    std::vector<float> price, share;
    Bits live;    // over columns
    Bits packed;  // the vertices that have a column
    Bits chosen;  // vertices
    Weight spent = 0;
    float price_unit = 1;  // the weight that a price of one stands for
    int next_row_id = 0;
    int visits = 0, cut_rounds = 0;

    std::size_t bytes() const {
        return 8 * (rows.data.size() + columns.data.size() + rows.lines + columns.lines);
    }
};

// Weights become 16-bit costs as floor(weight * factor / 2^shift). Rounding down keeps bounds
// valid.
struct CostScale {
    static constexpr int top = 4096;
    int factor = 1, shift = 0;

    CostScale() = default;
    explicit CostScale(Weight heaviest) {
        while (heaviest >> shift > top) ++shift;
        factor = top / static_cast<int>(std::max<Weight>(heaviest >> shift, 1));
    }
    Weight operator()(Weight weight) const { return weight * factor >> shift; }
    Weight unscale_up(Weight cost) const { return ((cost << shift) + factor - 1) / factor; }
};

}  // namespace mlst
