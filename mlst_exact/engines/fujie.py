"""Fujie's branch-and-bound on the spanning-tree bound P1. It needs no MIP solver."""

from mlst_exact.heuristics.bfs import bfs
from mlst_exact.heuristics.greedy_cds import greedy_cds
from mlst_exact.heuristics.lu_ravi import lu_ravi_tree
from mlst_exact.heuristics.solis_oba import solis_oba_tree
from mlst_exact.kernels._native import fujie_search
from mlst_exact.problem.arrays import leaf_mask
from mlst_exact.problem.options import Positive
from mlst_exact.problem.search import Search

# A stored subproblem takes 24 bytes, and a growing vector may hold twice its contents.
BYTES_PER_SUBPROBLEM = 48


def fujie_dfs(search: Search, *, enhanced: bool = True) -> None:
    """Fujie's depth-first search; `enhanced` adds the slides' start and scores bounding trees."""
    _search(search, enhanced, 0)


def fujie_pq(search: Search, *, enhanced: bool = True, memory_mb: Positive = 1000) -> None:
    """Fujie's search, best bound first; once the queue is full it goes on depth-first."""
    _search(search, enhanced, int(memory_mb * 2**20 / BYTES_PER_SUBPROBLEM))


def _search(search: Search, enhanced: bool, queue_limit: int) -> None:
    instance = search.instance
    if not search.has_warm_start:
        opening = search.within(search.budget.remaining / 4)
        for build in (lu_ravi_tree, solis_oba_tree):
            if opening.must_stop():
                break
            tree = build(instance)
            if leaf_mask(instance.size, tree)[instance.forced_leaves].all():
                search.best.offer_tree(tree)
        if enhanced:
            greedy_cds(opening)
        bfs(opening)
    search.count("subproblems", fujie_search(search.best, search.budget, enhanced, queue_limit))
