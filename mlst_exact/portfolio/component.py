"""One connected component on its way down to blocks, and its trees on their way back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.reduction import Reduction, Rule
from mlst_exact.preprocess.signed_chains import SignedReduction
from mlst_exact.problem.instance import Instance, Solution
from mlst_exact.problem.search import Search


class Recorder(Protocol):
    """Writes the reductions and the blocks into a proof."""

    def rules(self, instance: Instance) -> list[Rule]: ...
    def follow(self, split: Split, blocks: list[Search]) -> None: ...


@dataclass
class _Reduced:
    reduction: Reduction | SignedReduction
    split: Split
    blocks: list[Search]

    @property
    def offset(self) -> int:
        return self.reduction.offset + self.split.offset


class Component:
    """Its readers may be called from another thread while the engines run."""

    def __init__(self, whole: Search) -> None:
        self.whole = whole
        self._reduced: _Reduced | None = None
        self._repeated: list[Search] = []

    def reduce(
        self,
        first_tree: Callable[[Search], None],
        splits: bool = True,
        is_patient: bool = False,
        writer: Recorder | None = None,
    ) -> list[Search]:
        """The searches that remain, each with a tree at least as good as its share of the start."""
        whole = self.whole
        budget = whole.budget.slice(whole.budget.remaining / (1 if is_patient else 3))
        reduction: Reduction | SignedReduction
        if whole.instance.is_domination:
            reduction = Reduction(whole.instance)
            reduction.reduce(budget, writer.rules(whole.instance) if writer else ())
        else:
            reduction = SignedReduction(whole.instance)
            reduction.reduce(budget)
        for rule, count in reduction.fixed.items():
            whole.count(rule, count, group="preprocess")
        whole.count("vertices_left", reduction.core.size, group="preprocess")
        if whole.budget.must_stop():
            return []
        core = whole.on(reduction.core)
        core.offer(reduction.lower(whole.solution()))
        if reduction.core is not whole.instance and not (core.best.closed or whole.has_warm_start):
            first_tree(core)
        split = Split(reduction.core, at_cut_vertices=splits)
        blocks = [whole.on(instance) for instance in split.blocks]
        for block, tree in zip(blocks, split.divide(core.solution()), strict=True):
            block.offer(tree)
        if writer:
            writer.follow(split, blocks)
        whole.count("blocks", len(blocks), group="preprocess")
        self._reduced = _Reduced(reduction, split, blocks)
        return blocks

    @property
    def searches(self) -> list[Search]:
        """Those on which the method runs."""
        return (self._reduced and self._reduced.blocks) or [self.whole]

    def make_repeatable(self, repeated: Callable[[Search], Search | None]) -> bool:
        """Replaces an optimum by one that every run gives. False if time ends before that."""
        if self.whole.budget.expired:
            return False  # the reductions too may have been cut short
        blocks = self._reduced.blocks if self._reduced else [self.whole]
        found = [repeated(replace(block, budget=self.whole.budget)) for block in blocks]
        if all(found):
            self._repeated = list(filter(None, found))
        return all(found)

    def standing(self) -> tuple[int, int]:
        """The best value and the bound."""
        value, bound = self.whole.best.value, self.whole.best.bound
        if reduced := self._reduced:
            value = max(value, reduced.offset + sum(block.best.value for block in reduced.blocks))
            bound = min(bound, reduced.offset + sum(block.best.bound for block in reduced.blocks))
        return value, max(value, bound)

    def solution_and_bound(self) -> tuple[Solution, int]:
        # Bounds are read first: a solution read later can only be better.
        whole, reduced, bound = self.whole, self._reduced, self.whole.best.bound
        if not reduced:
            return (self._repeated or [whole])[0].solution(), bound
        blocks = self._repeated or reduced.blocks
        most = reduced.offset + sum(block.best.bound for block in blocks)
        found = reduced.reduction.lift(reduced.split.join([block.solution() for block in blocks]))
        if whole.instance.value_of(found) < whole.best.value:
            found = whole.solution()
        if whole.instance.value_of(found) > most:
            raise RuntimeError("internal error: a tree beats the bound of the reduced problem")
        return found, min(bound, most)

    def root_bound(self) -> float:
        reduced = self._reduced
        offset, blocks = (reduced.offset, reduced.blocks) if reduced else (0, [self.whole])
        # A block that was closed or stopped before its root LP has only the bound that it has.
        bounds = (b.root_bound if math.isfinite(b.root_bound) else b.best.bound for b in blocks)
        return offset + sum(bounds)

    def trace(self) -> list[tuple[float, int, int]]:
        """Clock, value and bound at each improvement of either."""
        events = self.whole.best.trace()
        if reduced := self._reduced:
            events += summed_traces(
                [block.best.trace() for block in reduced.blocks], reduced.offset
            )
        merged: list[tuple[float, int, int]] = []
        for clock, value, bound in sorted(events):
            if merged:
                value, bound = max(value, merged[-1][1]), min(bound, merged[-1][2])
            if not merged or (value, bound) != merged[-1][1:]:
                merged.append((clock, value, bound))
        return merged


def summed_traces(
    traces: list[list[tuple[float, int, int]]], offset: int
) -> list[tuple[float, int, int]]:
    """The trace of a sum of independent parts, from the moment that all have a tree."""
    changes = sorted(
        (now[0], now[1] - before[1], now[2] - before[2])
        for trace in traces
        for before, now in zip([(0.0, 0, 0), *trace], trace, strict=False)
    )
    begins = max((trace[0][0] for trace in traces), default=0.0)
    value = bound = offset
    summed = []
    for clock, value_change, bound_change in changes:
        value, bound = value + value_change, bound + bound_change
        if clock >= begins:
            summed.append((clock, value, bound))
    return summed
