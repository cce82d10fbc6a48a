"""Chooses an engine for a block from its width, its density and the size of its backbone."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from mlst_exact.engines.branch_and_cut import directed
from mlst_exact.engines.cover_search import climb, tighten_at_root
from mlst_exact.engines.tree_dp import WORK_PER_SECOND, first_plan, refined_plan, run_plan
from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS, improve
from mlst_exact.heuristics.quick_bounds import tighten_quickly
from mlst_exact.kernels._native import SwapSearch
from mlst_exact.problem.options import Count
from mlst_exact.problem.search import Search

# Up to so many picks the cover search tends to be over before a decomposition is found, and
# beyond the second figure it rarely ends.
FEW_PICKS, MANY_PICKS = 12, 100
# A typical degree above this means a width that the DP cannot take.
DENSE_DEGREE = 24
# The DP keeps about this many bytes for each unit of estimated work.
BYTES_PER_WORK = 5


def auto(search: Search, *, memory_mb: Count = 6000) -> None:
    """Pick the engine that suits each block, with a local search that tightens the proof."""
    instance = search.instance
    if not instance.is_domination:
        _signed(search)
        return
    picks = int((search.best.backbone() & ~instance.relays).sum())
    is_dense = np.median(instance.degrees) > DENSE_DEGREE
    if picks <= FEW_PICKS and instance.size <= MOST_FOR_SWAPS:
        _cover(search.within(0.05), memory_mb)
    if not is_dense and not search.over:
        _try_tree_dp(search, picks, memory_mb)
    if search.over:
        return
    if picks <= MANY_PICKS and instance.size <= MOST_FOR_SWAPS:
        # The proof will be long, so a tree that is one relay short of the best would cost dearly.
        seconds = min(0.5 * (instance.size / 300) ** 3, 5, search.budget.remaining / 4)
        _improve_and_bound(search.within(seconds), 3000)
    elif search.is_timed:
        if instance.size <= MOST_FOR_SWAPS:
            _improve_and_bound(search.within(search.budget.remaining / 10), 100)
            _cover(search.within(search.budget.remaining / 5), memory_mb)
        _improve_and_bound(search, math.inf)
    else:
        _improve_and_bound(search, 1000)
    _cover(search, memory_mb)


def _signed(search: Search) -> None:
    """Negative weights: rotations against a Lagrangian bound, and the MIP for any gap left."""
    search.count("local-search", group="engines")
    size, unwanted = search.instance.size, search.instance.weights.max() <= 0
    # A long rotation search is far likelier to end a large block than the MIP is.
    improve(search.within(search.budget.remaining / 2), max(60, size // 2) if unwanted else 100)
    if not search.over:
        search.count("directed", group="engines")
        directed(search)


def _try_tree_dp(search: Search, picks: int, memory_mb: int) -> None:
    plan = first_plan(search.within(search.budget.remaining / 20 + 0.05))
    # The cover search may be over in the time that it would take to find a better plan.
    if picks <= MANY_PICKS and plan.work > 0.1 * WORK_PER_SECOND:
        _cover(
            search.within(min(plan.work / WORK_PER_SECOND / 20, 0.6, search.budget.remaining / 10)),
            memory_mb,
        )
    plan = refined_plan(search.within(search.budget.remaining / 20), plan)
    seconds = plan.work / WORK_PER_SECOND / search.threads
    if seconds > 4 * search.budget.remaining or plan.work * BYTES_PER_WORK > memory_mb << 20:
        return
    if seconds > 0.2:
        # The DP has no tree to show until it ends, and its estimate may be far off.
        _improve_and_bound(search.within(min(seconds, search.budget.remaining) / 20), 1000)
        if picks <= MANY_PICKS:
            _cover(search.within(min(seconds, search.budget.remaining) / 8), memory_mb)
    if not search.over:
        search.count("tree-dp", group="engines")
        run_plan(search.within(search.budget.remaining * 0.8), plan, memory_mb)


def _cover(search: Search, memory_mb: int) -> None:
    if search.over:
        return
    search.count("cover-search", group="engines")
    swaps = SwapSearch(search.best, search.seed) if search.instance.size <= MOST_FOR_SWAPS else None
    climb(search, swaps, memory_mb=min(memory_mb, 2000))


def _tighten(search: Search) -> None:
    tighten_quickly(search)
    # Smaller blocks get this bound from their turn in the cover search.
    if search.is_timed and search.instance.size > MOST_FOR_SWAPS:
        tighten_at_root(search)


def _improve_and_bound(search: Search, patience: float) -> None:
    if search.over:
        return
    search.count("local-search", group="engines")
    if search.threads == 1:
        _tighten(search.within(search.budget.remaining / 6))
        improve(search, patience)
        return

    def second_thread() -> None:
        _tighten(search)
        if search.instance.size <= MOST_FOR_SWAPS:
            improve(replace(search, seed=search.seed + 2**32), patience)

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second_thread)
        improve(search, patience)
        other.result()
