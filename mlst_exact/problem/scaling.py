"""Every engine works on integer weights. This maps the caller's weights to them and back.

An answer is measured by its *loss*: the sizes of the weights that it fails to have its way with.
That is the cost of its relays, or the weight of its leaves where those are unwanted.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, compress
from typing import Self

import numpy as np

from mlst_exact.problem.arrays import Ints, Mask, Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Number

LARGEST_TOTAL = 2**60
ROUNDED_TOTAL = 2**50
MOST_DECIMALS = 6
# What may be overlooked when weights are no integers: this share of the answer's loss, or for
# very many weights the next share for each. Decimals must also be told apart by the third share of
# the smallest, so that a prohibitive cost which has to be paid hides no price.
SHARE_OF_LOSS, SHARE_FOR_EACH, SHARE_OF_SMALLEST = 1e-9, 1e-14, 1e-6
TOO_WIDE = "the weights differ too much in size to prove the last digits"


def as_written(number: Number) -> Fraction:
    """A float stands for the shortest decimal that gives it, so 0.1 + 0.2 is 0.3."""
    is_plain = isinstance(number, int) or abs(number) < sys.float_info.min
    return Fraction(number if is_plain else repr(number))


def _decimals(weights: Sequence[Number]) -> tuple[list[int], Fraction] | None:
    """The weights as whole multiples of a power of ten, if they are."""
    reals = np.array(weights, dtype=float)
    broken = reals[reals % 1 != 0]
    for power in (10**decimals for decimals in range(MOST_DECIMALS + 1)):
        if (np.rint(broken * power) / power == broken).all():
            limit = ROUNDED_TOTAL // power
            steps = [round(w * power if abs(w) < limit else as_written(w) * power) for w in weights]
            return steps, Fraction(1, power)
    return None


def require_summable(weights: Sequence[Number]) -> float:
    try:
        return math.fsum(map(abs, weights))
    except OverflowError:
        raise InputError(
            "the weights are too large: their sizes must add up to under what a float can hold"
        ) from None


def _tiers(steps: list[int]) -> list[list[int]]:
    """The positions of the weights, from the small to the great, parted wherever any difference
    within the greater ones outweighs all the smaller together."""
    order = sorted((at for at, step in enumerate(steps) if step), key=lambda at: abs(steps[at]))
    below = [0, *accumulate(abs(steps[at]) for at in order)]
    tiers, end, divisor = [], len(order), 0
    for start in reversed(range(len(order))):
        divisor = math.gcd(divisor, steps[order[start]])
        if divisor > below[start]:
            tiers.append(order[start:end])
            end, divisor = start, 0
    return tiers[::-1]


@dataclass(frozen=True)
class Scaling:
    weights: Ints  # to be maximised
    unit: Fraction  # the caller's value of one step; negative when they minimise
    integral: bool  # whether the caller gave integers
    is_decimal: bool = True
    residues: Reals | None = None  # if they were rounded: each true weight less its steps
    tiers: tuple[tuple[int, Fraction], ...] = ()  # so many steps stand for so much; great to small
    settled: Fraction = Fraction(0)  # the caller's weight of those that were left out

    @classmethod
    def of(cls, weights: Sequence[Number], sign: int) -> Self:
        """In proportion to the weights: exactly where they allow it, and otherwise rounded."""
        return cls.exact(weights, sign) or cls._rounded(weights, sign)

    @classmethod
    def counting(cls, size: int, sign: int) -> Self:
        return cls(np.full(size, sign, dtype=np.int64), Fraction(sign), True)

    @classmethod
    def exact(cls, weights: Sequence[Number], sign: int) -> Self | None:
        require_summable(weights)
        if not (found := _decimals(weights)):
            return None
        steps, unit = found
        divisor = math.gcd(*steps) or 1
        if sum(map(abs, steps)) // divisor >= LARGEST_TOTAL:
            return None
        reduced = np.array([step // divisor for step in steps], dtype=np.int64)
        return cls(sign * reduced, sign * unit * divisor, all(isinstance(w, int) for w in weights))

    @classmethod
    def _rounded(cls, weights: Sequence[Number], sign: int) -> Self:
        if all(isinstance(weight, int) for weight in weights):
            raise InputError(
                "the integer weights are too large: their sizes must add up to under 2^60"
            )
        shift = ROUNDED_TOTAL.bit_length() - 1 - math.frexp(require_summable(weights))[1]
        given = sign * np.array(weights, dtype=float)
        true = np.ldexp(given, shift)
        true = np.where((true == 0) & (given != 0), np.sign(given) * sys.float_info.min, true)
        nearest, is_decimal = np.rint(true), _decimals(weights) is not None
        unit = sign * Fraction(2) ** -shift
        return cls(nearest.astype(np.int64), unit, False, is_decimal, true - nearest)

    @classmethod
    def ranking(cls, weights: Sequence[Number], sign: int, leaves: Mask) -> Self:
        """Ranks the answers as the weights do, in as few steps as that takes. The `leaves` are
        leaves in every answer, so they need no weight."""
        left = [0 * w if leaf else w for w, leaf in zip(weights, leaves.tolist(), strict=True)]
        settled = sum((as_written(weight) for weight in compress(weights, leaves)), Fraction(0))
        scaling = cls._in_tiers(left, sign) or cls._rounded(left, sign)
        return replace(scaling, settled=settled)

    @classmethod
    def _in_tiers(cls, weights: Sequence[Number], sign: int) -> Self | None:
        if not (found := _decimals(weights)):
            return None
        given, unit = found
        steps, total = np.zeros(len(given), dtype=np.int64), 0
        tiers: list[tuple[int, Fraction]] = []
        for tier in _tiers(given):
            divisor, factor = math.gcd(*(given[at] for at in tier)), total + 1
            own = [given[at] // divisor * factor for at in tier]
            if (total := total + sum(map(abs, own))) >= LARGEST_TOTAL:
                return None
            steps[tier] = own
            tiers.insert(0, (factor, divisor * unit))
        integral = all(isinstance(weight, int) for weight in weights)
        least = tiers[-1][1] if tiers else unit
        return cls(sign * steps, sign * least, integral, tiers=tuple(tiers[:-1]))

    @cached_property
    def ideal(self) -> int:
        """The steps of an answer with no loss."""
        return int(self.weights.clip(min=0).sum())

    def loss(self, lost: int | Fraction) -> Fraction:
        """What so many lost steps come to. It never falls as they rise."""
        total = Fraction(0)
        for steps, worth in self.tiers:
            count, lost = divmod(lost, steps)
            total += count * worth
        return total + lost * abs(self.unit)

    def blur(self, lost: int) -> float:
        """The steps by which rounding may misjudge an answer that loses no more than this."""
        if self.residues is None:
            return 0
        affordable = np.abs(self.weights) <= lost + len(self.weights)
        return float(np.abs(self.residues[affordable]).sum())

    @cached_property
    def _most_overlooked(self) -> float:
        if self.integral or self.tiers:
            return 0
        is_given = self.weights != 0 if self.residues is None else self.weights != -self.residues
        if not self.is_decimal or not is_given.any():
            return math.inf
        return SHARE_OF_SMALLEST * float(np.abs(self.weights[is_given]).min())

    def tolerance(self, lost: int) -> float:
        """The steps that a floating-point engine may overlook, and that rounding may too."""
        share = max(SHARE_OF_LOSS, SHARE_FOR_EACH * len(self.weights))
        return min(share * lost / 2, self._most_overlooked)

    def is_sharp(self, lost: int) -> bool:
        """Whether an answer that is the best in steps counts as the best."""
        return self.blur(lost) <= self.tolerance(lost)

    def least_loss(self, lost: int, known: int) -> Fraction:
        """A bound in steps as one that is true. Some answer loses `known` steps."""
        return max(self.loss(lost) - Fraction(self.blur(known)) * abs(self.unit), Fraction(0))

    @cached_property
    def _ideal_worth(self) -> Fraction:
        worth = self.loss(self.ideal)
        if self.residues is not None:
            gained = self.residues[self.weights > -self.residues]
            worth += Fraction(math.fsum(gained)) * abs(self.unit)
        return worth

    def _worth(self, loss: Fraction) -> Fraction:
        return self.settled + (self._ideal_worth - loss) * (1 if self.unit > 0 else -1)

    def number(self, exact: Fraction, side: int = 0) -> Number:
        """As the caller's kind of number, and if a float cannot say it, rounded to this side."""
        if self.integral:
            return int(exact)
        nearest = float(exact)
        is_safe = (as_written(nearest) - exact) * side >= 0
        return nearest if is_safe else math.nextafter(nearest, side * sys.float_info.max)

    def value(self, steps: int) -> Number:
        if self.integral and not self.tiers:  # a trace asks for thousands
            return self.settled.numerator + steps * self.unit.numerator
        return self.number(self._worth(self.loss(self.ideal - steps)))

    def bound(self, steps: int, known: int | None = None) -> Number:
        """As `value`, widened by whatever rounding may have cost. An answer has `known` steps."""
        most_lost = LARGEST_TOTAL if known is None else self.ideal - known
        loss = self.least_loss(self.ideal - steps, most_lost)
        return self.number(self._worth(loss), 1 if self.unit > 0 else -1)

    def real_bound(self, steps: Fraction) -> float:
        """As `bound`, for any number of steps."""
        exact = self._worth(self.loss(self.ideal - steps - Fraction(self.blur(LARGEST_TOTAL))))
        nearest = float(exact)
        if (exact - Fraction(nearest)) * self.unit <= 0:
            return nearest
        return math.nextafter(nearest, math.inf if self.unit > 0 else -math.inf)
