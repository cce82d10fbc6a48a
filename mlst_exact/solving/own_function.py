"""A caller's own heuristic or method: a plain function of a networkx graph."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.kernels._native import Budget
from mlst_exact.problem.errors import FunctionError, unknown_choice
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.problem.statement import OWN_OBJECTIVES, Statement
from mlst_exact.solving.start import is_part_of_an_answer

# A function gets those of these that it names, or all if it takes just any keyword.
OFFERED = ("objective", "weight", "force_leaves", "time_limit", "seed")


def name_of(function: Callable[..., Any]) -> str:
    if isinstance(function, partial):
        return name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


@dataclass(frozen=True)
class OwnFunction:
    function: Callable[..., Any]
    options: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in self.options:
            if not self._takes(name):
                raise unknown_choice(f"option of {self.name}", name, self.option_names)

    @property
    def name(self) -> str:
        return name_of(self.function)

    @cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        """Those after the graph."""
        try:
            return list(inspect.signature(self.function).parameters.values())[1:]
        except ValueError:  # a compiled function need not tell
            return []

    @property
    def option_names(self) -> list[str]:
        named = (p for p in self._parameters if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD))
        return [p.name for p in named if p.name not in OFFERED]

    def _takes(self, name: str) -> bool:
        return any(p.name == name or p.kind is p.VAR_KEYWORD for p in self._parameters)

    def _arguments(self, statement: Statement, budget: Budget, seed: int) -> dict[str, Any]:
        """What is not set is left to the function's own default, as networkx's `weight` has one."""
        labels, weights = statement.network.labels, statement.weights
        values = (
            statement.objective,
            weights and dict(zip(labels, weights, strict=True)),
            [labels[vertex] for vertex in statement.forced_leaves],
            budget.remaining if budget.remaining < float("inf") else None,
            seed,
        )
        optional = {p.name for p in self._parameters if p.default is not p.empty}
        named = [p.name for p in self._parameters if p.kind is not p.VAR_KEYWORD]
        wanted = named or (OFFERED if self._parameters else ())
        bound = self.function.keywords if isinstance(self.function, partial) else {}
        return {
            name: value
            for name, value in zip(OFFERED, values, strict=True)
            if name in wanted and name not in bound and not (value is None and name in optional)
        } | dict(self.options)

    def answers(self, statement: Statement, budget: Budget, seed: int) -> Iterator[Any]:
        """What it returns, or each answer that it yields until time is up."""
        network = statement.network
        try:
            given = self.function(network.to_networkx(), **self._arguments(statement, budget, seed))
            if not isinstance(given, Iterator):
                yield given
                return
            for item in given:
                if is_part_of_an_answer(network, item):
                    yield list(chain([item], given))
                    return
                yield item
                if budget.expired:
                    return
        except MemoryError:
            raise
        except Exception as error:
            raise FunctionError.raised_by(f"the function {self.name}", error) from error


def adopted(answer: Any, statement: Statement, name: str) -> Result | None:
    """The answer under this name, if it is a Result for this question or for a model of it."""
    if not isinstance(answer, Result):
        return None
    inner, tree = TreeBasis.of(answer)[:2]
    ours, theirs = statement.network, inner.network
    if list(ours.labels) != list(theirs.labels) or not np.array_equal(
        ours.simple_keys, theirs.simple_keys
    ):
        return None
    is_own = inner.objective in OWN_OBJECTIVES
    terms = ("forced_leaves",) if is_own else ("forced_leaves", "objective", "weights")
    if any(getattr(inner, term) != getattr(statement, term) for term in terms):
        return None
    if answer.value is not None:
        check_tree(statement, tree)
    stated = replace(
        statement, objective=inner.objective, has_side_constraints=inner.has_side_constraints
    )
    figures = answer.status, answer.value, answer.bound
    return Result(*figures, name, answer.seconds, stated, tree, dict(answer.stats), answer.reason)


def checked_start(start: Any) -> Any:
    """A view of a graph's vertices or edges can be called too, but is a collection."""
    return OwnFunction(start) if callable(start) and not hasattr(start, "__iter__") else start
