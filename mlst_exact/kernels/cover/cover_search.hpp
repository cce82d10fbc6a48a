// Branch-and-bound for the cheapest connected dominating set, on bitsets.
//
// The life of a node (node.hpp), which worker.hpp leads:
//  1. node_builder.hpp packs the rows that are still to be hit, and the columns that are still
//     free. A row is a set that every backbone meets; flood.hpp finds those around chosen vertices.
//  2. With up to three picks left, or four under the row bound, endgame.hpp tries them all. With
//     more than three, dominance.hpp drops the columns that another could replace.
//  3. A relaxation leaves a bound and reduced costs (node_bound.hpp), which close the node or drop
//     more columns. It is row_relaxation.hpp, or forest_relaxation.hpp if forest_trial.hpp found
//     that to pay. Both step on prices.hpp. The latter also has forest_steps.hpp, which sees the
//     node through contraction.hpp and prices the edges of edge_table.hpp that links.hpp selects.
//  4. If the LP's point violates a cut, node_builder.hpp adds its row, and the node goes back to 3.
//  5. branching.hpp names a column. A child has it chosen, and the node goes on without it,
//     and without its orbit (orbits.hpp).
// Once a search proves long, a node with a chosen vertex goes to batch/search.hpp, which repeats
// steps 3 and 5 below it for sixteen nodes at a time. That needs AVX2.
// An idle thread takes the oldest open node of a busy one (shared_search.hpp). proof_log.hpp can
// write each step down, and the vector instructions are in lanes.hpp and batch/pack.hpp.
#pragma once

#include <optional>
#include <string>

#include "core/incumbent.hpp"
#include "core/proof_records.hpp"
#include "cover/subproblem.hpp"
#include "routes/lessons.hpp"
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

using Permutations = std::vector<std::vector<int>>;

struct CoverSettings {
    Weight target;  // look only for backbones cheaper than this, and than the incumbent's
    int threads;
    std::size_t memory_bytes;
    std::string instructions;  // one of instruction_sets()
    Relaxation relaxation;
    SwapSearch* local_search;  // if given, it gets a share of the first thread
    PieceStore proof;          // if given, the search writes a proof
    // Each keeps weights and forced leaves.
    Permutations automorphisms{};
    // If given, only these are searched, last first, and the incumbent gets no bound.
    std::vector<Subproblem> subproblems{};
    // In row nodes. A shorter search cannot fill a batch. At zero they start whether or not they
    // are likely to pay. Without a figure there are none, and the search takes the same steps on
    // every processor.
    std::optional<std::int64_t> work_before_batches = 600;
    Lessons* lessons =
        nullptr;  // with routes. A run that adds many stops unfinished, to be started again

    // Throws if they do not suit the instance, or each other.
    void check(const Instance& instance) const;
};

struct CoverOutcome {
    bool finished = false, out_of_memory = false;
    std::int64_t nodes = 0, batched_nodes = 0;
    Relaxation relaxation = Relaxation::undecided;  // for the next search of this instance
    Claim claim{};                                  // of a finished search
    std::vector<Subproblem> open{};                 // what is left of the given subproblems
};

// The search takes in every costless vertex, and its rows need one relay each. It gets the wishes
// as further rows, whenever a backbone misses one.
bool cover_search_takes(const Instance& instance);

// Those that this processor has, fastest first.
std::vector<std::string> instruction_sets();

CoverOutcome cover_search(Incumbent& incumbent, const Budget& budget,
                          const CoverSettings& settings);

}  // namespace mlst
