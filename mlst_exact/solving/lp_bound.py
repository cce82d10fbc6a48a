"""The LP bound of a formulation."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from mlst_exact.formats.objects import as_network
from mlst_exact.kernels._native import Budget, bounding_tree, clock_seconds, spanning_tree_bound
from mlst_exact.models.catalogue import SPANNING_TREE_BOUND, is_spanning_tree_bound
from mlst_exact.models.extended import EXCLUSIONS
from mlst_exact.models.formulation import Formulation, Layout, Point
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import chosen_names
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.posing import Cuts, Posed, relaxable_instance
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.side_constrained import Measure
from mlst_exact.solving.supervisor import supervise

NO_POINT = "the LP has no point that meets the added constraints, so no tree meets them"


@dataclass(frozen=True)
class LpBound:
    """No tree beats `value`. It is the LP optimum if `complete`, and weaker if time ran out.

    `solution` maps each variable's name, such as "leaf" or "arc", to its values by vertex labels.
    """

    value: float
    complete: bool
    formulation: str
    seconds: float
    rounds: int
    cuts: dict[str, int]
    solution: dict[str, dict[Any, float]] = field(repr=False)


def lp_bound(
    graph: Any,
    formulation: str = "directed",
    cuts: Cuts = None,
    root: Hashable = None,
    *,
    flow: str | None = None,
    objective: str = "max-leaves",
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
    preprocess: bool = False,
    time_limit: float | None = None,
    separators: Any = (),
) -> LpBound:
    """The optimum of a formulation's LP relaxation, with all its lazy rows.

    `cuts` names the optional families to add; by default those of the formulation's paper. `root`
    defaults to the first vertex of greatest degree. `flow` is "single" or "multi", for
    fernandes-gouveia. The formulation "p1" is Fujie's bound by one spanning tree.

    In place of the graph it takes a model from `pyomo_model`, with your constraints and your
    objective, and with `separators` as `solve_model` takes them.

    Examples
    --------
    >>> import networkx as nx
    >>> round(lp_bound(nx.petersen_graph(), "fujie", cuts=()).value, 2)
    6.0
    """
    if not (hasattr(graph, "component_objects") or separators):
        statement = Statement.of(as_network(graph), objective, weight, force_leaves)
        return bound_of(statement, formulation, cuts, root, flow, preprocess, time_limit)
    started, budget = clock_seconds(), Budget(checked_time_limit(time_limit))
    posed = Posed.behind(graph, "with separators, lp_bound" if separators else "lp_bound")
    is_restated = any(own is not None for own in (cuts, root, flow, weight)) or preprocess
    is_restated |= formulation not in ("directed", posed.formulation.name)
    if is_restated or objective != "max-leaves" or list(force_leaves):
        raise InputError("a model states its own problem; give those arguments to pyomo_model")
    reading = posed.read(graph, separators)
    if reading.extended.is_contradictory:
        raise InputError(NO_POINT)
    del reading.extended.lazy[EXCLUSIONS]  # which are no rows of the LP
    measure = reading.goal or posed.scaling
    return _solved(
        reading.extended, posed.formulation.name, reading.layout, measure, budget, started
    )


def bound_of(
    statement: Statement,
    formulation: str,
    cuts: Cuts = None,
    root: Hashable = None,
    flow: str | None = None,
    preprocess: bool = False,
    time_limit: float | None = None,
) -> LpBound:
    started, budget = clock_seconds(), Budget(checked_time_limit(time_limit))
    if is_spanning_tree_bound(formulation):
        if chosen_names("p1 cut family", cuts or (), ()) or root is not None or flow:
            raise InputError("the bound 'p1' has no root and no flow")
        return _by_one_tree(statement, preprocess, started)
    posed = Posed(statement, formulation, cuts, root, flow, preprocess=preprocess)
    layout = posed.formulation.layout(statement.network.labels)
    return _solved(posed.formulation, formulation, layout, posed.scaling, budget, started)


def _by_one_tree(statement: Statement, preprocess: bool, started: float) -> LpBound:
    instance, scaling = relaxable_instance(statement, preprocess)
    if not instance.is_domination:
        raise InputError("'p1' cannot bound min-leaves or negative weights; use: fujie, directed")
    value = scaling.real_bound(Fraction(spanning_tree_bound(instance.native)))
    network, tree = statement.network, bounding_tree(instance.native)
    spare = instance.degrees - np.bincount(tree.ravel(), minlength=instance.size)
    leaves = np.where(instance.degrees > 1, spare / np.maximum(instance.degrees - 1, 1), 1.0)
    edges = dict.fromkeys(network.label_pairs(instance.edges), 0.0)
    solution: dict[str, dict[Any, float]] = {
        "leaf": dict(zip(network.labels, leaves.tolist(), strict=True)),
        "edge": edges | dict.fromkeys(network.label_pairs(tree), 1.0),
    }
    return LpBound(value, True, SPANNING_TREE_BOUND, clock_seconds() - started, 1, {}, solution)


def _solved(
    formulation: Formulation,
    name: str,
    layout: Layout,
    measure: Measure,
    budget: Budget,
    started: float,
) -> LpBound:
    from mlst_exact.models.highs_backend import solve_relaxation

    found = []
    if lack := supervise(lambda: found.append(solve_relaxation(formulation, budget)), budget):
        raise MemoryError(lack)
    [relaxation] = found
    if relaxation.is_empty:
        raise InputError(NO_POINT)
    values = relaxation.values
    solution = {} if values is None else dict(Point(layout, formulation.completed(values)))
    value, seconds = measure.real_bound(relaxation.bound), clock_seconds() - started
    counts = relaxation.rounds, dict(relaxation.cuts)
    bound = LpBound(value, relaxation.complete, name, seconds, *counts, solution)
    if relaxation.error:
        relaxation.error.result = bound
        raise relaxation.error
    return bound
