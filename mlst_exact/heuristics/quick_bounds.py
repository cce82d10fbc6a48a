"""Bounds that take near-linear time, so that a tree of any size comes with a gap."""

import math

from mlst_exact.kernels._native import spanning_tree_bound, tighten_by_neighbourhood_rows
from mlst_exact.problem.search import Search

LAGRANGIAN_STEPS = 500
# P1 cannot be stopped, and sorts about this many edges a second.
EDGES_PER_SECOND = 2e6


def tighten_quickly(search: Search) -> None:
    """P1 is the better bound on meshes, and the Lagrangian on graphs with hubs."""
    instance = search.instance
    if search.best.closed:
        return
    if instance.edge_count < 10_000 + EDGES_PER_SECOND * search.budget.remaining:
        search.best.tighten(math.floor(spanning_tree_bound(instance.native)))
    tighten_by_neighbourhood_rows(search.best, LAGRANGIAN_STEPS, search.budget)
