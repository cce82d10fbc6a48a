"""An LP bound that holds whatever the solver's errors were.

For any multipliers y, every point of the rows has

    c . x  =  y . Ax + (c - yA) . x  <=  the best of y . Ax within the rows' sides
                                         + the best of (c - yA) . x within the variables' bounds.

A solver only proposes y. The right side is then summed in integers, which needs whole
coefficients, sides and bounds, as all our formulations have.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.arrays import Reals

ONE = 1 << 64  # multipliers are rounded to multiples of its inverse


def safe_bound(formulation: Formulation, rows: Sequence[Row], multipliers: Reals) -> Fraction:
    reduced = [gain * ONE for gain in formulation.objective.tolist()]
    total = formulation.constant * ONE
    for row, multiplier in zip(rows, multipliers.tolist(), strict=False):
        side = row.upper if multiplier > 0 else row.lower
        if multiplier and math.isfinite(side * multiplier):
            price = round(multiplier * ONE)
            total += price * int(side)
            for column, coefficient in row.terms():
                reduced[column] -= price * int(coefficient)
    ends = zip(reduced, formulation.lower.tolist(), formulation.upper.tolist(), strict=True)
    total += sum(gain * int(upper if gain > 0 else lower) for gain, lower, upper in ends)
    return Fraction(total, ONE)
