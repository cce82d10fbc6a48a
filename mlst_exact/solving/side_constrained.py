"""A solve on SCIP under rows of its own, which no `Incumbent` knows and no tree may meet."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Protocol

from mlst_exact.certify.tree import check_tree
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.models.extended import EXCLUSIONS
from mlst_exact.models.formulation import Formulation
from mlst_exact.models.scip_settings import DIVING, Controls
from mlst_exact.problem.arrays import NO_EDGES, Edges, Reals
from mlst_exact.problem.errors import FunctionError, Interrupted
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.scaling import TOO_WIDE
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.supervisor import supervise


class Measure(Protocol):
    """How steps of gain stand to the caller's terms: a Scaling, or a Goal."""

    @property
    def ideal(self) -> int: ...
    def bound(self, steps: int, known: int | None = None) -> Number: ...
    def real_bound(self, steps: Fraction) -> float: ...
    def tolerance(self, lost: int) -> float: ...
    def is_sharp(self, lost: int) -> bool: ...


class SideConstrained:
    """Maximises a gain in the steps of `scaling`. Its result may be read while it runs."""

    def __init__(
        self, statement: Statement, scaling: Measure, budget: Budget, method: str, no_tree: str
    ) -> None:
        """`no_tree` is the reason to give if the rows allow none."""
        self.started = clock_seconds()
        self.statement, self.scaling, self.budget = statement, scaling, budget
        self.method, self.no_tree = method, no_tree
        self.best: tuple[int, Edges, Number | None] | None = None
        self.bound = scaling.ideal
        self.finished = False
        self.excuse: str | None = None
        self.stats: dict[str, Any] = {"nodes": 0, "cuts": {}}
        self._root_bound = math.inf

    def offer(self, gain: int, tree: Edges, value: Number | None = None) -> bool:
        """`value` is for an objective that the tree does not tell."""
        if is_better := self.best is None or gain > self.best[0]:
            self.best = gain, tree, value
        return is_better

    def tighten(self, bound: int) -> None:
        self.bound = min(self.bound, bound)

    def branch_and_cut(
        self,
        formulation: Formulation,
        on_solution: Callable[[Edges, Reals], object],
        seed: int = 0,
        controls: Controls | None = None,
    ) -> None:
        from mlst_exact.models.scip_backend import BranchAndCut, Outcome

        def keep(outcome: Outcome) -> None:
            self._root_bound = outcome.root_bound
            cuts = {name: outcome.cuts[name] for name in formulation.families if name != EXCLUSIONS}
            self.stats |= {
                "rounds": outcome.rounds,
                "lazy_rows": outcome.cuts.total(),
                "nodes": outcome.nodes,
                "cuts": cuts,
                "separation_seconds": outcome.separation_seconds,
            }

        keep(Outcome())
        solver = BranchAndCut(formulation, self.budget, on_solution, self.tighten, keep, controls)
        outcome = solver.solve(self.best and self.best[0], seed, DIVING)
        self.finished, self.excuse = outcome.finished, outcome.excuse

    def finish(self, work: Callable[[], object]) -> Result:
        try:
            self.excuse = supervise(work, self.budget, lambda: True) or self.excuse
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None
        except FunctionError as error:
            self.excuse = str(error)
            error.result = self.result()
            raise
        return self.result()

    def _statistics(self, bound: Number | None) -> dict[str, Any]:
        """A root that has closed the search reports what it proved."""
        stats = dict(self.stats)
        if math.isfinite(self._root_bound) and not (self.finished and stats["nodes"] <= 1):
            bound = self.scaling.real_bound(Fraction(self._root_bound))
        return stats | {"root_bound": None if bound is None else float(bound)}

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
            gain, tree, value = best
            check_tree(self.statement, tree)
            value = bound = self.statement.value_of(tree) if value is None else value
            status, scaling = Status.OPTIMAL, self.scaling
            is_closed = steps - gain <= (scaling.tolerance(scaling.ideal - gain) if finished else 0)
            if not (is_closed and scaling.is_sharp(scaling.ideal - gain)):
                status, reason = Status.FEASIBLE, TOO_WIDE if is_closed else self.excuse
                bound = self.statement.better(value, scaling.bound(max(steps, gain), gain))
        seconds, stats = clock_seconds() - self.started, self._statistics(bound)
        return Result(
            status, value, bound, self.method, seconds, self.statement, tree, stats, reason
        )
