"""Pyomo models for users to extend, and their solve."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.formats.objects import as_network
from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.result import Result, Status, TreeBasis
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.posing import Cuts, Posed
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.side_constrained import SideConstrained


def pyomo_model(
    graph: Any,
    formulation: str = "directed",
    cuts: Cuts = None,
    root: Hashable = None,
    *,
    flow: str | None = None,
    objective: str = "max-leaves",
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
) -> Any:
    """A formulation as a Pyomo ConcreteModel, to extend with constraints of your own.

    `model.leaf[v]` is 1 exactly when v is a leaf; the backbone formulations have `model.relay[v]`.
    Solve it with `solve_model`. Only fernandes-gouveia is complete without that function.
    """
    from mlst_exact.models.pyomo_backend import model_of, objective_signature

    statement = Statement.of(as_network(graph), objective, weight, force_leaves)
    posed = Posed(statement, formulation, cuts, root, flow, exact_leaves=True)
    model = model_of(posed.formulation, statement.network.labels, posed.scaling)
    posed.objective = objective_signature(model)
    model._posed = posed  # noqa: SLF001 (ours, on Pyomo's object)
    return model


def solve_model(model: Any, time_limit: float | None = None) -> Result:
    """Solve a model from `pyomo_model`, with your linear constraints and its lazy rows.

    Status and bound speak of the extended model. The solution is checked against your
    constraints as you wrote them, and is left in the model's variables.
    """
    from mlst_exact.models.pyomo_backend import extension_of, objective_signature

    budget = Budget(checked_time_limit(time_limit))
    posed = getattr(model, "_posed", None)
    if not isinstance(posed, Posed):
        raise InputError("solve_model takes a model that pyomo_model built")
    base, no_tree = posed.formulation, "no tree meets the added constraints"
    statement = replace(posed.statement, has_side_constraints=True)
    job = SideConstrained(statement, posed.scaling, budget, base.name, no_tree)
    job.stats = {"rounds": 0, "lazy_rows": 0, "side_constraints": True}
    if objective_signature(model) != posed.objective:
        raise InputError(
            "the model's objective was changed; set objective= and weight= in pyomo_model"
        )
    extended, variables = extension_of(model, base)
    solutions: list[tuple[Edges, Reals]] = []

    def on_solution(tree: Edges, values: Reals) -> None:
        point = extended.rounded(values)
        paid = np.flatnonzero(extended.objective)
        gain = extended.constant + int(extended.objective[paid] @ point[paid].astype(np.int64))
        solutions.append((tree, point))
        job.offer(gain, tree)

    def work() -> None:
        if extended.is_contradictory:
            job.finished = True
            return
        outcome = job.branch_and_cut(extended, on_solution)
        job.stats |= {"rounds": outcome.rounds, "lazy_rows": outcome.cuts.total()}

    result = job.finish(work)
    for tree, point in list(solutions):
        if tree is TreeBasis.of(result).tree:
            for variable, value in zip(variables, point.tolist(), strict=True):
                variable.set_value(value, skip_validation=True)
            _mind_idle_relays(result, posed, point)
    return result


def _mind_idle_relays(result: Result, posed: Posed, point: Reals) -> None:
    """A relay that the tree leaves idle makes it worth more than the model knew, so the model's
    bound says nothing about trees."""
    relays = posed.formulation.blocks.get("relay")
    if relays is None:
        return
    idle = TreeBasis.of(result).is_leaf & (point[relays.columns] > 0.5)
    scaling = posed.scaling
    if scaling.weights[idle].sum() > scaling.tolerance(
        int(scaling.weights[~TreeBasis.of(result).is_leaf].sum())
    ):
        result.bound = scaling.bound(scaling.ideal)
        result.status = Status.FEASIBLE
        result.reason = (
            "a relay of the model is a leaf of the tree; only the variable leaf is exact"
        )
