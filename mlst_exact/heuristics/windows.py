"""Improves a backbone one window after another: exactly, or by annealing."""

import math
import threading

import numpy as np
from numpy.typing import NDArray

from mlst_exact.kernels._native import Budget, WindowSearch
from mlst_exact.problem.search import Search

# The windows grow once they have covered each vertex this often without a gain.
PATIENCE = 12


class Windows:
    """Any number of threads may step at once."""

    # In the DP's estimated work. Small windows gain the most for their time, until they gain nothing.
    least_work, most_work = 2e3, 2e6

    def __init__(self, search: Search) -> None:
        self._native = WindowSearch(search.best)
        self._lock = threading.Lock()
        self._work, self._steps = self.least_work, 0
        self._value, self._fruitless = search.best.value, 0

    def guide(self, shares: NDArray[np.float32]) -> None:
        self._native.guide(shares)

    def _solve(self, count: int, work: float, seed: int, budget: Budget) -> int:
        return self._native.run(count, work, seed, budget)

    def work_of_step(self, search: Search) -> float:
        """A step ends with a pass over the graph, so it must be long enough to pay for that."""
        return self._work + 20_000 + 5 * search.instance.size

    def step(self, search: Search) -> int:
        """Returns the number of vertices in its windows."""
        size = search.instance.size
        with self._lock:
            self._steps += 1
            seed, work = (search.seed + self._steps) % 2**63, self._work
        count = int(self.work_of_step(search) / work)
        covered = self._solve(count, work, seed, search.budget)
        with self._lock:
            self._fruitless += covered + count
            if search.best.value > self._value:
                self._value, self._fruitless = search.best.value, 0
            elif self._fruitless > PATIENCE * size:
                self._work = 2 * work if work < self.most_work else self.least_work
                self._fruitless = 0
        return covered + count

    def settle(self, search: Search, most_passes: float = math.inf) -> None:
        """Until small windows gain nothing, or they have covered the graph so many times. It takes
        the same steps on every untimed run."""
        left = most_passes * search.instance.size
        while not search.must_stop() and self._work < 4 * self.least_work and left > 0:
            left -= self.step(search)


class AnnealedWindows(Windows):
    least_work, most_work = 8e3, 1e6  # in moves

    def _solve(self, count: int, work: float, seed: int, budget: Budget) -> int:
        return self._native.anneal(count, work, seed, budget)
