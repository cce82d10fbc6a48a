"""A formulation as a Pyomo model."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import pyomo.environ as pyo

from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.scaling import Scaling


def model_of(formulation: Formulation, labels: Sequence[Hashable], scaling: Scaling) -> Any:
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
    gains = zip(formulation.objective.tolist(), variables, strict=True)
    total = scaling.number(formulation.constant * scaling.unit) + sum(
        scaling.number(gain * scaling.unit) * variable for gain, variable in gains if gain
    )
    sense = pyo.maximize if scaling.unit > 0 else pyo.minimize
    model.objective = pyo.Objective(expr=total, sense=sense)
    model.rows = pyo.ConstraintList()
    model.lazy_rows = pyo.ConstraintList()  # stays empty, for the programs that refer to it
    for row in formulation.stated_rows():
        _add(model, model.rows, row)
    model.stated_rows = len(model.rows)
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
