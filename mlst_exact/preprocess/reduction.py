"""Applies the rules to a fixed point, and carries trees between the whole and the reduced."""

from collections import Counter
from collections.abc import Callable, Sequence

from mlst_exact.kernels._native import Budget
from mlst_exact.preprocess.fixing import Step, fix_articulation, fix_degree_one, fix_dominated
from mlst_exact.problem.arrays import Edges, leaf_mask
from mlst_exact.problem.instance import Instance

Rule = Callable[[Instance], Step | None]
FIXING_RULES = (fix_degree_one, fix_articulation, fix_dominated)


class Reduction:
    """The best value of `original` is `offset` plus the best value of `core`."""

    def __init__(self, original: Instance) -> None:
        self.original = self.core = original
        self.offset = 0
        self.fixed = Counter({"degree_one": 0, "articulation": 0, "dominance": 0})
        self._steps: list[Step] = []

    def reduce(self, budget: Budget, rules: Sequence[Rule] = FIXING_RULES) -> None:
        known = -1
        while len(self._steps) > known and not budget.expired:
            known = len(self._steps)
            for rule in rules:
                if step := rule(self.core):
                    self._steps.append(step)
                    self.fixed.update(step.fixed)
                    self.core = step.instance

    def lower(self, tree: Edges) -> Edges:
        backbone = ~leaf_mask(self.original.size, tree)
        for step in self._steps:
            backbone = step.lower(backbone)
        return self.core.native.tree_from_backbone(backbone) if self._steps else tree

    def lift(self, tree: Edges) -> Edges:
        return tree
