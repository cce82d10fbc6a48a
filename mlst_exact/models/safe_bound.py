"""An LP bound that holds whatever the solver's errors were.

For any multipliers y, every point of the rows has

    c . x  =  y . Ax + (c - yA) . x  <=  the best of y . Ax within the rows' sides
                                         + the best of (c - yA) . x within the variables' bounds.

A solver only proposes y. The right side is then summed exactly. A user's variable may lack the
bound that this needs; it counts at its value in the LP, which holds to the solver's tolerance.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.arrays import Reals

ONE = 1 << 64  # multipliers are rounded to multiples of its inverse


def _exact(number: float) -> int | Fraction:
    whole = int(number)
    return whole if whole == number else Fraction(number)


def safe_bound(
    formulation: Formulation, rows: Sequence[Row], multipliers: Reals, values: Reals
) -> Fraction:
    reduced = [gain * ONE for gain in formulation.objective.tolist()]
    total: int | Fraction = formulation.constant * ONE
    for row, multiplier in zip(rows, multipliers.tolist(), strict=False):
        side = row.upper if multiplier > 0 else row.lower
        if multiplier and math.isfinite(side * multiplier):
            price = round(multiplier * ONE)
            total += price * _exact(side)
            for column, coefficient in row.terms():
                reduced[column] -= price * _exact(coefficient)
    ends = np.where([gain > 0 for gain in reduced], formulation.upper, formulation.lower)
    ends = np.where(np.isfinite(ends), ends, values)
    total += sum(gain * _exact(end) for gain, end in zip(reduced, ends.tolist(), strict=True))
    return Fraction(total, ONE)
