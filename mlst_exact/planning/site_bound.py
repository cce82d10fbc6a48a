"""A bound for networks of any size, from the LP of the sites' own rows."""

import math

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.request import Wishes

STEPS = 1500


def site_bound(
    instance: Instance, wishes: Wishes, allowed: Mask, required: Mask, budget: Budget
) -> int:
    """Primal-dual steps on x(N(v)) + (D - K) x_v >= D propose prices, and any prices give a bound."""
    from scipy.sparse import csr_array, eye_array

    size, need = instance.size, wishes.coverage
    matrix = csr_array(
        (np.ones(len(instance.heads)), instance.heads, instance.offsets), (size, size)
    )
    matrix = matrix + (need - wishes.connectivity) * eye_array(size)
    unit = max(float(instance.weights[allowed].mean()), 1.0)
    costs, sizes = instance.weights / unit, abs(matrix).sum(axis=1)
    shares, prices, best = required.astype(float), np.zeros(size), 0.0
    for _ in range(STEPS):
        if budget.expired:
            break
        reduced = costs - matrix @ prices
        paid = reduced[required | (allowed & (reduced < 0))]
        rounding = 1e-9 * (prices @ (sizes + need) + costs[required].sum())
        best = max(best, need * prices.sum() + paid.sum() - rounding)
        moved = np.clip(shares - reduced / sizes, required, allowed)
        prices = np.maximum(prices + (need - matrix @ (2 * moved - shares)) / sizes, 0)
        shares = moved
    return math.ceil(best * unit)
