"""The LP optimum of a formulation, by cutting planes in HiGHS."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, takewhile
from typing import Any

import highspy
import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.models.safe_bound import safe_bound
from mlst_exact.models.watchdog import calling_on_expiry
from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.errors import FunctionError

# HiGHS takes costs below its tolerance for zero, so the objective is scaled down no further than
# need be. If the simplex method fails at the first figure, the next is tried.
LARGEST_COEFFICIENTS = (2.0**16, 1.0)


@dataclass
class Relaxation:
    bound: Fraction  # from the duals of the last LP that was solved
    values: Reals | None = None
    complete: bool = False
    is_empty: bool = False
    error: FunctionError | None = None  # of a user's separator
    rounds: int = 0
    cuts: Counter[str] = field(default_factory=Counter)


def _add_rows(highs: Any, rows: list[Row]) -> None:
    lengths = [len(row.columns) for row in rows]
    highs.addRows(
        len(rows),
        np.array([row.lower for row in rows]),
        np.array([row.upper for row in rows]),
        sum(lengths),
        np.cumsum([0, *lengths[:-1]], dtype=np.int32),
        np.fromiter(chain.from_iterable(row.columns for row in rows), np.int32),
        np.fromiter(chain.from_iterable(row.coefficients for row in rows), float),
    )


def _run(highs: Any, formulation: Formulation, budget: Budget) -> Reals | None:
    """The multipliers of the rows, unless time ran out or HiGHS failed."""
    columns = np.arange(len(formulation.lower), dtype=np.int32)
    for largest in LARGEST_COEFFICIENTS:
        unit = formulation.objective_unit(largest)
        highs.changeColsCost(len(columns), columns, formulation.objective / unit)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            multipliers: Reals = np.array(highs.getSolution().row_dual) * unit
            return multipliers
        if budget.must_stop() or highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            break
        highs.clearSolver()
    return None


def solve_relaxation(formulation: Formulation, budget: Budget) -> Relaxation:
    """Adds violated rows until there is none. Each solve starts from the basis of the last."""

    def in_time(rows: Iterable[Row]) -> list[Row]:
        return list(takewhile(lambda _: not budget.must_stop(), rows))

    highs = highspy.Highs()
    highs.silent()
    highs.addVars(len(formulation.lower), formulation.lower, formulation.upper)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.HandleUserInterrupt = True
    relaxation = Relaxation(Fraction(formulation.trivial_bound))
    rows: list[Row] = []
    likely = formulation.likely_rows(budget)
    new_rows, multipliers = (
        in_time(chain(formulation.stated_rows(relaxation.cuts), likely)),
        np.zeros(0),
    )
    with calling_on_expiry(budget, highs.cancelSolve):
        while not budget.must_stop():
            _add_rows(highs, new_rows)
            rows += new_rows
            if (found := _run(highs, formulation, budget)) is None:
                relaxation.is_empty = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
                break
            multipliers = found
            relaxation.values = values = np.array(highs.getSolution().col_value)
            relaxation.rounds += 1
            new_rows = []
            try:
                for family, separator in (formulation.cuts | formulation.lazy).items():
                    violated = in_time(separator(values))
                    relaxation.cuts[family] += len(violated)
                    new_rows += violated
            except FunctionError as error:
                relaxation.error = error
                break
            if not new_rows:
                relaxation.complete = not budget.must_stop()
                break
    if relaxation.values is not None:
        safe = safe_bound(formulation, rows, multipliers, relaxation.values)
        relaxation.bound = min(relaxation.bound, safe)
    return relaxation
