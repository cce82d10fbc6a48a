"""Every engine works on integer weights. This maps the caller's weights to them and back."""

import math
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


@dataclass(frozen=True)
class Scaling:
    weights: Ints
    unit: Fraction  # the caller's value of one step; negative when they minimise
    integral: bool  # whether the caller gave integers
    rounded: bool = False

    @classmethod
    def of(cls, weights: Sequence[Number], sign: int) -> Self:
        integral = all(isinstance(weight, int) for weight in weights)
        if integral:
            steps, unit = [int(weight) for weight in weights], Fraction(1)
        else:
            reals = np.array(weights, dtype=float)
            total = sum(map(abs, weights))
            if not total < 1e300:
                raise InputError(
                    "the weights are too large: their sizes must add up to under 1e300"
                )
            for decimals in range(MOST_DECIMALS + 1):
                power = 10**decimals
                if (
                    total * power < ROUNDED_TOTAL
                    and (np.rint(reals * power) / power == reals).all()
                ):
                    break
            else:
                shift = ROUNDED_TOTAL.bit_length() - 1 - math.frexp(total)[1]
                nearest = np.rint(np.ldexp(reals, shift)).astype(np.int64)
                return cls(sign * nearest, sign * Fraction(2) ** -shift, False, True)
            steps, unit = np.rint(reals * power).astype(np.int64).tolist(), Fraction(1, power)
        divisor = math.gcd(*steps) or 1
        if sum(map(abs, steps)) // divisor >= LARGEST_TOTAL:
            raise InputError(
                "the integer weights are too large: their sizes must add up to under 2^60"
            )
        reduced = np.array([step // divisor for step in steps], dtype=np.int64)
        return cls(sign * reduced, sign * unit * divisor, integral)

    @classmethod
    def counting(cls, size: int, sign: int) -> Self:
        return cls(np.full(size, sign, dtype=np.int64), Fraction(sign), True)

    def value(self, steps: int) -> Number:
        return int(steps * self.unit) if self.integral else float(steps * self.unit)

    def bound(self, steps: int) -> Number:
        """As `value`, widened by whatever rounding the weights may have cost."""
        return self.value(steps + len(self.weights) * self.rounded)
