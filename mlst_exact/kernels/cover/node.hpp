// One subproblem of the cover search: the rows still to be hit and the columns still free,
// packed so that the matrix shrinks with depth.
//
// Every row is a set that each backbone meets: the boundary of a vertex set C that has a served or
// a chosen vertex both in it and beyond that boundary. Row v < n is that of a served v. Each
// component of the chosen set has its boundary among the rows, so a node without rows is a
// backbone.
#pragma once

#include <list>

#include "core/bits.hpp"
#include "core/proof_records.hpp"
#include "cover/subproblem.hpp"

namespace mlst {

using ProofPlace = std::list<Pieces>::iterator;

struct Link {
    int edge;
    float use;
    std::array<float, 2> hold;
};

// The iterates that forest_steps.hpp has beyond a node's prices and shares.
struct ForestIterate {
    static constexpr float most = 2;  // of a hold and of the count price

    std::vector<Link> links;          // by ascending edge
    std::vector<float> degree_price;  // by vertex
    float count_price = 0;

    void rescale(float factor) {
        if (factor == 1) return;
        for (Link& link : links)
            for (float& hold : link.hold) hold = std::min(hold * factor, most);
        for (float& price : degree_price) price = std::min(price * factor, 1.0f);
        count_price = std::min(count_price * factor, most);
    }
};

struct CoverNode {
    BitMatrix rows;     // over columns
    BitMatrix columns;  // over rows
    std::vector<int> row_id, vertex;
    Mask is_optional;  // for each row: a separated cut, which is dropped once it has no price
    // Dual and primal LP iterates, padded to whole words. A child starts from its parent's.
    std::vector<float> price, share;
    ForestIterate forest;
    Bits live;       // over columns
    Bits packed;     // the vertices that have a column
    Bits chosen;     // vertices
    Bits no_keeper;  // the forced leaves, and the vertices that were dropped as replaceable
    std::vector<int> symmetries;  // some automorphisms that map the chosen set to itself
    bool is_cold = false;         // it has no prices to start from
    Weight spent = 0;
    float price_unit = 1;  // the weight that a price of one stands for
    int next_row_id = 0;
    int visits = 0, cut_rounds = 0;
    ProofPlace proof_place{};  // of a node that is a task

    Subproblem as_subproblem(int size) const {
        Subproblem fates(size, Fate::refuted);
        for_each_bit(no_keeper.data(), words_for(size), [&](int v) { fates[v] = Fate::barred; });
        for_each_bit(chosen.data(), words_for(size), [&](int v) { fates[v] = Fate::chosen; });
        for_each_bit(live.data(), rows.words, [&](int j) { fates[vertex[j]] = Fate::free; });
        return fates;
    }

    std::size_t bytes() const {
        return 8 * (rows.data.size() + columns.data.size() + rows.lines + columns.lines) +
               sizeof(Link) * forest.links.size();
    }
};

}  // namespace mlst
