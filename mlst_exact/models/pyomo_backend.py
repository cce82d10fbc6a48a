"""A formulation as a Pyomo model, and the re-solve loop that supplies its lazy rows."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from mlst_exact.kernels._native import Budget
from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.errors import InputError


@dataclass
class Answer:
    tree: Edges | None = None
    value: float = -math.inf
    bound: float = math.inf
    finished: bool = False
    rounds: int = 0


def model_of(formulation: Formulation, labels: Sequence[Hashable], unit: float) -> Any:
    model = pyo.ConcreteModel(name=formulation.name)
    # Kept on the model, so that a clone refers to its own variables.
    model.columns = variables = []
    for name, block in formulation.blocks.items():
        keys = block.labelled_keys(labels)
        model.add_component(f"{name}_index", pyo.Set(initialize=keys, dimen=None))
        model.add_component(name, pyo.Var(model.component(f"{name}_index")))
        for key, column in zip(keys, block.columns.tolist(), strict=True):
            variable = model.component(name)[key]
            variable.domain = pyo.Binary if formulation.integer[column] else pyo.Reals
            variable.bounds = (float(formulation.lower[column]), float(formulation.upper[column]))
            variables.append(variable)
    gains = zip((formulation.objective * unit).tolist(), variables, strict=True)
    total = formulation.constant * unit + sum(gain * variable for gain, variable in gains if gain)
    model.objective = pyo.Objective(expr=total, sense=pyo.maximize if unit > 0 else pyo.minimize)
    model.rows = pyo.ConstraintList()
    model.lazy_rows = pyo.ConstraintList()
    for row in formulation.rows():
        _add(model, model.rows, row)
    return model


def _add(model: Any, constraints: Any, row: Row) -> None:
    total = sum(value * model.columns[column] for column, value in row.terms())
    if row.lower == row.upper:
        constraints.add(total == row.upper)
    else:
        lower, upper = (side if math.isfinite(side) else None for side in (row.lower, row.upper))
        constraints.add((lower, total, upper))


def objective_signature(model: Any) -> list[tuple[Any, str]]:
    return [
        (goal.sense, str(goal.expr))
        for goal in model.component_data_objects(pyo.Objective, active=True)
    ]


def solve_with_lazy_rows(
    model: Any, formulation: Formulation, unit: float, budget: Budget
) -> Answer:
    """Pyomo's solvers have no lazy callback, so the model is solved again as rows are found.

    The relaxation goes first: its rounds are cheap, and find most of the rows.
    """
    answer = Answer()
    separators = formulation.cuts | formulation.lazy
    solver = Highs()
    solver.config.load_solution = False
    solver.config.mip_gap = 0
    for relaxed in (True, False):
        solver.highs_options = {
            "solve_relaxation": relaxed,
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": 1e-9,
        }
        while not budget.expired:
            solver.config.time_limit = min(budget.remaining, 1e9)
            results = solver.solve(model)
            answer.rounds += 1
            ending = results.termination_condition
            if ending in (
                TerminationCondition.infeasible,
                TerminationCondition.infeasibleOrUnbounded,
            ):
                answer.finished = True
                return answer
            solved = ending == TerminationCondition.optimal
            if not solved and ending != TerminationCondition.maxTimeLimit:
                raise InputError(f"HiGHS could not solve the extended model: {ending.name}")
            if results.best_feasible_objective is None or (relaxed and not solved):
                return answer
            results.solution_loader.load_vars()
            values: Reals = np.array([variable.value or 0.0 for variable in model.columns])
            value = results.best_feasible_objective / unit
            if solved:
                answer.bound = value
            if not relaxed and (tree := formulation.decode(values)) is not None:
                answer.tree, answer.value, answer.finished = tree, value, solved
                return answer
            rows = [row for separator in separators.values() for row in separator(values)]
            for row in rows:
                _add(model, model.lazy_rows, row)
            if not rows:
                break
    return answer
