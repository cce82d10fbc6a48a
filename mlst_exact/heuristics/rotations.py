"""The local search and the bounds for fewest leaves and other negative weights."""

import math

import numpy as np

from mlst_exact.kernels._native import rotation_search, tighten_by_degree_prices
from mlst_exact.problem.search import Search

PRICE_STEPS = 1500


def tighten_by_two_leaves(search: Search) -> None:
    """Every tree has two leaves. In a block, where cut vertices weigh nothing, this says that an
    end block keeps one."""
    instance = search.instance
    certain = instance.forced_leaves | (instance.degrees == 1)
    others = np.sort(instance.weights[~certain])[::-1]
    needed = max(0, 2 - int(certain.sum()))
    search.best.tighten(
        int(
            instance.weights[certain].sum()
            + others[:needed].sum()
            + others[needed:].clip(min=0).sum()
        )
    )


def rotate_and_bound(search: Search, patience: float) -> None:
    """Rounds of growing length, until one of `patience` moves a vertex finds no better tree."""
    tighten_by_two_leaves(search)
    sweeps, priced_at = 16, -math.inf
    for round_number in range(10**9):
        before = search.best.value
        rotation_search(
            search.best, sweeps * search.instance.size, search.seed + round_number, search.budget
        )
        # The steps aim at the incumbent's value, so they are worth repeating once that has settled.
        if search.best.value > priced_at and (round_number == 0 or search.best.value == before):
            tighten_by_degree_prices(
                search.best, PRICE_STEPS, search.budget.slice(search.budget.remaining / 4)
            )
            priced_at = search.best.value
        if search.must_stop() or (sweeps >= patience and search.best.value == before):
            return
        sweeps = int(min(4 * sweeps, patience, 10**6))
