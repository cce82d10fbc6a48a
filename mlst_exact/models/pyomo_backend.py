"""A formulation as a Pyomo model, and what a user has added to one."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn

from mlst_exact.models.extended import HUGE, Extended, NamedRow
from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.scaling import Scaling

# Of the components that can be switched on and off, those whose meaning is kept.
UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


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
    for row in formulation.rows():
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


def _added_constraints(model: Any) -> Iterator[Any]:
    for component in model.component_objects(active=True):
        if not isinstance(component, ActiveComponent) or component.ctype in UNDERSTOOD:
            continue
        if any(part.active for part in component.values()):
            raise InputError(
                f"solve_model takes only linear constraints, and {component.name} is a "
                f"{component.ctype.__name__}; transform it first, as gdp.bigm does a Disjunction"
            )
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        is_ours = (
            constraint.parent_component() is model.rows and constraint.index() <= model.stated_rows
        )
        if not is_ours:
            yield constraint


def _range_of(variable: Any) -> tuple[float, float, bool]:
    """Its bounds, and whether it is integer."""
    if not (variable.is_integer() or variable.is_continuous()):
        raise InputError(f"{variable.name} must range over an interval of integers or of reals")
    lower = -math.inf if variable.lb is None else variable.lb
    upper = math.inf if variable.ub is None else variable.ub
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"{variable.name} is fixed, but has no value")
        lower, upper = max(lower, variable.value), min(upper, variable.value)
    if lower >= HUGE or upper <= -HUGE:
        raise InputError(f"{variable.name} must be able to lie between -{HUGE:g} and {HUGE:g}")
    return lower, upper, variable.is_integer()


def extension_of(model: Any, base: Formulation) -> tuple[Extended, list[Any]]:
    """The model as it now stands, and the Pyomo variable of each column."""
    variables = list(model.columns)
    column_of = {id(variable): column for column, variable in enumerate(variables)}

    def column(variable: Any) -> int:
        if id(variable) not in column_of:
            column_of[id(variable)] = len(variables)
            variables.append(variable)
        return column_of[id(variable)]

    for variable in model.component_data_objects(pyo.Var, active=True):
        column(variable)
    rows = []
    for constraint in _added_constraints(model):
        try:
            linear = generate_standard_repn(constraint.body, quadratic=False)
            sides = (constraint.lb, constraint.ub)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"cannot evaluate {constraint.name}: {error}") from None
        if not linear.is_linear():
            raise InputError(f"solve_model takes only linear constraints, unlike {constraint.name}")
        if not all(abs(value) < 1e300 for value in (linear.constant, *linear.linear_coefs)):
            raise InputError(f"{constraint.name} has a coefficient that is not finite")
        lower, upper = (
            endless if side is None else side - linear.constant
            for side, endless in zip(sides, (-math.inf, math.inf), strict=True)
        )
        pairs = zip(linear.linear_vars, linear.linear_coefs, strict=True)
        terms = {column(variable): value for variable, value in pairs if value}
        row = Row(list(terms), list(terms.values()), lower, upper)
        rows.append(NamedRow(constraint.name, row, linear.constant))
    lowers, uppers, integer = np.array(list(map(_range_of, variables)), dtype=float).T
    return Extended(base, lowers, uppers, integer > 0, rows), variables
