"""A formulation in HiGHS: its LP optimum by cutting planes, and model files."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, takewhile
from typing import Any

import highspy
import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.models.watchdog import calling_on_expiry
from mlst_exact.problem.arrays import Reals


@dataclass
class Relaxation:
    value: float = math.inf  # of the last LP that was solved, so always a bound
    values: Reals | None = None
    complete: bool = False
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


def highs_model(formulation: Formulation, rows: Iterable[Row], unit: float) -> Any:
    """The objective is multiplied by `unit`, and minimised if that is negative."""
    highs = highspy.Highs()
    highs.silent()
    count = len(formulation.lower)
    highs.addVars(count, formulation.lower, formulation.upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), formulation.objective * unit)
    highs.changeObjectiveOffset(formulation.constant * unit)
    highs.changeObjectiveSense(
        highspy.ObjSense.kMaximize if unit > 0 else highspy.ObjSense.kMinimize
    )
    _add_rows(highs, list(rows))
    return highs


def solve_relaxation(formulation: Formulation, budget: Budget) -> Relaxation:
    """Adds violated rows until there is none. Each solve starts from the basis of the last."""

    def in_time(rows: Iterable[Row]) -> list[Row]:
        return list(takewhile(lambda _: not budget.expired, rows))

    unit = 1 / max(1.0, np.abs(formulation.objective).max())
    highs = highs_model(formulation, in_time(formulation.rows()), unit)
    highs.HandleUserInterrupt = True
    relaxation = Relaxation()
    with calling_on_expiry(budget, highs.cancelSolve):
        while not budget.expired:
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                if budget.expired:
                    break
                raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
            relaxation.value = highs.getObjectiveValue() / unit
            relaxation.values = values = np.array(highs.getSolution().col_value)
            relaxation.rounds += 1
            rows = []
            for family, separator in (formulation.cuts | formulation.lazy).items():
                found = in_time(separator(values))
                relaxation.cuts[family] += len(found)
                rows += found
            if not rows:
                relaxation.complete = not budget.expired
                break
            _add_rows(highs, rows)
    return relaxation


def write_model(formulation: Formulation, unit: float, names: list[str], path: str) -> bool:
    highs = highs_model(formulation, formulation.rows(), unit)
    for column, name in enumerate(names):
        highs.passColName(column, name)
        if formulation.integer[column]:
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    return bool(highs.writeModel(path) != highspy.HighsStatus.kError)
