"""Local search on the backbone: annealing, and on small graphs a swap search in turn with it."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from mlst_exact.heuristics.rotations import rotate_and_bound
from mlst_exact.kernels._native import BackboneAnnealer, SwapSearch
from mlst_exact.problem.search import Search

# A swap costs a pass over the backbone, so it pays only on graphs up to this size.
MOST_FOR_SWAPS = 3000
# Up to this size the swaps find the best trees, and get most of the time.
SWAPS_LEAD = 500
HOT, COLD, STAGES = 0.22, 0.08, 64  # temperatures, in typical weights
# A vertex seems dearer by this part of what its share in the LP lacks. That fades as it cools.
TILT, TILTED_STAGES = 0.6, 60
Guide = Callable[[], NDArray[np.float32] | None]


def improve(search: Search, patience: float) -> None:
    if not search.instance.is_domination:
        rotate_and_bound(search, patience)
        return
    for _ in rounds_of_improvement(search, patience):
        pass


def improve_briefly(search: Search) -> None:
    """The start of an exact method that was given none."""
    improve(search.within(search.budget.remaining / 4), patience=100)


def rounds_of_improvement(
    search: Search, patience: float, guide: Guide = lambda: None
) -> Iterator[None]:
    """Ever longer rounds, until one of `patience` moves a vertex finds no better tree."""
    size = search.instance.size
    swaps = SwapSearch(search.best, search.seed) if size <= MOST_FOR_SWAPS else None
    sweeps, moves_per_second = 4, math.inf
    for round_number in range(10**9):
        before = search.best.value
        if search.must_stop():
            return
        # Annealing gains most from one long cooling, so the last round takes all the time left.
        hurried = 12 * sweeps * size > search.budget.remaining * moves_per_second
        is_last = math.isinf(patience) and size > SWAPS_LEAD and hurried
        if swaps:
            swaps.run(sweeps * min(size, SWAPS_LEAD**2 // size) // 3, search.budget)
        started = time.perf_counter()
        _anneal(
            search, search.seed + round_number, None if is_last else sweeps * size, sweeps, guide
        )
        moves_per_second = sweeps * size / (time.perf_counter() - started)
        yield
        if sweeps >= patience and (search.best.value == before or not swaps):
            return
        sweeps = int(min(sweeps * (2 if swaps else 4), patience))


def _anneal(search: Search, seed: int, moves: int | None, sweeps: int, guide: Guide) -> None:
    """One cooling, over so many moves or else over the time that is left."""
    instance = search.instance
    weights = instance.weights[~instance.forced_leaves & (instance.weights > 0)]
    if search.must_stop() or not len(weights):
        return
    annealer = BackboneAnnealer(search.best, seed)
    hot, cold = (float(weights.mean()) * factor for factor in (HOT if sweeps > 16 else COLD, COLD))
    cold *= float(weights.min() / weights.mean()) ** 0.5
    for stage in range(STAGES):
        temperature = hot * (cold / hot) ** (stage / (STAGES - 1))
        if (shares := guide()) is not None:
            annealer.tilt(1 + TILT * max(1 - stage / TILTED_STAGES, 0) ** 0.5 * (0.5 - shares))
        if moves is None:
            annealer.run(
                2**60, temperature, search.budget.slice(search.budget.remaining / (STAGES - stage))
            )
        else:
            annealer.run(moves // STAGES + 1, temperature, search.budget)
    annealer.publish()
