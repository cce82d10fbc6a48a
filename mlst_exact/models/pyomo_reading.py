"""What a user has made of a Pyomo model: their variables, rows, objective and separators."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr import EqualityExpression, InequalityExpression, RangedExpression
from pyomo.repn import generate_standard_repn

from mlst_exact.models.extended import HUGE, Extended, NamedRow
from mlst_exact.models.formulation import Formulation, Layout, Point, Row
from mlst_exact.models.goal import Goal
from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.errors import FunctionError, InputError
from mlst_exact.problem.statement import Number

# Of the components that can be switched on and off, those whose meaning is kept.
UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)
RELATIONS = (EqualityExpression, InequalityExpression, RangedExpression)


def _added_constraints(model: Any) -> Iterator[Any]:
    for component in model.component_objects(active=True):
        if not isinstance(component, ActiveComponent) or component.ctype in UNDERSTOOD:
            continue
        if any(part.active for part in component.values()):
            raise InputError(
                f"solve_model takes only linear constraints, and {component.name} is a "
                f"{component.ctype.__name__}; transform it first, as gdp.bigm does a Disjunction"
            )
    ours, rows = 0, model.component("rows")
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if constraint.parent_component() is rows and constraint.index() <= model.stated_rows:
            ours += 1
        else:
            yield constraint
    if ours < model.stated_rows:
        raise InputError(
            "some of model.rows were deactivated or deleted, but a tree needs them all; "
            "cuts= in pyomo_model leaves out those that are optional"
        )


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


def _named(separators: Any) -> dict[str, Callable[..., Any]]:
    if isinstance(separators, Mapping):
        pairs = [(str(name), function) for name, function in separators.items()]
    else:
        listed = separators if isinstance(separators, Iterable) else [separators]
        pairs = [(getattr(own, "__name__", "separator"), own) for own in listed]
    names = [name for name, _ in pairs]
    for _, function in pairs:
        if not callable(function):
            raise InputError(f"a separator must be a function, not {type(function).__name__}")
    return {
        name if names.count(name) == 1 else f"{name} {number}": function
        for number, (name, function) in enumerate(pairs, 1)
    }


class Reading:
    """The model as it now stands."""

    def __init__(
        self,
        model: Any,
        base: Formulation,
        labels: Sequence[Hashable],
        has_own_objective: bool,
        separators: Any,
    ) -> None:
        self._base, self._labels = base, labels
        self.variables = list(model.columns)  # of each column
        self._columns = {id(variable): at for at, variable in enumerate(self.variables)}
        self._is_complete = False
        for variable in model.component_data_objects(pyo.Var, active=True):
            self._column(variable)
        rows = [self._row(own.name, own) for own in _added_constraints(model)]
        objective = self._objective(model) if has_own_objective else None
        self._is_complete = True
        lower, upper, integer = np.array(list(map(_range_of, self.variables)), dtype=float).T
        self._is_integer = integer > 0
        asked = {name: partial(self._ask, name, own) for name, own in _named(separators).items()}
        self.extended = Extended(base, lower, upper, self._is_integer, rows, asked)
        self.goal = self._goal(*objective) if objective else None
        if self.goal:
            self.extended.aim_at(self.goal.steps, self.goal.ideal)

    def require_integrality(self) -> None:
        relaxed = self._base.integer & ~self._is_integer[: len(self._base.integer)]
        if relaxed.any():
            raise InputError(
                f"{self.variables[int(relaxed.argmax())].name} was made continuous, but solve_model "
                "answers with a tree; lp_bound(model) solves the relaxation"
            )

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            if self._is_complete:
                raise InputError(
                    f"{variable.name} was no variable of this model when it was solved"
                )
            self._columns[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._columns[id(variable)]

    def _linear(self, name: str, expression: Any) -> tuple[dict[int, Number], Number]:
        try:
            linear = generate_standard_repn(expression, quadratic=False)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"cannot evaluate {name}: {error}") from None
        if not linear.is_linear():
            raise InputError(f"solve_model takes only linear constraints, unlike {name}")
        if not all(abs(value) < 1e300 for value in (linear.constant, *linear.linear_coefs)):
            raise InputError(f"{name} has a coefficient that is not finite")
        pairs = zip(linear.linear_vars, linear.linear_coefs, strict=True)
        terms = {self._column(variable): _plain(value) for variable, value in pairs if value}
        return terms, _plain(linear.constant)

    def _row(self, name: str, constraint: Any) -> NamedRow:
        try:
            sides, body = (constraint.lb, constraint.ub), constraint.body
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"cannot evaluate {name}: {error}") from None
        terms, constant = self._linear(name, body)
        lower, upper = (
            endless if side is None else side - constant
            for side, endless in zip(sides, (-math.inf, math.inf), strict=True)
        )
        if math.isnan(lower) or math.isnan(upper):
            raise InputError(f"{name} has a side that is not a number")
        return NamedRow(name, Row(list(terms), list(terms.values()), lower, upper), constant)

    def _objective(self, model: Any) -> tuple[dict[int, Number], Number, int]:
        active = list(model.component_data_objects(pyo.Objective, active=True))
        if len(active) != 1:
            raise InputError(
                f"the model has {len(active)} active objectives, and needs one; "
                "model.objective.deactivate() makes room for your own"
            )
        [objective] = active
        if objective.expr.polynomial_degree() not in (0, 1):
            raise InputError(f"the objective {objective.name} is not linear")
        return *self._linear(objective.name, objective.expr), -1 if objective.is_minimizing() else 1

    def _goal(self, terms: dict[int, Number], constant: Number, sign: int) -> Goal:
        model = self.extended
        for column, coefficient in terms.items():
            rises = sign * coefficient > 0
            if abs((model.upper if rises else model.lower)[column]) >= HUGE:
                raise InputError(
                    f"{self.variables[column].name} is in the objective, and so needs "
                    f"{'an upper' if rises else 'a lower'} bound"
                )
        return Goal(terms, constant, sign, (model.lower, model.upper), model.integer)

    @cached_property
    def layout(self) -> Layout:
        own: dict[str, tuple[list[Hashable], list[int]]] = {}
        for column in range(len(self._base.lower), len(self.variables)):
            variable = self.variables[column]
            keys, columns = own.setdefault(variable.parent_component().name, ([], []))
            keys.append(variable.index())
            columns.append(column)
        return self._base.layout(self._labels) | own

    def _ask(self, name: str, separator: Callable[..., Any], values: Reals) -> list[NamedRow]:
        who = f"the separator {name}"
        try:
            given = separator(Point(self.layout, values))
            is_several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
            items = list(given) if is_several else [given]
        except MemoryError:
            raise
        except Exception as error:
            raise FunctionError.raised_by(who, error) from error
        nothing = (None, True, np.True_, pyo.Constraint.Skip, pyo.Constraint.Feasible)
        try:
            return [self._given_row(x) for x in items if not any(x is own for own in nothing)]
        except InputError as error:
            raise FunctionError(f"{who} gave a malformed row: {error}") from None

    def _given_row(self, given: Any) -> NamedRow:
        if not isinstance(given, RELATIONS):
            raise InputError(
                f"expected a linear relation of the model's variables, such as model.leaf[v] <= 0, "
                f"but found {type(given).__name__} {str(given)[:80]}"
            )
        if np.any(getattr(given, "strict", False)):
            raise InputError(f"{given} is strict; use <=, >= or ==")
        constraint = pyo.Constraint(expr=given)
        try:
            constraint.construct()
        except ValueError as error:
            raise InputError(str(error)) from None
        named = self._row("a separator's row", constraint)
        named.scaled()  # which refuses coefficients that are too far apart
        return named


def _plain(number: Any) -> Number:
    """NumPy's numbers write themselves otherwise."""
    return int(number) if isinstance(number, int | np.integer) else float(number)
