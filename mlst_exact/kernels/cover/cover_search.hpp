// Branch-and-bound for the cheapest connected dominating set, on bitsets.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/incumbent.hpp"
#include "core/proof_records.hpp"
#include "cover/further_rows.hpp"
#include "search/swap_search.hpp"

namespace mlst {

// Row and column numbers must fit the 16-bit lanes.
constexpr int cover_search_most_vertices = 16000;

// Beyond these sizes the forest relaxation's table of edges is too slow to price.
inline bool fits_forest(const Graph& graph) {
    return graph.size() <= 8000 && graph.targets.size() / 2 <= 30000;
}

// What bounds a node. An undecided search uses the rows, and tries the forest once it proves long.
// If that pays, it stops unfinished, to be started again.
enum class Relaxation { undecided, rows, forest };

struct CoverSettings {
    Weight target;  // look only for backbones cheaper than this, and than the incumbent's
    int threads;
    std::size_t memory_bytes;
    std::string instructions;  // one of instruction_sets()
    Relaxation relaxation;
    SwapSearch* local_search;  // if given, it gets a share of the first thread
    PieceStore proof;          // if given, the search writes a proof
    // If given, backbones go to these and not to the incumbent.
    std::function<std::unique_ptr<FurtherRows>()> further_rows{};
};

struct CoverOutcome {
    bool finished = false, out_of_memory = false;
    std::int64_t nodes = 0;
    Relaxation relaxation = Relaxation::undecided;  // for the next search of this instance
    Claim claim{};                                  // of a finished search
};

// Those that this processor has, fastest first.
std::vector<std::string> instruction_sets();

CoverOutcome cover_search(Incumbent& incumbent, const Budget& budget,
                          const CoverSettings& settings);

}  // namespace mlst
