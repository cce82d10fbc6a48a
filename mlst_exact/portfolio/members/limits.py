"""The members for a budget or a share."""

import time
from collections.abc import Iterator
from itertools import count

from mlst_exact.kernels._native import KnapsackSearch, WorthAnnealer
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.portfolio.members.lp import Branching, LpRoot
from mlst_exact.problem.search import Search, credited_to


class _Limited(Member):
    honours, needs_wishes = frozenset({"limit"}), True

    @property
    def lp_leads(self) -> bool:
        """Only the LP knows what it costs to connect. If that matters, its bound passes the other."""
        return self.board.search.best.authors()[1] in (LpRoot.name, Branching.name)

    @property
    def gap(self) -> float:
        best, instance = self.board.search.best, self.board.search.instance
        is_in_worth = instance.limit and instance.limit.is_on_cost
        return (best.bound - best.value) / max(
            best.bound if is_in_worth else instance.total_weight - best.value, 1
        )


class WorthAnnealing(_Limited):
    name = "local-search"
    is_cloned = True
    openings = (-1, 1)
    _first: WorthAnnealer | None = None

    def promise(self, clone: int) -> float:
        is_fresh = self.seconds < figures.FRESH_SECONDS + figures.FRESH_FACTOR * self.gained_at
        return (figures.LOCAL_FRESH if is_fresh else figures.LOCAL_FAR) / self.board.search.threads

    def open(self, search: Search) -> None:
        seconds = figures.LONG_OPENING if self._first else figures.FIRST_OPENING
        self._first = self._first or WorthAnnealer(search.best, search.seed)
        with credited_to(search, self.name):
            self._first.run(search.budget.slice(seconds), 2**30)

    def run(self, search: Search, clone: int) -> None:
        kernel, rounds = WorthAnnealer(search.best, search.seed + 1), 0
        while not search.must_stop():
            if (lp := self.board.lp) and rounds < (rounds := lp.status().root_rounds):
                kernel.guide(lp.shares())
            kernel.run(search.budget, figures.ROUNDS_UNGUIDED)

    def steps(self, search: Search) -> Iterator[float]:
        kernel = WorthAnnealer(search.best, search.seed)
        for polls in (figures.FIRST_POLLS * 2**turn for turn in count()):
            yield figures.SECONDS_PER_POLL * polls / 8
            kernel.run(search.budget.counted(polls), polls)


class Knapsacks(_Limited):
    name = "knapsack-search"
    is_cloned = is_awaited = True

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._kernel = KnapsackSearch(board.search.best, board.memory_mb << 18)

    def promise(self, clone: int) -> float:
        if self.lp_leads:
            return figures.IN_THE_BACKGROUND
        is_near = self.board.age < figures.COVER_TRIAL_SECONDS or self.gap < figures.KNAPSACK_GAP
        return figures.KNAPSACKS_NEAR if is_near else figures.KNAPSACKS_FAR

    def open(self, search: Search) -> None:
        with credited_to(search, self.name):
            self._advance(search.within(figures.LONG_OPENING))

    def _advance(self, search: Search) -> bool:
        nodes = self._kernel.run(search.budget)
        search.count("nodes", nodes or 0)
        return nodes is not None

    def run(self, search: Search, clone: int) -> None:
        while self._advance(search) and not search.must_stop():
            time.sleep(0.001)  # until another thread has branched

    def steps(self, search: Search) -> Iterator[float]:
        for polls in (8 * figures.FIRST_POLLS * 2**turn for turn in count()):
            yield figures.SECONDS_PER_POLL * polls / 64
            self._kernel.run(search.budget.counted(polls))


class LimitedLp(_Limited, LpRoot):
    def promise(self, clone: int) -> float:
        return figures.PROVER if self.lp_leads else figures.LP_ROOT


class LimitedBranching(_Limited, Branching):
    is_awaited = True

    def promise(self, clone: int) -> float:
        if not self.board.lp or not self.board.lp.status().root_is_done:
            return 0
        return figures.BRANCHING_IN_REACH if self.lp_leads else figures.BRANCHING_IN_SIGHT
