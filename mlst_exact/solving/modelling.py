"""The formulations for researchers: LP bounds, Pyomo models and model files."""

import math
import re
import shutil
import tempfile
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mlst_exact.certify.tree import check_tree
from mlst_exact.formats.atomic import check_writable, replacing
from mlst_exact.formats.source import PathLike
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.models.catalogue import build_formulation
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.preprocess.reduction import FIXING_RULES, Reduction
from mlst_exact.problem.arrays import NO_EDGES
from mlst_exact.problem.conversion import as_network
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.setup import instance_of, require_connected
from mlst_exact.solving.supervisor import supervise

Cuts = str | Iterable[str] | None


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


class _Posed:
    """A caller's problem, as one formulation."""

    def __init__(
        self,
        statement: Statement,
        name: str,
        cuts: Cuts,
        root: Hashable,
        flow: str | None,
        exact_leaves: bool = False,
        preprocess: bool = False,
    ) -> None:
        network = statement.network
        instance, self.scaling = instance_of(statement)
        require_connected(instance)
        if instance.size < 3:
            raise InputError("a formulation needs at least three vertices; solve takes fewer")
        if reason := obstacle(instance, lambda vertex: repr(network.labels[vertex])):
            raise InputError(f"no tree has these forced leaves: {reason}")
        if preprocess and instance.is_domination:
            reduction = Reduction(instance)
            reduction.reduce(Budget(math.inf), FIXING_RULES)
            instance = reduction.core
        start = None if root is None else network.vertex(root, "the root")
        self.statement = statement
        self.formulation = build_formulation(name, instance, cuts, start, flow, exact_leaves)
        self.unit = float(self.scaling.unit)
        self.trivial_bound = int(instance.weights.clip(min=0).sum())
        self.objective: object = None

    def __deepcopy__(self, memo: Any) -> "_Posed":
        return self  # a cloned Pyomo model shares it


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
) -> LpBound:
    """The optimum of a formulation's LP relaxation, with all its lazy rows.

    `cuts` names the optional families to add; by default all that the formulation has. `root`
    defaults to the first vertex of greatest degree. `flow` is "single" or "multi", for
    fernandes-gouveia.

    Examples
    --------
    >>> import networkx as nx
    >>> round(lp_bound(nx.petersen_graph(), "fujie", cuts=()).value, 2)
    6.0
    """
    from mlst_exact.models.highs_backend import solve_relaxation

    started, budget = clock_seconds(), Budget(checked_time_limit(time_limit))
    statement = Statement.of(as_network(graph), objective, weight, force_leaves)
    posed = _Posed(statement, formulation, cuts, root, flow, preprocess=preprocess)
    found = []
    supervise(lambda: found.append(solve_relaxation(posed.formulation, budget)), budget)
    relaxation, labels = found[0], statement.network.labels
    solution = {
        name: dict(
            zip(block.labelled_keys(labels), relaxation.values[block.columns].tolist(), strict=True)
        )
        for name, block in posed.formulation.blocks.items()
        if relaxation.values is not None
    }
    value = min(relaxation.value, posed.trivial_bound) * posed.unit
    seconds = clock_seconds() - started
    return LpBound(
        value,
        relaxation.complete,
        formulation,
        seconds,
        relaxation.rounds,
        dict(relaxation.cuts),
        solution,
    )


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

    `model.leaf[v]` is 1 exactly when v is a leaf; steiner and separator have `model.relay[v]`.
    Solve it with `solve_model`. Only fernandes-gouveia is complete without that function.
    """
    from mlst_exact.models.pyomo_backend import model_of, objective_signature

    statement = Statement.of(as_network(graph), objective, weight, force_leaves)
    posed = _Posed(statement, formulation, cuts, root, flow, exact_leaves=True)
    model = model_of(posed.formulation, statement.network.labels, posed.unit)
    posed.objective = objective_signature(model)
    model._posed = posed
    return model


def solve_model(model: Any, time_limit: float | None = None) -> Result:
    """Solve a model from `pyomo_model`, with your constraints and its lazy rows.

    Status and bound speak of the extended model. The solution is left in its variables.
    """
    from mlst_exact.models.pyomo_backend import objective_signature, solve_with_lazy_rows

    started, budget = clock_seconds(), Budget(checked_time_limit(time_limit))
    posed = getattr(model, "_posed", None)
    if not isinstance(posed, _Posed):
        raise InputError("solve_model takes a model that pyomo_model built")
    if objective_signature(model) != posed.objective:
        raise InputError(
            "the model's objective was changed; set objective= and weight= in pyomo_model"
        )
    answer = solve_with_lazy_rows(model, posed.formulation, posed.unit, budget)
    statement, name, seconds = posed.statement, posed.formulation.name, clock_seconds() - started
    stats = {"rounds": answer.rounds, "lazy_rows": len(model.lazy_rows), "side_constraints": True}
    bound = posed.scaling.bound(math.floor(min(answer.bound + 1e-4, posed.trivial_bound)))
    if answer.tree is None:
        if answer.finished:
            reason = "no tree meets the added constraints"
            return Result(
                Status.INFEASIBLE, None, None, name, seconds, statement, NO_EDGES, stats, reason
            )
        return Result(
            Status.UNKNOWN, None, bound, name, seconds, statement, NO_EDGES, stats, "time ran out"
        )
    check_tree(statement, answer.tree)
    value, status, remark = statement.value_of(answer.tree), Status.FEASIBLE, None
    if posed.formulation.instance.value_of(answer.tree) > answer.value + max(
        0.5, 1e-9 * abs(answer.value)
    ):
        bound = posed.scaling.bound(posed.trivial_bound)
        remark = "a relay of the model is a leaf of the tree; only the variable leaf is exact"
    elif answer.finished:
        bound, status = value, Status.OPTIMAL
    return Result(status, value, bound, name, seconds, statement, answer.tree, stats, remark)


def export_model(
    statement: Statement,
    path: PathLike,
    formulation: str,
    cuts: Cuts,
    root: Hashable,
    flow: str | None,
) -> None:
    from mlst_exact.models.highs_backend import write_model

    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot write {path}: a model file ends in .lp or .mps")
    check_writable(path)
    posed = _Posed(statement, formulation, cuts, root, flow, exact_leaves=True)
    if posed.formulation.lazy:
        raise InputError(
            f"{formulation!r} has lazy rows, so a file of it would be incomplete; "
            "fernandes-gouveia is compact"
        )
    labels = [str(label) for label in statement.network.labels]
    if len(set(labels)) < len(labels) or not all(
        re.fullmatch("[A-Za-z0-9]{1,60}", text) for text in labels
    ):
        labels = [f"v{position}" for position in range(len(labels))]
    names = [
        "_".join([name, *(labels[vertex] for vertex in key)])
        for name, block in posed.formulation.blocks.items()
        for key in block.keys.reshape(len(block.keys), -1).tolist()
    ]
    # HiGHS picks the format by the file's ending.
    with tempfile.TemporaryDirectory() as folder, replacing(path) as draft:
        written = Path(folder, f"model{suffix}")
        if not write_model(posed.formulation, posed.unit, names, str(written)):
            raise InputError(f"cannot write {path}")
        shutil.copyfile(written, draft)
