// The cheapest connected dominating set, by dynamic programming over a decomposition of joins.
#pragma once

#include "core/incumbent.hpp"
#include "tree_dp/decomposition.hpp"

namespace mlst {

struct DpOutcome {
    bool out_of_memory = false;
    std::int64_t states = 0;
};

DpOutcome tree_dp(Incumbent& incumbent, const Decomposition& decomposition, const Budget& budget,
                  int threads, std::size_t memory_bytes);

}  // namespace mlst
