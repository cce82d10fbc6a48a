"""Runs formulations of one block on SCIP, and books what they find and count."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation
from mlst_exact.models.plan_rows import PlanRows
from mlst_exact.models.scip_settings import DIVING, Controls
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.search import Search

if TYPE_CHECKING:
    from mlst_exact.models.scip_backend import Outcome


class ScipSearch:
    """Several runs count as one search, whose root each of them takes up again."""

    def __init__(self, search: Search, controls: Controls | None = None) -> None:
        self.search, self._controls = search, controls or Controls()
        self._nodes = 0
        self._found: int | None = None  # the best value that SCIP has found by itself

    def _offer(self, formulation: Formulation, tree: Edges, values: Reals) -> None:
        search = self.search
        if isinstance(formulation, PlanRows):
            search.best.offer_backbone(values[formulation.r] > 0.5)
        else:
            search.best.offer_tree(tree)
            self._found = search.instance.value_of(tree)

    def _book(self, outcome: "Outcome", booked: dict[str, float]) -> None:
        search = self.search
        search.count("nodes", max(outcome.nodes - self._nodes, 0))
        self._nodes = max(outcome.nodes, self._nodes)
        search.count("separation_seconds", outcome.separation_seconds - booked.get("", 0))
        for family, count in outcome.cuts.items():
            search.count(family, count - booked.get(family, 0), group="cuts")
        booked.update({"": outcome.separation_seconds, **outcome.cuts})
        search.root_bound = min(outcome.root_bound, search.root_bound)

    def run(
        self,
        formulation: Formulation,
        settings: dict[str, Any],
        only_root: bool = False,
        budget: Budget | None = None,
        watch: Callable[["Outcome"], object] = lambda outcome: None,
    ) -> "Outcome":
        from mlst_exact.models.scip_backend import BranchAndCut

        search, best, controls = self.search, self.search.best, self._controls
        booked: dict[str, float] = {}

        def on_work(outcome: "Outcome") -> None:
            self._book(outcome, booked)
            watch(outcome)

        solver = BranchAndCut(
            formulation,
            budget or search.budget,
            lambda tree, values: self._offer(formulation, tree, values),
            best.tighten,
            on_work,
            replace(controls, node_limit=1) if only_root else controls,
        )
        known, settings = (self._found, DIVING) if controls.cold_start else (best.value, settings)
        outcome = solver.solve(known, search.seed, settings)
        lost = int(search.instance.weights.clip(min=0).sum()) - best.value
        if outcome.finished and best.bound - best.value <= search.tolerance(lost):
            best.tighten(best.value)
        elif outcome.excuse and (outcome.finished or not only_root):
            search.stats["gave_up"] = outcome.excuse
        if outcome.finished and outcome.nodes <= 1:
            search.root_bound = best.bound
        return outcome
