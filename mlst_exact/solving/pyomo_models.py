"""Pyomo models for users to extend, and their solve."""

import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.formats.objects import as_network
from mlst_exact.kernels._native import Budget
from mlst_exact.methods import heuristic_named
from mlst_exact.models.extended import Extended
from mlst_exact.models.scip_settings import DIVING, Controls
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.errors import FunctionError, Interrupted
from mlst_exact.problem.options import checked_options, option_parameters
from mlst_exact.problem.result import Result, Status, TreeBasis
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.job import Job
from mlst_exact.solving.own_function import OwnFunction
from mlst_exact.solving.posing import Cuts, Posed
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.side_constrained import SideConstrained
from mlst_exact.solving.start import start_tree
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.tree_question import TreeQuestion

COMPLETING = {"limits/stallnodes": 1000, "constraints/lazy/sepafreq": -1}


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
    Solve it with `solve_model`, or bound it with `lp_bound`. Only fernandes-gouveia is complete without that function.
    """
    from mlst_exact.models.pyomo_backend import model_of, objective_signature

    statement = Statement.of(as_network(graph), objective, weight, force_leaves)
    posed = Posed(statement, formulation, cuts, root, flow, exact_leaves=True)
    model = model_of(posed.formulation, statement.network.labels, posed.scaling)
    posed.objective = objective_signature(model)
    model._posed = posed  # noqa: SLF001 (ours, on Pyomo's object)
    return model


def solve_model(
    model: Any,
    time_limit: float | None = None,
    *,
    separators: Any = (),
    warm_start: Any = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Solve a model from `pyomo_model`, with your linear constraints and objective.

    Status and bound speak of the extended model. The solution is checked against your
    constraints as you wrote them, and is left in the model's variables.

    Parameters
    ----------
    separators
        A function, several, or a mapping from names to them. Each gets an LP point, such as
        `point["leaf"][v]`, and returns or yields linear relations of the model's variables. Those
        that the point violates are added. It also sees each answer, which must meet its rows.
    warm_start
        As for `solve`. One that your constraints forbid is not used, with a warning.
    seed
        Of SCIP, and of a heuristic that gives the warm start.
    options
        `node_limit`, `log`, and `scip` for a mapping of SCIP's own parameters.

    Raises
    ------
    InputError
        If a separator raises or gives a malformed row, its attribute `result` holds the best tree.
    """
    settings = Settings.of(warm_start=warm_start, time_limit=time_limit, seed=seed)
    budget, posed = Budget(settings.time_limit), Posed.behind(model, "solve_model")
    annotations = {name: p.annotation for name, p in option_parameters(Controls).items()}
    del annotations["cold_start"]  # which it is without a warm start
    controls = Controls(**checked_options(options or {}, annotations))
    reading = posed.read(model, separators)
    reading.require_integrality()
    extended, goal = reading.extended, reading.goal
    statement = replace(posed.statement, has_side_constraints=True)
    if goal:
        statement = replace(statement, objective=goal.name, weights=None, weight_attribute=None)
    no_tree = "no tree meets the added constraints"
    job = SideConstrained(statement, goal or posed.scaling, budget, posed.formulation.name, no_tree)
    job.stats |= {"rounds": 0, "lazy_rows": 0, "side_constraints": True}
    start = None if warm_start is None else _start(posed, settings, budget)
    solutions: list[tuple[Edges, Reals]] = []

    def on_solution(tree: Edges, values: Reals) -> None:
        point = extended.rounded(values)
        solutions.append((tree, point))
        if goal:
            job.offer(goal.gain(point), tree, goal.value(point))
            return
        paid = np.flatnonzero(extended.objective)
        job.offer(
            extended.constant + int(extended.objective[paid] @ point[paid].astype(np.int64)), tree
        )

    def work() -> None:
        if extended.is_contradictory:
            job.finished = True
            return
        if start is not None:
            try:
                is_used = _complete(extended.restricted_to(start), budget, on_solution)
            except FunctionError:
                extended.stop_asking()  # so that the error has the start with it
                _complete(extended.restricted_to(start), budget, on_solution)
                raise
            job.stats["warm_start_used"] = is_used
        job.branch_and_cut(extended, on_solution, settings.seed, controls)

    def load(result: Result) -> Result:
        for tree, point in list(solutions):
            if tree is TreeBasis.of(result).tree:
                for variable, value in zip(reading.variables, point.tolist(), strict=True):
                    variable.set_value(value, skip_validation=True)
                if not goal:
                    _mind_idle_relays(result, posed, point)
        return result

    try:
        result = load(job.finish(work))
    except (FunctionError, Interrupted) as error:
        load(error.result)
        raise
    if result.stats.get("warm_start_used") is False:
        warnings.warn(
            "the warm start was not used: no point of the model was found for it", stacklevel=2
        )
    return result


def _start(posed: Posed, settings: Settings, budget: Budget) -> Edges:
    given, statement = settings.warm_start, posed.statement
    if not isinstance(given, str | OwnFunction):
        return start_tree(given, statement, posed.formulation.instance)
    method = heuristic_named(given).name if isinstance(given, str) else given.function
    own = Settings.of(method, seed=settings.seed)
    question = TreeQuestion(statement, own, budget=budget.slice(budget.remaining / 4))
    return start_tree(finish(Job(question)), statement, posed.formulation.instance)


def _complete(
    restricted: Extended, budget: Budget, on_solution: Callable[[Edges, Reals], object]
) -> bool:
    """Finds the best values of the user's own variables for one tree, if it has any."""
    from mlst_exact.models.scip_backend import BranchAndCut

    found = []

    def offer(tree: Edges, values: Reals) -> None:
        found.append(on_solution(tree, values))

    if not restricted.is_contradictory:
        solver = BranchAndCut(restricted, budget.slice(budget.remaining / 2), offer, lambda _: None)
        solver.solve(None, 0, DIVING | COMPLETING)
    return bool(found)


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
