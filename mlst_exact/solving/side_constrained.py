"""A solve on SCIP under rows of its own, which no `Incumbent` knows and no tree may meet."""

from collections.abc import Callable
from typing import Any

from mlst_exact.certify.tree import check_tree
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.models.formulation import Formulation
from mlst_exact.problem.arrays import NO_EDGES, Edges, Reals
from mlst_exact.problem.errors import Interrupted
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.scaling import TOO_WIDE, Scaling
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.supervisor import supervise

# There is no warm start, so SCIP must dive for its first tree.
DIVING = {
    f"heuristics/{name}/{setting}": value
    for name in ("pscostdiving", "fracdiving", "feaspump")
    for setting, value in (("freq", 10), ("freqofs", 0), ("maxlpiterofs", 20_000))
}


class SideConstrained:
    """Maximises a gain in the steps of `scaling`. Its result may be read while it runs."""

    def __init__(
        self, statement: Statement, scaling: Scaling, budget: Budget, method: str, no_tree: str
    ) -> None:
        """`no_tree` is the reason to give if the rows allow none."""
        self.started = clock_seconds()
        self.statement, self.scaling, self.budget = statement, scaling, budget
        self.method, self.no_tree = method, no_tree
        self.best: tuple[int, Edges] | None = None
        self.bound = scaling.ideal
        self.finished = False
        self.excuse: str | None = None
        self.stats: dict[str, Any] = {}

    def offer(self, gain: int, tree: Edges) -> bool:
        if is_better := self.best is None or gain > self.best[0]:
            self.best = gain, tree
        return is_better

    def tighten(self, bound: int) -> None:
        self.bound = min(self.bound, bound)

    def branch_and_cut(
        self, formulation: Formulation, on_solution: Callable[[Edges, Reals], object]
    ) -> Any:
        from mlst_exact.models.scip_backend import BranchAndCut

        solver = BranchAndCut(formulation, self.budget, on_solution, self.tighten)
        outcome = solver.solve(None, 0, DIVING)
        self.finished, self.excuse = outcome.finished, outcome.excuse
        return outcome

    def finish(self, work: Callable[[], object]) -> Result:
        try:
            self.excuse = supervise(work, self.budget, lambda: True) or self.excuse
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None
        return self.result()

    def result(self) -> Result:
        # In this order, what is read later can only be better.
        finished, steps, best = self.finished, self.bound, self.best
        tree, value, bound, reason = NO_EDGES, None, None, None
        if best is None and finished:
            status, reason = Status.INFEASIBLE, self.no_tree
        elif best is None:
            status, reason = Status.UNKNOWN, self.excuse or "time ran out"
            bound = self.scaling.bound(steps)
        else:
            gain, tree = best
            check_tree(self.statement, tree)
            value = bound = self.statement.value_of(tree)
            status, scaling = Status.OPTIMAL, self.scaling
            is_closed = steps - gain <= (scaling.tolerance(scaling.ideal - gain) if finished else 0)
            if not (is_closed and scaling.is_sharp(scaling.ideal - gain)):
                status, reason = Status.FEASIBLE, TOO_WIDE if is_closed else self.excuse
                bound = self.statement.better(value, scaling.bound(max(steps, gain), gain))
        seconds, stats = clock_seconds() - self.started, dict(self.stats)
        return Result(
            status, value, bound, self.method, seconds, self.statement, tree, stats, reason
        )
