"""Annealing, and on small graphs the swap search in turn with it."""

import math

from mlst_exact.heuristics.local_search import rounds_of_improvement
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search

# Without a time limit, a cooling takes at most so many moves a vertex.
LONGEST_COOLING = 1000


class Annealing(Member):
    name = "local-search"

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._has_gained = True

    def promise(self, clone: int) -> float:
        """A cooling shows its gain only at its end, so the last one speaks for it."""
        if self.board.favours_cover:
            return 0.3
        return 2 if self._has_gained else 0.15

    @property
    def is_awaited(self) -> bool:
        return True

    def run(self, search: Search, clone: int) -> None:
        trees = 0
        for _ in rounds_of_improvement(search, math.inf if search.is_timed else LONGEST_COOLING):
            credit = search.best.credits().get(self.name)
            before, trees = trees, credit.trees if credit else 0
            self._has_gained = trees > before
