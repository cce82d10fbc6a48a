"""Every engine works on integer weights. This maps the caller's weights to them and back."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Number

LARGEST_TOTAL = 2**60
ROUNDED_TOTAL = 2**50
MOST_DECIMALS = 6
# Of the total weight, what a floating-point engine may overlook when weights are real.
REAL_TOLERANCE = 1e-9


def _decimal_steps(weights: Sequence[Number], total: float) -> tuple[list[int], Fraction] | None:
    """The weights as whole multiples of a power of ten, if they are."""
    if all(weight == int(weight) for weight in weights):
        return [int(weight) for weight in weights], Fraction(1)
    reals = np.array(weights, dtype=float)
    for decimals in range(1, MOST_DECIMALS + 1):
        power = 10**decimals
        if total * power < ROUNDED_TOTAL and (np.rint(reals * power) / power == reals).all():
            return np.rint(reals * power).astype(np.int64).tolist(), Fraction(1, power)
    return None


def _total_size(weights: Sequence[Number], integral: bool) -> float:
    try:
        total = math.fsum(map(abs, weights))
    except OverflowError:
        total = math.inf
    if total > (sys.float_info.max if integral else 1e300):
        limit = "what a float can hold" if integral else "1e300"
        raise InputError(f"the weights are too large: their sizes must add up to under {limit}")
    return total


@dataclass(frozen=True)
class Scaling:
    weights: Ints
    unit: Fraction  # the caller's value of one step; negative when they minimise
    integral: bool  # whether the caller gave integers
    rounded: bool = False

    @classmethod
    def of(cls, weights: Sequence[Number], sign: int) -> Self:
        integral = all(isinstance(weight, int) for weight in weights)
        total = _total_size(weights, integral)
        if exact := _decimal_steps(weights, total):
            steps, unit = exact
            divisor = math.gcd(*steps) or 1
            if sum(map(abs, steps)) // divisor < LARGEST_TOTAL:
                reduced = np.array([step // divisor for step in steps], dtype=np.int64)
                return cls(sign * reduced, sign * unit * divisor, integral)
        if integral:
            raise InputError(
                "the integer weights are too large: their sizes must add up to under 2^60"
            )
        shift = ROUNDED_TOTAL.bit_length() - 1 - math.frexp(total)[1]
        nearest = np.rint(np.ldexp(np.array(weights, dtype=float), shift)).astype(np.int64)
        return cls(sign * nearest, sign * Fraction(2) ** -shift, False, True)

    @classmethod
    def counting(cls, size: int, sign: int) -> Self:
        return cls(np.full(size, sign, dtype=np.int64), Fraction(sign), True)

    def tolerance(self, weights: Ints) -> int:
        """The steps by which a tree on these of the weights may fall short, and count as optimal."""
        return 0 if self.integral else int(REAL_TOLERANCE * int(np.abs(weights).sum()))

    def value(self, steps: int) -> Number:
        return int(steps * self.unit) if self.integral else float(steps * self.unit)

    def bound(self, steps: int) -> Number:
        """As `value`, widened by whatever rounding the weights may have cost."""
        return self.value(steps + len(self.weights) * self.rounded)

    def real_bound(self, steps: Fraction) -> float:
        """As `bound`, for any number of steps, and rounded away from the trees."""
        exact = (steps + len(self.weights) * self.rounded) * self.unit
        nearest = float(exact)
        if (exact - Fraction(nearest)) * self.unit <= 0:
            return nearest
        return math.nextafter(nearest, math.inf if self.unit > 0 else -math.inf)
