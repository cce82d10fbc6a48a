"""One connected component on its way down to blocks, and its trees on their way back."""

from dataclasses import dataclass, replace

from mlst_exact.portfolio.repeatable import repeatable_tree
from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.reduction import ALL_RULES, Reduction
from mlst_exact.preprocess.signed_chains import SignedReduction
from mlst_exact.problem.arrays import Edges, Ints
from mlst_exact.problem.search import Search
from mlst_exact.solving.proving import ProofWriter
from mlst_exact.solving.settings import Settings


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

    def __init__(self, vertices: Ints, whole: Search) -> None:
        self.vertices = vertices
        self.whole = whole
        self._reduced: _Reduced | None = None
        self._repeatable: Edges | None = None

    def reduce(self, settings: Settings, writer: ProofWriter | None) -> list[Search]:
        """The searches that remain, each with a tree at least as good as its share of the start."""
        whole, method = self.whole, settings.method
        # A repeated or a resumed solve must come to the same blocks.
        is_patient = settings.repeatable or settings.is_split
        budget = whole.budget.slice(whole.budget.remaining / (1 if is_patient else 3))
        reduction: Reduction | SignedReduction
        if whole.instance.is_domination:
            reduction = Reduction(whole.instance)
            reduction.reduce(budget, writer.rules() if writer else ALL_RULES)
        else:
            reduction = SignedReduction(whole.instance)
            reduction.reduce(budget)
        for rule, count in reduction.fixed.items():
            whole.count(rule, count, group="preprocess")
        whole.count("vertices_left", reduction.core.size, group="preprocess")
        if whole.budget.expired:
            return []
        core = whole.on(reduction.core)
        core.best.offer_tree(reduction.lower(whole.best.tree()))
        if reduction.core is not whole.instance and not (core.best.closed or whole.has_warm_start):
            method.first_tree(core)
        split = Split(reduction.core, at_cut_vertices=method.exact)
        blocks = [whole.on(instance) for instance in split.blocks]
        for block, tree in zip(blocks, split.divide(core.best.tree()), strict=True):
            block.best.offer_tree(tree)
        if writer:
            writer.follow(split, blocks)
        whole.count("blocks", len(blocks), group="preprocess")
        self._reduced = _Reduced(reduction, split, blocks)
        return blocks

    @property
    def searches(self) -> list[Search]:
        """Those on which the method runs."""
        return (self._reduced and self._reduced.blocks) or [self.whole]

    def make_repeatable(self) -> bool:
        """Replaces an optimal tree by one that every run gives. False if time ends before that."""
        if self.whole.budget.expired:
            return False  # the reductions too may have been cut short
        reduced, trees = self._reduced, []
        for block in reduced.blocks if reduced else [self.whole]:
            if (tree := repeatable_tree(replace(block, budget=self.whole.budget))) is None:
                return False
            trees.append(tree)
        self._repeatable = (
            reduced.reduction.lift(reduced.split.join(trees)) if reduced else trees[0]
        )
        return True

    def standing(self) -> tuple[int, int]:
        """The best value and the bound."""
        value, bound = self.whole.best.value, self.whole.best.bound
        if reduced := self._reduced:
            value = max(value, reduced.offset + sum(block.best.value for block in reduced.blocks))
            bound = min(bound, reduced.offset + sum(block.best.bound for block in reduced.blocks))
        return value, max(value, bound)

    def tree_and_bound(self) -> tuple[Edges, int]:
        if self._repeatable is not None:
            return self._repeatable, self.whole.instance.value_of(self._repeatable)
        reduced = self._reduced
        if not reduced:
            bound = self.whole.best.bound
            return self.whole.best.tree(), bound
        # Bounds are read first: a tree read later can only be better.
        bound = reduced.offset + sum(block.best.bound for block in reduced.blocks)
        joined = reduced.split.join([block.best.tree() for block in reduced.blocks])
        self.whole.best.offer_tree(reduced.reduction.lift(joined))
        if self.whole.best.value > bound:
            raise RuntimeError("internal error: a tree beats the bound of the reduced problem")
        return self.whole.best.tree(), min(bound, self.whole.best.bound)

    def root_bound(self) -> float:
        reduced = self._reduced
        offset, blocks = (reduced.offset, reduced.blocks) if reduced else (0, [self.whole])
        return offset + sum(min(block.root_bound, block.best.trace()[0][2]) for block in blocks)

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
