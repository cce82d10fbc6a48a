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
    SCIP_LPSOLSTAT,
    SCIP_PARAMSETTING,
    SCIP_RESULT,
    SCIP_STAGE,
    Conshdlr,
    Eventhdlr,
    Model,
    Variable,
    quicksum,
)

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation, Row, Separator
from mlst_exact.models.scip_log import relayed_log
from mlst_exact.models.scip_settings import GUARDS, TOLERANCE, TUNING, Controls
from mlst_exact.models.watchdog import calling_on_expiry
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.memory import has_room

# The LP's tolerance on reduced costs is absolute, so with greater coefficients their rounding errors
# pass it and the LP solver fails. If it fails all the same, the next figure is tried.
LARGEST_COEFFICIENTS = (2.0**20, 2.0**8)
# A user's variable may range far wider than it will. No more than this counts towards the noise.
WIDEST_COUNTED = 1000
ROOM_MB = 32
_ABANDONED: list[Any] = []


def _require_room() -> None:
    """SCIP does not always survive an allocation that fails, so it is stopped before one does."""
    if not has_room(ROOM_MB):
        raise MemoryError


@dataclass
class Outcome:
    finished: bool = False
    failure: str | None = None
    limit: str | None = None  # of the caller's, that SCIP has reached
    root_bound: float = math.inf
    root_rounds: int = 0
    nodes: int = 0
    rounds: int = 0  # of separation
    cuts: Counter[str] = field(default_factory=Counter)
    separation_seconds: float = 0.0

    @property
    def excuse(self) -> str | None:
        """Why a gap is left, unless it is for lack of time."""
        if self.finished:
            return "the weights are too large for SCIP to prove the last digits"
        return self.failure or (self.limit and f"SCIP has reached its {self.limit} limit")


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
    """Reports each better solution, as a tree and as values, and each bound.

    A bound is an integer that allows for what SCIP's arithmetic may overlook. So even a finished
    search can leave a gap, if the weights are very large.
    """

    def __init__(
        self,
        formulation: Formulation,
        budget: Budget,
        on_solution: Callable[[Edges, Reals], object],
        on_bound: Callable[[int], object],
        on_work: Callable[[Outcome], object] = lambda outcome: None,
        controls: Controls | None = None,
    ) -> None:
        """`on_work` sees the counts as they grow, since a stopped search may be left to end."""
        self.on_work, self.controls = on_work, controls or Controls()
        self.formulation, self.budget = formulation, budget
        self.on_solution, self.on_bound = on_solution, on_bound
        self.outcome = Outcome()
        self.error: BaseException | None = None
        self.model: Any = None
        self.variables: list[Any] = []
        self._unit, self._noise, self._cutoff = 1.0, 0.0, -math.inf
        self._fruitless_calls = self._calls_to_skip = 0

    def solve(self, known: int | None, seed: int, settings: dict[str, Any]) -> Outcome:
        """Looks only for solutions that are worth more than `known`."""
        formulation = self.formulation
        paid = np.flatnonzero(formulation.objective)
        ends = np.maximum(np.abs(formulation.lower[paid]), np.abs(formulation.upper[paid]))
        widths = ends.clip(1, WIDEST_COUNTED)
        for largest in LARGEST_COEFFICIENTS:
            self._unit = self.formulation.objective_unit(largest)
            # Each reduced cost may be off by the tolerance, and each sum by its rounding.
            self._noise = 1e-4 + max(
                float(np.abs(formulation.objective[paid]) @ widths) / 2**42,
                float(widths.sum()) * TOLERANCE * self._unit,
            )
            if known is not None:
                self._cutoff = known + max(0.5, 0.9995 - 2 * self._noise)
            _require_room()
            self.model, self.variables, self.outcome.failure = Model(), [], None
            try:
                if self._build(seed, settings):
                    self._optimise()
            except MemoryError as error:
                if "SCIP" in str(error):  # it would crash in freeing what it has half built
                    _ABANDONED.append(self.model)
                    self.model._freescip, self.model = False, None  # noqa: SLF001
                raise
            finally:
                if self.model:
                    self.model.freeProb()
                self.model = None
            if self.error:
                raise self.error
            if not self.outcome.failure:
                break
        return self.outcome

    def _build(self, seed: int, settings: dict[str, Any]) -> bool:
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
            if self.budget.must_stop():
                return False
            kind = "C" if not integer else "B" if lower >= 0 and upper <= 1 else "I"
            ends = (end if math.isfinite(end) else None for end in (lower, upper))
            self.variables.append(model.addVar("", kind, *ends, gain / self._unit))
        for count, row in enumerate(formulation.stated_rows(self.outcome.cuts)):
            if self.budget.must_stop():
                return False
            if count % 1000 == 0:
                _require_room()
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
        model.setParams(GUARDS | TUNING | settings)
        model.setParam("randomization/randomseedshift", seed % 2**31)
        model.setParam("limits/time", min(self.budget.remaining, 1e19))
        model.setParams(self.controls.parameters)
        if math.isfinite(self._cutoff):
            model.setObjlimit((self._cutoff - formulation.constant) / self._unit)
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
        with (
            relayed_log(model, self.controls.log) as relay,
            calling_on_expiry(self.budget, model.interruptSolve, relay),
        ):
            try:
                model.optimizeNogil()
            except Exception as error:  # PySCIPOpt raises nothing more specific
                if "LP solver" not in str(error):
                    raise
                self.outcome.failure = "SCIP's LP solver failed on these numbers"
                return
        if self.error is None:
            solved = model.getStatus() in ("optimal", "infeasible")
            self.outcome.finished = solved and not self.budget.must_stop()
            if (status := model.getStatus()).endswith("limit") and not self.budget.expired:
                is_ours = status == "timelimit" and "limits/time" not in self.controls.scip
                self.outcome.limit = None if is_ours else status.removesuffix("limit")
            self.report(model.getNSols() > 0)

    def _tell_work(self) -> None:
        self.outcome.nodes = self.model.getNTotalNodes()
        self.on_work(self.outcome)
        if self.budget.expired and self.model.getStage() == SCIP_STAGE.SOLVING:
            self.model.interruptSolve()

    def values(self, solution: Any) -> Reals:
        if solution is None and self.model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL:
            return np.fromiter(map(Variable.getLPSol, self.variables), float, len(self.variables))
        value = self.model.getSolVal
        return np.array([value(solution, variable) for variable in self.variables])

    def report(self, has_new_solution: bool) -> None:
        model, outcome = self.model, self.outcome
        self._tell_work()
        if has_new_solution:
            values = self.values(model.getBestSol())
            if (tree := self.formulation.decode(values)) is not None:
                self.on_solution(tree, values)
        # Once stopped inside a node, SCIP can report the cutoff as its dual bound, as if it had
        # closed that node. Only a bound from before any stop is a proof.
        running = model.getStatus() == "unknown" and not self.budget.must_stop() and not self.error
        if not (running or outcome.finished):
            return
        if outcome.finished and model.getStatus() == "infeasible":
            bound = self._cutoff
        elif abs(dual := model.getDualbound()) < 1e19:
            bound = max(self._cutoff, self.formulation.constant + dual * self._unit)
        else:
            return
        if math.isfinite(bound):
            self.on_bound(math.floor(bound + self._noise))

    def _violated(self, separators: dict[str, Separator], values: Reals) -> Iterable[Row]:
        _require_room()
        started = time.perf_counter()
        rows = []
        self.outcome.rounds += 1
        for family, separator in separators.items():
            for row in separator(values):
                rows.append(row)
                self.outcome.cuts[family] += 1
                if self.budget.must_stop():
                    break
        self.outcome.separation_seconds += time.perf_counter() - started
        self._tell_work()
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
            self.outcome.root_rounds += 1
        # The cuts are cheap to find and move the bound most, so lazy rows wait for them.
        lazy = {name: own for name, own in formulation.lazy.items() if name not in formulation.cuts}
        rows = self._violated(formulation.cuts | formulation.quick, values) or self._violated(
            lazy, values
        )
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
