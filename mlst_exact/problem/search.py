"""What every engine and heuristic is handed.

A method is a function `run(search, *, option=default, ...)`. It offers trees and bounds to
`search.best`, and returns when it has nothing more to try or `search.must_stop()` holds.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from mlst_exact.kernels._native import Budget, Incumbent, clock_seconds, set_author
from mlst_exact.problem.evidence import Evidence
from mlst_exact.problem.instance import Instance, Solution


@dataclass
class Search:
    instance: Instance
    best: Incumbent
    budget: Budget
    threads: int = 1
    seed: int = 0
    stats: dict[str, Any] = field(default_factory=dict)  # shared by all blocks of one solve
    # Of so many lost steps, those that a floating-point engine may overlook.
    tolerance: Callable[[int], float] = lambda lost: 0
    unit: float = 1.0  # the size of one step of weight, in the caller's terms
    has_warm_start: bool = False
    root_bound: float = math.inf  # set by engines that have a root node
    # If a proof is wanted. A bound may then go to `best` only if its records go here.
    evidence: Evidence | None = None

    def must_stop(self) -> bool:
        """It waits while the search is paused. It is never true before there is an answer."""
        return self.best.has_tree and (self.best.closed or self.budget.must_stop())

    @property
    def least_cost(self) -> int:
        return self.instance.total_weight - self.best.bound

    @property
    def is_timed(self) -> bool:
        return math.isfinite(self.budget.remaining)

    def solution(self) -> Solution:
        return self.best.tree() if self.instance.has_trees else self.best.backbone()

    def offer(self, solution: Solution) -> None:
        (self.best.offer_tree if self.instance.has_trees else self.best.offer_backbone)(solution)

    def within(self, seconds: float) -> "Search":
        return replace(self, budget=self.budget.slice(seconds))

    def on(self, instance: Instance) -> "Search":
        return replace(self, instance=instance, best=Incumbent(instance.native), evidence=None)

    @property
    def store(self) -> Callable[[bytes], int] | None:
        return self.evidence.store if self.evidence else None

    @contextmanager
    def off_the_record(self) -> Iterator["Search"]:
        """For an engine that writes no records. If a proof is wanted, only its tree is kept."""
        if not self.evidence:
            yield self
            return
        twin = self.on(self.instance)
        if self.best.has_tree:
            twin.offer(self.solution())
        yield twin
        self.offer(twin.solution())
        self.evidence.optimum_is_known |= twin.best.closed

    def count(self, name: str, amount: float = 1, group: str | None = None) -> None:
        counts = self.stats if group is None else self.stats.setdefault(group, {})
        counts[name] = counts.get(name, 0) + amount


@contextmanager
def credited_to(search: Search, name: str) -> Iterator[None]:
    """Books the time of the block, and the improvements that this thread makes in it."""
    search.count(name, group="engines")
    started = clock_seconds()
    set_author(name)
    try:
        yield
    finally:
        set_author("")
        search.count(name, clock_seconds() - started, group="member_seconds")
