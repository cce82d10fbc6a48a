"""The formulations as methods, all on one SCIP branch-and-cut."""

from typing import Any, Literal

from mlst_exact.models.directed import Directed
from mlst_exact.models.fernandes_gouveia import FernandesGouveia, Flow
from mlst_exact.models.formulation import Formulation
from mlst_exact.models.fujie import Fujie
from mlst_exact.models.plan_rows import PlanRows, SteinerPlanRows
from mlst_exact.models.separator import Separator
from mlst_exact.models.steiner import Steiner
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.search import Search

DirectedCuts = tuple[Literal["y+z", "facets"], ...]
# The warm start is nearly always optimal, so node order is free to favour warm LP solves.
CHEAP_NODES = {
    "branching/pscost/priority": 10**5,
    "nodeselection/dfs/stdpriority": 10**6,
    "lp/pricing": "q",
}
# Rows that need several relays have much to gain from rounding.
GENERAL_CUTS = {"separating/zerohalf/freq": 5, "separating/gomory/freq": 0}


def branch_and_cut(
    search: Search, formulation: Formulation, settings: dict[str, Any] | None = None
) -> None:
    from mlst_exact.models.scip_backend import BranchAndCut

    best = search.best

    def offer(tree: Edges, values: Reals) -> None:
        if isinstance(formulation, PlanRows):
            best.offer_backbone(values[formulation.r] > 0.5)
        else:
            best.offer_tree(tree)

    solver = BranchAndCut(formulation, search.budget, offer, best.tighten)
    outcome = solver.solve(best.value, search.seed, settings or {})
    lost = int(search.instance.weights.clip(min=0).sum()) - best.value
    if outcome.finished and best.bound - best.value <= search.tolerance(lost):
        best.tighten(best.value)
    elif outcome.excuse:
        search.stats["gave_up"] = outcome.excuse
    search.count("nodes", outcome.nodes)
    search.count("separation_seconds", outcome.separation_seconds)
    for family in formulation.lazy | formulation.cuts:
        search.count(family, outcome.cuts[family], group="cuts")
    closed_at_root = outcome.finished and outcome.nodes <= 1
    search.root_bound = best.bound if closed_at_root else min(outcome.root_bound, search.root_bound)


def with_wishes(search: Search, on_steiner_lp: bool) -> None:
    rows = (SteinerPlanRows if on_steiner_lp else PlanRows)(search.instance, search.seed)
    branch_and_cut(search, rows, GENERAL_CUTS)


def directed(search: Search, *, cuts: DirectedCuts = ("y+z", "facets")) -> None:
    """The reinforced directed formulation."""
    branch_and_cut(search, Directed(search.instance, cuts))


def fujie(search: Search, *, cuts: tuple[Literal["facets"], ...] = ("facets",)) -> None:
    """Fujie's undirected formulation, with subtour rows separated exactly."""
    branch_and_cut(search, Fujie(search.instance, cuts))


def steiner(search: Search) -> None:
    """The Steiner arborescence on two layers, with directed cuts."""
    branch_and_cut(search, Steiner(search.instance))


def fernandes_gouveia(
    search: Search, *, cuts: DirectedCuts = ("y+z", "facets"), flow: Flow = "single"
) -> None:
    """The directed formulation with an exact leaf indicator and compact flows."""
    branch_and_cut(search, FernandesGouveia(search.instance, cuts, flow=flow))


def separator(search: Search, *, cuts: tuple[Literal["fractional"], ...] = ("fractional",)) -> None:
    """One variable a vertex, and one row for each minimal vertex cut."""
    branch_and_cut(search, Separator(search.instance, cuts), CHEAP_NODES)
