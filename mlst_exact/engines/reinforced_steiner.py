"""Drives the compiled branch-and-cut on the reinforced Steiner LP."""

import time
from concurrent.futures import ThreadPoolExecutor

from mlst_exact.heuristics.windows import Windows
from mlst_exact.kernels._native import SteinerSearch, fits_steiner
from mlst_exact.problem.options import Count
from mlst_exact.problem.search import Search


def reinforced_steiner(search: Search, *, memory_mb: Count = 3000) -> None:
    """Branch-and-cut on the reinforced Steiner arborescence, with bounds summed in integers.

    A first-order method solves the LP, and windows improve its rounded point before any branch.
    """
    if not fits_steiner(search.instance.native):
        search.stats["gave_up"] = "the graph has too many edges for the reinforced Steiner LP"
        return
    lp = SteinerSearch(search.best, memory_mb << 20, search.budget, search.store)
    lp.solve_root(search.budget)
    search.root_bound = max(search.best.value, search.instance.total_weight - lp.status().root_cost)
    if not search.must_stop():
        search.best.offer_backbone(lp.rounded())
        windows = Windows(search)
        windows.guide(lp.shares())
        windows.settle(search.within(search.budget.remaining / 2))
    with ThreadPoolExecutor(search.threads) as pool:
        for thread in [pool.submit(branch, search, lp) for _ in range(search.threads)]:
            thread.result()
    conclude(search, lp)


def branch(search: Search, lp: SteinerSearch) -> None:
    """Any number of threads may do this together."""
    try:
        while not search.must_stop():
            if not lp.advance(search.budget):
                time.sleep(0.002)  # until another thread has branched
    except BaseException:
        search.budget.stop()  # the others would wait for this thread's node
        raise


def conclude(search: Search, lp: SteinerSearch) -> None:
    """Call it once no thread is at work on the LP."""
    if search.evidence:
        search.evidence.offer(lp.claim())
    status = lp.status()
    search.count("nodes", status.nodes)
    search.count("separation_seconds", status.separation_seconds)
    search.count("connectivity", status.cuts, group="cuts")
