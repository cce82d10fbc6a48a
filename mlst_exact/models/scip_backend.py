"""Solves a formulation by branch-and-cut in SCIP."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import numpy as np
from pyscipopt import (
    SCIP_EVENTTYPE,
    SCIP_PARAMSETTING,
    SCIP_RESULT,
    Conshdlr,
    Eventhdlr,
    Model,
    quicksum,
)

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation, Row, Separator
from mlst_exact.models.watchdog import calling_on_expiry
from mlst_exact.problem.arrays import Edges, Reals

# SCIP takes 1e15 for huge, and its LP fails well before that.
LARGEST_COEFFICIENT = 2.0**31

SETTINGS = {
    # Symmetry handling does not know of the lazy rows, and would cut off optima.
    "misc/usesymmetry": 0,
    "misc/catchctrlc": False,
    # Rescaling takes 10^9 and 10^9 + 1 for the same weight, and then prunes by that.
    "misc/scaleobj": False,
    "presolving/maxrestarts": 0,
    "conflict/enable": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "numerics/feastol": 1e-7,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
    "separating/maxcuts": 500,
    "separating/maxrounds": 3,
    "separating/maxstallroundsroot": 30,
    "separating/poolfreq": 1,
    "separating/maxbounddist": 1,
    "constraints/lazy/sepafreq": 1,
}


@dataclass
class Outcome:
    finished: bool = False
    bound: float = math.inf
    root_bound: float = math.inf
    nodes: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    separation_seconds: float = 0.0


def _guarded(fallback: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """SCIP turns a callback's exception into "unspecified error", so keep it and stop."""

    def decorate(callback: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(callback)
        def call(plugin: Any, *arguments: Any) -> Any:
            try:
                return {"result": callback(plugin, *arguments)}
            except BaseException as error:
                plugin.run.error = error
                plugin.model.interruptSolve()
                return {"result": fallback}

        return call

    return decorate


class _LazyRows(Conshdlr):
    def __init__(self, run: "BranchAndCut") -> None:
        self.run = run

    @_guarded(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> Any:
        tree = self.run.formulation.decode(self.run.values(solution))
        return SCIP_RESULT.INFEASIBLE if tree is None else SCIP_RESULT.FEASIBLE

    @_guarded(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *arguments: Any) -> Any:
        return self.run.enforce()

    @_guarded(SCIP_RESULT.CUTOFF)
    def consenfops(self, *arguments: Any) -> Any:
        tree = self.run.formulation.decode(self.run.values(None))
        return SCIP_RESULT.INFEASIBLE if tree is None else SCIP_RESULT.FEASIBLE

    @_guarded(SCIP_RESULT.DIDNOTRUN)
    def conssepalp(self, *arguments: Any) -> Any:
        return self.run.separate()

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        # Without locks both ways, presolving fixes variables that only lazy rows hold back.
        for variable in self.run.variables:
            self.model.addVarLocksType(variable, kind, positive + negative, positive + negative)


class _Progress(Eventhdlr):
    def __init__(self, run: "BranchAndCut") -> None:
        self.run = run

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    @_guarded(None)
    def eventexec(self, event: Any) -> None:
        self.run.report(event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND)


class BranchAndCut:
    """Looks for solutions worth more than `cutoff`, and reports trees and bounds as it goes."""

    def __init__(
        self,
        formulation: Formulation,
        budget: Budget,
        on_tree: Callable[[Edges], object],
        on_bound: Callable[[float], object],
    ) -> None:
        self.formulation, self.budget = formulation, budget
        self.on_tree, self.on_bound = on_tree, on_bound
        self.outcome = Outcome()
        self.error: BaseException | None = None
        self.unit = max(1.0, np.abs(formulation.objective).max() / LARGEST_COEFFICIENT)
        self.model: Any = Model()
        self.variables: list[Any] = []
        self._fruitless_calls = self._calls_to_skip = 0

    def solve(self, cutoff: float, seed: int, settings: dict[str, Any]) -> Outcome:
        try:
            if self._build(cutoff, seed, settings):
                self._optimise()
        finally:
            self.model.freeProb()
            self.model = None
        if self.error:
            raise self.error
        return self.outcome

    def _build(self, cutoff: float, seed: int, settings: dict[str, Any]) -> bool:
        model, formulation = self.model, self.formulation
        model.hideOutput()
        model.setMaximize()
        for lower, upper, gain, integer in zip(
            formulation.lower,
            formulation.upper,
            formulation.objective,
            formulation.integer,
            strict=True,
        ):
            if self.budget.expired:
                return False
            kind = "B" if integer else "C"
            self.variables.append(model.addVar("", kind, lower, upper, gain / self.unit))
        for row in formulation.rows():
            if self.budget.expired:
                return False
            self._add_constraint(row)
        handler = _LazyRows(self)
        model.includeConshdlr(
            handler,
            "lazy",
            "",
            sepapriority=10,
            enfopriority=-10,
            chckpriority=-(10**7),
            sepafreq=1,
        )
        model.addPyCons(model.createCons(handler, "lazy", propagate=False))
        model.includeEventhdlr(_Progress(self), "progress", "")
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParams(SETTINGS | settings)
        model.setParam("randomization/randomseedshift", seed % 2**31)
        if math.isfinite(cutoff):
            model.setObjlimit((cutoff - formulation.constant) / self.unit)
        return True

    def _add_constraint(self, row: Row) -> None:
        total = quicksum(value * self.variables[column] for column, value in row.terms())
        if row.lower == row.upper:
            self.model.addCons(total == row.upper)
        elif row.lower > -math.inf:
            self.model.addCons(total >= row.lower)
        if row.lower < row.upper < math.inf:
            self.model.addCons(total <= row.upper)

    def _optimise(self) -> None:
        model = self.model
        model.setParam("limits/time", min(self.budget.remaining, 1e19))
        with calling_on_expiry(self.budget, model.interruptSolve):
            model.optimizeNogil()
        if self.error is None:
            solved = model.getStatus() in ("optimal", "infeasible")
            self.outcome.finished = solved and not self.budget.expired
            self.outcome.nodes = model.getNTotalNodes()
            self.report(model.getNSols() > 0)

    def values(self, solution: Any) -> Reals:
        value = self.model.getSolVal
        return np.array([value(solution, variable) for variable in self.variables])

    def report(self, has_new_solution: bool) -> None:
        model, outcome = self.model, self.outcome
        if has_new_solution:
            tree = self.formulation.decode(self.values(model.getBestSol()))
            if tree is not None:
                self.on_tree(tree)
        bound = model.getDualbound()
        # Once stopped inside a node, SCIP can report the cutoff as its dual bound, as if it had
        # closed that node. Only a bound from before any stop is a proof.
        running = model.getStatus() == "unknown" and not self.budget.expired
        if abs(bound) < 1e19 and (running or outcome.finished):
            outcome.bound = min(outcome.bound, self.formulation.constant + bound * self.unit)
            self.on_bound(outcome.bound)

    def _violated(self, separators: dict[str, Separator], values: Reals) -> Iterable[Row]:
        started = time.perf_counter()
        rows = []
        for family, separator in separators.items():
            for row in separator(values):
                rows.append(row)
                self.outcome.cuts[family] += 1
                if self.budget.expired:
                    break
        self.outcome.separation_seconds += time.perf_counter() - started
        return rows

    def _add_cuts(self, rows: Iterable[Row], forced: bool) -> Any:
        model, result = self.model, SCIP_RESULT.DIDNOTFIND
        for row in rows:
            lower = None if row.lower == -math.inf else row.lower
            upper = None if row.upper == math.inf else row.upper
            cut = model.createEmptyRowUnspec("", lower, upper, local=False)
            model.cacheRowExtensions(cut)
            for column, value in row.terms():
                model.addVarToRow(cut, self.variables[column], value)
            model.flushRowExtensions(cut)
            infeasible = model.addCut(cut, forcecut=forced)
            model.addPoolCut(cut)
            model.releaseRow(cut)
            if infeasible:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result

    def separate(self) -> Any:
        at_root = self.model.getDepth() == 0
        if self._calls_to_skip > 0 and not at_root:
            self._calls_to_skip -= 1
            return SCIP_RESULT.DIDNOTRUN
        formulation, values = self.formulation, self.values(None)
        if at_root:
            self.outcome.root_bound = formulation.constant + float(formulation.objective @ values)
        # The cuts are cheap to find and move the bound most, so lazy rows wait for them.
        rows = self._violated(formulation.cuts, values) or self._violated(formulation.lazy, values)
        # Where separation keeps finding nothing, as on dense graphs, it is tried ever less often.
        self._fruitless_calls = 0 if rows else self._fruitless_calls + 1
        self._calls_to_skip = min(max(self._fruitless_calls - 2, 0) ** 3, 500)
        return self._add_cuts(rows, forced=False)

    def enforce(self) -> Any:
        values = self.values(None)
        if self.formulation.decode(values) is not None:
            return SCIP_RESULT.FEASIBLE
        rows = self._violated(self.formulation.lazy, values)
        if not rows:
            raise RuntimeError(
                f"{self.formulation.name}: a point is no tree, yet violates no lazy row"
            )
        return self._add_cuts(rows, forced=True)
