"""Bounds that take near-linear time, so that a tree of any size comes with a gap."""

import math

from mlst_exact.heuristics.rotations import tighten_by_two_leaves
from mlst_exact.kernels._native import spanning_tree_bound, tighten_by_neighbourhood_rows
from mlst_exact.problem.search import Search

LAGRANGIAN_STEPS = 500
# P1 cannot be stopped, and sorts about this many edges a second.
EDGES_PER_SECOND = 2e6


def tighten_at_once(search: Search) -> None:
    """One pass, for the methods that have no bound of their own."""
    instance = search.instance
    if not instance.is_domination:
        tighten_by_two_leaves(search)
    elif (
        instance.spans and instance.edge_count < 10_000 + EDGES_PER_SECOND * search.budget.remaining
    ):
        search.best.tighten(math.floor(spanning_tree_bound(instance.native)))


def tighten_quickly(search: Search, steps: int = LAGRANGIAN_STEPS) -> None:
    """P1 is the better bound on meshes, and the Lagrangian on graphs with hubs."""
    if not search.best.closed:
        tighten_at_once(search)
        tighten_by_neighbourhood_rows(search.best, steps, search.budget)
