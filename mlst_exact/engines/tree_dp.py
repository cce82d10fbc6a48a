"""Drives the dynamic program over a tree decomposition."""

import math

from mlst_exact.kernels import _native
from mlst_exact.problem.options import Count
from mlst_exact.problem.search import Search

# Roughly how much of a decomposition's estimated work one thread does in a second.
WORK_PER_SECOND = 1.5e6
# The DP keeps about this many bytes for each unit of estimated work.
BYTES_PER_WORK = 5
FIRST_TRIALS = 3


def tree_dp(search: Search, *, memory_mb: Count = 4000) -> None:
    """Dynamic programming over a tree decomposition; it stops cleanly at its memory limit."""
    run_decomposition(search, refined_decomposition(search, first_decomposition(search)), memory_mb)


def first_decomposition(search: Search) -> _native.Decomposition:
    return _native.find_decomposition(
        search.instance.native, FIRST_TRIALS, search.seed, search.budget
    )


def refined_decomposition(
    search: Search, decomposition: _native.Decomposition
) -> _native.Decomposition:
    """Tries more orders, while that costs little beside the run that they could shorten."""
    instance = search.instance
    work_per_trial = 50 + instance.size + instance.edge_count
    spent, trials = FIRST_TRIALS, 2 * FIRST_TRIALS
    while not search.must_stop():
        # An order that is far too wide is unlikely to be mended by more tries.
        worth = 1e5 if decomposition.work > 1e14 else min(decomposition.work / 5, 1e6)
        if (spent + trials) * work_per_trial > worth:
            break
        other = _native.find_decomposition(
            instance.native, trials, search.seed + spent, search.budget
        )
        decomposition = min(decomposition, other, key=lambda candidate: candidate.work)
        spent, trials = spent + trials, trials * 3 // 2
    return decomposition


def seconds_for(decomposition: _native.Decomposition, search: Search) -> float:
    return decomposition.work / WORK_PER_SECOND / search.threads


def fits(decomposition: _native.Decomposition, search: Search, memory_mb: int) -> bool:
    """Generously, since the estimate is often several times too high."""
    in_time = seconds_for(decomposition, search) <= 4 * search.budget.remaining
    return in_time and decomposition.work * BYTES_PER_WORK <= memory_mb << 20


def run_decomposition(search: Search, decomposition: _native.Decomposition, memory_mb: int) -> None:
    if search.must_stop():
        return
    if math.isinf(decomposition.work):
        search.stats["gave_up"] = "no tree decomposition of width under 32 was found"
        return
    search.stats["width"] = max(decomposition.width, search.stats.get("width", 0))
    outcome = _native.tree_dp(
        search.best, decomposition, search.budget, search.threads, memory_mb << 20
    )
    search.count("states", outcome.states)
    if outcome.out_of_memory:
        search.stats["gave_up"] = (
            f"at width {decomposition.width}, the tables passed the memory limit of {memory_mb} MB"
        )
