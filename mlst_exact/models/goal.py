"""A linear objective of the user's own, in the integer steps that the back ends maximise."""

import math
from fractions import Fraction

import numpy as np

from mlst_exact.problem.arrays import Mask, Reals
from mlst_exact.problem.scaling import LARGEST_TOTAL, SHARE_OF_LOSS, Scaling, as_written
from mlst_exact.problem.statement import OWN_OBJECTIVES, Number

# A real variable is resolved to so many steps of its coefficient, and proved to this share.
STEPS_OF_A_REAL, SHARE_WITH_REALS = 2**20, 1e-6


class Goal:
    def __init__(
        self,
        terms: dict[int, Number],
        constant: Number,
        sign: int,
        ends: tuple[Reals, Reals],
        integer: Mask,
    ) -> None:
        """`terms` has the coefficients by column. Each must be bounded on the side that gains."""
        self._terms, self._constant, self._sign = terms, as_written(constant), sign
        self.name = OWN_OBJECTIVES[sign < 0]
        columns, scaling = list(terms), Scaling.of(list(terms.values()), sign)
        has_reals, self._size = not integer[columns].all(), int(np.abs(scaling.weights).sum())
        factor = 1
        if has_reals:
            least = int(np.abs(scaling.weights[scaling.weights != 0]).min())
            factor = max(1, min(STEPS_OF_A_REAL // least, LARGEST_TOTAL // self._size))
        self.steps = np.zeros(len(integer), dtype=np.int64)
        self.steps[columns] = scaling.weights * factor
        self._unit, self._size = scaling.unit / factor, self._size * factor
        is_rounded = scaling.residues is not None
        self._share = SHARE_WITH_REALS if has_reals else SHARE_OF_LOSS * is_rounded
        self._is_whole = not has_reals and all(x == int(x) for x in (constant, *terms.values()))
        best_point = np.where(self.steps > 0, ends[1], np.where(self.steps < 0, ends[0], 0))
        self.ideal = math.ceil(self._gain(best_point))
        # What the rounding of the coefficients may hide.
        self._blur = (abs(self.ideal) + self._size) // 2**40 + 1 if is_rounded else 0

    def _gain(self, point: Reals) -> Fraction:
        used = np.flatnonzero(self.steps * point).tolist()
        return sum((int(self.steps[at]) * Fraction(point[at]) for at in used), Fraction(0))

    def gain(self, point: Reals) -> int:
        return math.floor(self._gain(point))

    def _number(self, exact: Fraction) -> Number:
        return int(exact) if self._is_whole else float(exact)

    def value(self, point: Reals) -> Number:
        terms = (as_written(x) * Fraction(point[at]) for at, x in self._terms.items() if point[at])
        return self._number(sum(terms, self._constant))

    def bound(self, steps: int, known: int | None = None) -> Number:
        """With real variables, a point may gain up to a step more than it counts."""
        slack = self._blur + (self._share == SHARE_WITH_REALS and steps < self.ideal)
        return self._number(self._constant + (steps + slack) * self._unit)

    def real_bound(self, steps: Fraction) -> float:
        exact = self._constant + (steps + self._blur) * self._unit
        is_safe = (Fraction(float(exact)) - exact) * self._sign >= 0
        return float(exact) if is_safe else math.nextafter(float(exact), self._sign * math.inf)

    def tolerance(self, lost: int) -> float:
        return self._share * (abs(self.ideal - lost) + self._size)

    def is_sharp(self, lost: int) -> bool:
        return True
