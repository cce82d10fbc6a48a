"""Annealing, and on small graphs the swap search in turn with it."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS, rounds_of_improvement
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class Annealing(Member):
    name = "local-search"
    is_awaited = True
    _has_gained = True

    def promise(self, clone: int) -> float:
        """A cooling shows its gain only at its end, so the last one speaks for it."""
        if self.board.favours_cover:
            return figures.ANNEALING_BESIDE_COVER
        return figures.ANNEALING_GAINS if self._has_gained else figures.ANNEALING_STALLS

    def _shares(self) -> NDArray[np.float32] | None:
        return lp.shares() if (lp := self.board.lp) and lp.status().root_rounds else None

    def run(self, search: Search, clone: int) -> None:
        trees = 0
        patience = math.inf if search.is_timed else figures.LONGEST_COOLING
        for _ in rounds_of_improvement(search, patience, self._shares):
            credit = search.best.credits().get(self.name)
            before, trees = trees, credit.trees if credit else 0
            self._has_gained = trees > before

    def steps(self, search: Search) -> Iterator[float]:
        size, rounds = search.instance.size, rounds_of_improvement(search, math.inf)
        seconds = figures.SECONDS_PER_EDGE * size * (1 if self.board.favours_cover else 8)
        while True:
            yield seconds
            next(rounds, None)
            seconds *= 2 if size <= MOST_FOR_SWAPS else 4
