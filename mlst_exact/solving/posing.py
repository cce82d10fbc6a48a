"""A caller's problem as one of the formulations."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

from mlst_exact.kernels._native import Budget
from mlst_exact.models.catalogue import build_formulation
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.preprocess.reduction import FIXING_RULES, Reduction
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.setup import instance_of, require_connected

Cuts = str | Iterable[str] | None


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
        network = statement.network
        instance, self.scaling = instance_of(statement)
        require_connected(instance)
        if instance.size < 3:
            raise InputError("a formulation needs at least three vertices; solve takes fewer")
        if reason := obstacle(instance, network.labels):
            raise InputError(f"no tree has these forced leaves: {reason}")
        if preprocess and instance.is_domination:
            reduction = Reduction(instance)
            reduction.reduce(Budget(math.inf), FIXING_RULES)
            instance = reduction.core
        start = None if root is None else network.vertex(root, "the root")
        self.statement = statement
        self.formulation = build_formulation(name, instance, cuts, start, flow, exact_leaves)
        self.objective: object = None

    def __deepcopy__(self, memo: Any) -> "Posed":
        return self  # a cloned Pyomo model shares it
