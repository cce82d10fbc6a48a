"""Applies the rules to a fixed point, and carries trees between the whole and the reduced."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.preprocess.fixing import fix_articulation, fix_degree_one, fix_dominated
from mlst_exact.preprocess.shrinking import (
    contract_and_drop,
    drop_idle,
    drop_implied,
    shorten_chains,
)
from mlst_exact.preprocess.step import Mapping, Step
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.instance import Instance, Solution

Rule = Callable[[Instance], Step | None]
FIXING_RULES = (fix_degree_one, fix_articulation, fix_dominated)
ALL_RULES = (*FIXING_RULES, shorten_chains, contract_and_drop)
# A vertex of degree one needs no rule of its own: its neighbour is needed, and then replaces it.
STATED_RULES = ALL_RULES[1:]
SERVICE_RULES = (drop_idle, drop_implied, *STATED_RULES)

# A rule is one linear pass. To stay near-linear, all passes together may read the graph this many
# times; small graphs get a flat allowance, which lets them reach the fixed point.
MOST_READINGS = 15
FLAT_ALLOWANCE = 2_000_000


def rules_for(instance: Instance, for_a_proof: bool = False) -> Sequence[Rule]:
    return SERVICE_RULES if not instance.spans else STATED_RULES if for_a_proof else ALL_RULES


class Reduction:
    """The best value of `original` is `offset` plus the best value of `core`."""

    def __init__(self, original: Instance) -> None:
        self.original = self.core = original
        self.offset = 0
        self.fixed = Counter({"degree_one": 0, "articulation": 0, "dominance": 0})
        self._history: list[tuple[Mapping, Ints]] = []  # with the relays after the step

    def reduce(self, budget: Budget, rules: Sequence[Rule] = ()) -> None:
        rules = rules or rules_for(self.core)
        allowance = FLAT_ALLOWANCE + MOST_READINGS * self.core.edge_count
        turn = idle = 0
        while idle < len(rules) and self.core.size > 1 and allowance > 0 and not budget.must_stop():
            step = rules[turn % len(rules)](self.core)
            allowance -= self.core.edge_count + 1000
            turn, idle = turn + 1, 0 if step else idle + 1
            if step:
                self._history.append(
                    (step.mapping, np.flatnonzero(step.instance.costless).astype(np.int32))
                )
                self.fixed.update(step.fixed)
                self.offset += step.offset
                self.core = step.instance

    def lower(self, solution: Solution) -> Solution:
        """One of the core that is worth as much, offset included."""
        if not self._history:
            return solution
        backbone = self.original.relays_of(solution) | self.original.costless
        for mapping, relays in self._history:
            backbone = mapping.lower(backbone)
            backbone[relays] = True
        return self.core.solution_on(backbone)

    def lift(self, solution: Solution) -> Solution:
        if not self._history:
            return solution
        backbone = self.core.relays_of(solution).copy()
        for mapping, relays in reversed(self._history):
            backbone[relays] = True  # also those that a later step has made leaves
            backbone = mapping.lift(backbone)
        return self.original.solution_on(backbone | self.original.costless)
