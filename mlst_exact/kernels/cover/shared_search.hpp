// What the threads of one cover search share.
//
// Each worker_*.cpp includes this first, then switches the instruction set on, then includes the
// templates. So every header that the templates need must be listed here: a function that was
// first seen after the switch could be linked into code that runs on an older processor.
#pragma once

#include <cmath>
#include <cstring>
#include <deque>
#include <functional>
#include <optional>

#include "core/task_pool.hpp"
#include "cover/batch/pack.hpp"
#include "cover/batched_search.hpp"
#include "cover/cover_search.hpp"
#include "cover/lanes.hpp"
#include "cover/node.hpp"
#include "cover/node_bound.hpp"
#include "cover/proof_log.hpp"
#include "plan/separation.hpp"

namespace mlst {

struct SharedSearch {
    Incumbent& incumbent;
    const Budget& budget;
    const CoverSettings& settings;
    BitMatrix adjacency{};
    Mask may_relay_alone{};
    std::span<const RouteRow> lessons{};
    Weight lightest = 0, heaviest = 0;  // among the columns
    TaskPool<CoverNode> pool{};
    std::optional<CoverProof> proof{};
    std::atomic<std::int64_t> nodes{0}, batched_nodes{0};
    std::atomic<bool> out_of_memory{false};
    Relaxation relaxation = settings.relaxation;  // the first worker may decide it
    std::mutex open_mutex{};
    std::vector<Subproblem> open{};

    bool is_connected() const { return incumbent.instance.wishes.connectivity > 0; }
    // At most so many columns fit.
    Weight picks_within(Weight allowance) const {
        return lightest > 0 ? allowance / lightest : most_weight;
    }
    // The search ends before this node does.
    void leave_open(const CoverNode& node) {
        leave_open(node.as_subproblem(incumbent.instance.size()));
    }
    void leave_open(Subproblem fates) {
        if (settings.subproblems.empty()) return;
        const std::lock_guard lock(open_mutex);
        open.push_back(std::move(fates));
    }
};

using Start = std::function<void()>;
void work_portable(SharedSearch& shared, bool first, const Start& start_helpers);
void work_avx2(SharedSearch& shared, bool first, const Start& start_helpers);
void work_avx512(SharedSearch& shared, bool first, const Start& start_helpers);

}  // namespace mlst
