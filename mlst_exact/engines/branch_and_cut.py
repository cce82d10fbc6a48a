"""The formulations as methods, all on one SCIP branch-and-cut."""

import math
from typing import Any, Literal

import numpy as np

from mlst_exact.models.directed import Directed
from mlst_exact.models.formulation import Formulation
from mlst_exact.problem.search import Search

DirectedCuts = tuple[Literal["y+z", "facets"], ...]
# Past this total, a solver in doubles cannot tell two integer values apart reliably.
LARGEST_EXACT_TOTAL = 2**40


def branch_and_cut(
    search: Search, formulation: Formulation, settings: dict[str, Any] | None = None
) -> None:
    from mlst_exact.models.scip_backend import BranchAndCut

    best = search.best
    total = int(np.abs(search.instance.weights).sum())
    # What SCIP's arithmetic may overlook. It is under one step for all but huge weights.
    noise = 1e-4 + total / (4 * LARGEST_EXACT_TOTAL)

    def on_bound(bound: float) -> None:
        best.tighten(max(best.value, math.floor(bound + noise)))

    cutoff = best.value + max(0.5, 1 - 10 * noise)
    outcome = BranchAndCut(formulation, search.budget, best.offer_tree, on_bound).solve(
        cutoff, search.seed, settings or {}
    )
    if outcome.finished:
        on_bound(outcome.bound if cutoff < outcome.bound < math.inf else best.value)
        if total <= LARGEST_EXACT_TOTAL or search.tolerance:
            if best.bound - best.value <= search.tolerance:
                best.tighten(best.value)
        elif not best.closed:
            search.stats["gave_up"] = "the weights are too large for SCIP to prove the last digits"
    search.count("nodes", outcome.nodes)
    search.count("separation_seconds", outcome.separation_seconds)
    for family in formulation.lazy | formulation.cuts:
        search.count(family, outcome.cuts[family], group="cuts")
    closed_at_root = outcome.finished and outcome.nodes <= 1
    search.root_bound = best.bound if closed_at_root else min(outcome.root_bound, search.root_bound)


def directed(search: Search, *, cuts: DirectedCuts = ("y+z", "facets")) -> None:
    """The reinforced directed formulation."""
    branch_and_cut(search, Directed(search.instance, cuts))
