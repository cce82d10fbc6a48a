"""The formulations as methods, all on one SCIP branch-and-cut."""

import math
from typing import TYPE_CHECKING, Any, Literal

from mlst_exact.engines.scip_search import ScipSearch
from mlst_exact.heuristics.local_search import improve_briefly
from mlst_exact.heuristics.quick_bounds import LAGRANGIAN_STEPS
from mlst_exact.kernels._native import tighten_by_neighbourhood_rows
from mlst_exact.models.directed import Directed
from mlst_exact.models.fernandes_gouveia import FernandesGouveia, Flow
from mlst_exact.models.fujie import Fujie
from mlst_exact.models.plan_rows import PlanRows, SteinerPlanRows
from mlst_exact.models.scip_settings import (
    CHEAP_NODES,
    GENERAL_CUTS,
    LARGE_LPS,
    TAILING_OFF,
    Controls,
)
from mlst_exact.models.separator import Projection, Separator
from mlst_exact.models.steiner import Steiner
from mlst_exact.problem.options import Vertex
from mlst_exact.problem.search import Search

if TYPE_CHECKING:
    from mlst_exact.models.scip_backend import Outcome

DirectedCuts = tuple[Literal["y+z", "facets", "neighbourhoods", "vertex-cuts"], ...]
FujieCuts = tuple[Literal["facets", "neighbourhoods", "vertex-cuts"], ...]
SteinerCuts = tuple[Literal["neighbourhoods", "vertex-cuts"], ...]
OURS: SteinerCuts = ("neighbourhoods", "vertex-cuts")
# Arcs make a node ten to a hundred times as slow. They stay if so many rounds at the root close
# this share of the gap that the rows on the vertices leave. On grids and power networks they close
# about half at once, and on random graphs nothing.
TRIAL_ROUNDS, WORTH_KEEPING = 3, 0.2


def with_wishes(search: Search, on_steiner_lp: bool) -> None:
    rows = (SteinerPlanRows if on_steiner_lp else PlanRows)(search.instance, search.seed)
    ScipSearch(search).run(rows, GENERAL_CUTS)


def with_negative_weights(search: Search) -> None:
    ScipSearch(search).run(Directed(search.instance, Directed.cut_families), {})


def _opened(search: Search, has_neighbourhoods: bool, options: dict[str, Any]) -> ScipSearch | None:
    """Finds a start, unless that is declined. None if SCIP is not needed after that."""
    controls = Controls(**options)
    if controls.cold_start:
        return ScipSearch(search, controls)

    def bound() -> None:
        if has_neighbourhoods and search.instance.is_domination and not search.must_stop():
            tighten_by_neighbourhood_rows(search.best, LAGRANGIAN_STEPS, search.budget)

    bound()  # which lets the local search stop at an optimum
    if not (search.has_warm_start or search.must_stop()):
        before = search.best.value
        improve_briefly(search)
        if search.best.value > before:
            bound()
    return None if search.must_stop() else ScipSearch(search, controls)


def _settings(search: Search) -> dict[str, Any]:
    """Under negative weights the start is not as often optimal, so node order matters."""
    return LARGE_LPS if search.instance.is_domination else {}


def _with_or_without_arcs(scip: ScipSearch, full: Directed) -> None:
    """The rows on the vertices are a formulation by themselves, with far quicker LPs."""
    search, projection = scip.search, Projection(full.instance)
    alone = scip.run(projection, CHEAP_NODES, only_root=True)
    if alone.finished or search.must_stop():
        return
    cuts = full.vertex_rows.known_cuts = projection.vertex_rows.tight_cuts()
    needed = alone.root_bound - WORTH_KEEPING * (alone.root_bound - search.best.value - 1)
    trial = search.budget.slice(math.inf)

    def judge(outcome: "Outcome") -> None:
        is_due = outcome.root_rounds > TRIAL_ROUNDS or outcome.nodes > 1
        if is_due and outcome.root_bound > needed:
            trial.stop()

    with_arcs = scip.run(full, LARGE_LPS, budget=trial, watch=judge)
    is_dropped = trial.expired and not (with_arcs.finished or search.must_stop())
    search.count("blocks_without_arcs", is_dropped)
    if is_dropped:
        projection.vertex_rows.known_cuts = cuts
        scip.run(projection, CHEAP_NODES)


def directed(
    search: Search,
    *,
    cuts: DirectedCuts = ("y+z", "facets", *OURS),
    root: Vertex = None,
    keep_arcs: bool = False,
    **controls: Any,
) -> None:
    """The reinforced directed formulation."""
    if not (scip := _opened(search, "neighbourhoods" in cuts, controls)):
        return
    formulation = Directed(search.instance, cuts, root)
    if keep_arcs or not (search.instance.is_domination and set(OURS) <= set(cuts)):
        scip.run(formulation, _settings(search))
    else:
        _with_or_without_arcs(scip, formulation)


def fujie(search: Search, *, cuts: FujieCuts = ("facets", *OURS), **controls: Any) -> None:
    """Fujie's undirected formulation, with subtour rows separated exactly."""
    if scip := _opened(search, "neighbourhoods" in cuts, controls):
        scip.run(Fujie(search.instance, cuts), _settings(search))


def steiner(search: Search, *, cuts: SteinerCuts = OURS, **controls: Any) -> None:
    """The Steiner arborescence on two layers, with directed cuts."""
    if scip := _opened(search, "neighbourhoods" in cuts, controls):
        scip.run(Steiner(search.instance, cuts), LARGE_LPS | TAILING_OFF)


def fernandes_gouveia(
    search: Search,
    *,
    cuts: DirectedCuts = ("y+z", "facets", *OURS),
    flow: Flow = "single",
    root: Vertex = None,
    **controls: Any,
) -> None:
    """The directed formulation with an exact leaf indicator and compact flows."""
    if scip := _opened(search, "neighbourhoods" in cuts, controls):
        formulation = FernandesGouveia(search.instance, cuts, root, flow, is_compact=False)
        scip.run(formulation, _settings(search))


def separator(
    search: Search, *, cuts: tuple[Literal["fractional"], ...] = ("fractional",), **controls: Any
) -> None:
    """One variable a vertex, and one row for each minimal vertex cut."""
    if scip := _opened(search, True, controls):
        scip.run(Separator(search.instance, cuts), CHEAP_NODES)
