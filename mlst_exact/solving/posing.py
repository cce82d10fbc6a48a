"""A caller's problem as one of the formulations."""

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from mlst_exact.kernels._native import Budget
from mlst_exact.models.catalogue import build_formulation
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.preprocess.reduction import FIXING_RULES, Reduction
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.setup import instance_of, require_connected

if TYPE_CHECKING:
    from mlst_exact.models.pyomo_reading import Reading

Cuts = str | Iterable[str] | None


def relaxable_instance(statement: Statement, preprocess: bool) -> tuple[Instance, Scaling]:
    instance, scaling = instance_of(statement)
    require_connected(instance)
    if instance.size < 3:
        raise InputError("a formulation needs at least three vertices; solve takes fewer")
    if reason := obstacle(instance, statement.network.labels):
        raise InputError(f"no tree has these forced leaves: {reason}")
    if preprocess and instance.is_domination:
        reduction = Reduction(instance)
        reduction.reduce(Budget(math.inf), FIXING_RULES)
        instance = reduction.core
    return instance, scaling


class Posed:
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
        instance, self.scaling = relaxable_instance(statement, preprocess)
        start = None if root is None else statement.network.vertex(root, "the root")
        self.statement = statement
        self.formulation = build_formulation(name, instance, cuts, start, flow, exact_leaves)
        self.objective: object = None  # of its Pyomo model, as that was built

    @staticmethod
    def behind(model: Any, taker: str) -> "Posed":
        if not isinstance(posed := getattr(model, "_posed", None), Posed):
            raise InputError(f"{taker} takes a model that pyomo_model built")
        return posed

    def read(self, model: Any, separators: Any) -> "Reading":
        from mlst_exact.models.pyomo_backend import objective_signature
        from mlst_exact.models.pyomo_reading import Reading

        is_own = objective_signature(model) != self.objective
        labels = self.statement.network.labels
        return Reading(model, self.formulation, labels, is_own, separators or ())

    def __deepcopy__(self, memo: Any) -> "Posed":
        return self  # a cloned Pyomo model shares it
