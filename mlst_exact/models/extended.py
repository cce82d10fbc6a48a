"""A formulation with a user's own variables, linear rows, objective and separators."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np

from mlst_exact.models.formulation import Formulation, Row, Separator, row
from mlst_exact.problem.arrays import Edges, Ints, Mask, Reals, edge_keys, leaf_mask
from mlst_exact.problem.errors import InputError

# Beyond this ratio within one row, no scaling keeps its small coefficients above the tolerances.
WIDEST_RATIO = 1e9
HUGE = 1e15  # SCIP takes greater numbers for infinite, or nearly so
# Of the sizes of its terms, what a row may be off by: the rounding of decimal fractions if it has
# only integer variables, and otherwise the LP's tolerance.
INTEGER_SLACK, CONTINUOUS_SLACK = Fraction(1, 2**48), Fraction(1, 10**6)
EXCLUSIONS = "near-misses"


@dataclass(frozen=True)
class NamedRow:
    name: str
    row: Row
    constant: float  # what was moved from its body to its sides

    def scaled(self) -> Row:
        """With coefficients on both sides of one, since solvers' tolerances are absolute."""
        stated = self.row
        sizes = [abs(value) for value in stated.coefficients]
        if not sizes:
            return stated
        if max(sizes) > WIDEST_RATIO * min(sizes):
            raise InputError(
                f"the coefficients of {self.name} range from {min(sizes):g} to {max(sizes):g}; "
                f"a floating-point solver cannot honour a ratio above {WIDEST_RATIO:g}"
            )
        factor = Fraction(2) ** -round((math.log2(min(sizes)) + math.log2(max(sizes))) / 2)
        most = Fraction(HUGE)
        lower, upper = (
            float(max(-most, min(Fraction(side) * factor, most))) if math.isfinite(side) else side
            for side in (stated.lower, stated.upper)
        )
        coefficients = [float(Fraction(value) * factor) for value in stated.coefficients]
        return Row(stated.columns, coefficients, lower, upper)

    def holds(self, values: Reals, integer: Mask) -> bool:
        """In exact arithmetic, on the row as the user wrote it."""
        stated = self.row
        terms = [Fraction(x) * Fraction(values[at]) for at, x in stated.terms() if values[at]]
        size = sum(map(abs, terms)) + abs(Fraction(self.constant))
        numbers = (*stated.coefficients, self.constant)
        if not integer[stated.columns].all():
            slack = CONTINUOUS_SLACK * (size + Fraction(min(map(abs, stated.coefficients))))
        elif size < 2**53 and all(number == int(number) for number in numbers):
            slack = Fraction(0)
        else:
            slack = INTEGER_SLACK * size
        return stated.lower <= sum(terms) + slack and sum(terms) - slack <= stated.upper


class Extended(Formulation):
    """Its first columns are those of `base`. A point counts only if it meets the rows as stated."""

    name = "the extended model"

    def __init__(
        self,
        base: Formulation,
        lower: Reals,
        upper: Reals,
        integer: Mask,
        own: Sequence[NamedRow],
        separators: Mapping[str, Callable[[Reals], list[NamedRow]]],
    ) -> None:
        super().__init__(base.instance)
        self.base, self.own = base, own
        count = len(base.lower)
        self.lower, self.upper, self.integer = lower.copy(), upper.copy(), integer.copy()
        self.lower[:count] = np.maximum(lower[:count], base.lower)
        self.upper[:count] = np.minimum(upper[:count], base.upper)
        self.integer[:count] |= base.integer
        self.lower[self.integer] = np.ceil(self.lower[self.integer])
        self.upper[self.integer] = np.floor(self.upper[self.integer])
        self.objective = np.pad(base.objective, (0, len(lower) - count))
        self.constant = base.constant
        self._ceiling = base.trivial_bound
        self._separators = separators
        # A separator need not give a row twice, so each is kept, with its scaled form.
        self._learned: dict[str, dict[object, tuple[NamedRow, Row]]] = {n: {} for n in separators}
        for name in separators.keys() & {*base.families, EXCLUSIONS}:
            raise InputError(
                f"{name!r} is a family of the formulation; name your separator otherwise"
            )
        asked: dict[str, Separator] = {name: partial(self._violated, name) for name in separators}
        self.lazy = base.lazy | asked | {EXCLUSIONS: self._exclusions}
        self.cuts, self.stated, self.quick = base.cuts | asked, base.stated, base.quick
        self._scaled = [named.scaled() for named in own if named.row.columns]

    def aim_at(self, steps: Ints, ceiling: int) -> None:
        self.objective, self.constant, self._ceiling = steps, 0, ceiling

    @property
    def trivial_bound(self) -> int:
        return self._ceiling

    def stop_asking(self) -> None:
        """The rows that the separators have given still count."""
        self._separators = {name: lambda values: [] for name in self._separators}

    def restricted_to(self, tree: Edges) -> "Extended":
        """Only the user's own variables are left open."""
        size, other = self.instance.size, copy(self)
        other.lower, other.upper = self.lower.copy(), self.upper.copy()
        for name, block in self.base.blocks.items():
            if name == "relay":
                is_leaf = leaf_mask(size, tree)
                other.upper[block.columns[is_leaf]] = 0
                other.lower[block.columns[~is_leaf]] = 1
            elif name == "leaf":
                other.upper[block.columns[~leaf_mask(size, tree)]] = 0
            elif name in ("edge", "arc", "serves"):
                is_unused = ~np.isin(edge_keys(size, block.keys), edge_keys(size, tree))
                other.upper[block.columns[is_unused & (block.keys[:, 0] != block.keys[:, 1])]] = 0
        return other

    @property
    def is_contradictory(self) -> bool:
        """Whether bounds, or rows without variables, leave nothing to solve."""
        return bool((self.lower > self.upper).any()) or any(
            named.row.lower > named.row.upper
            or not (named.row.columns or named.row.lower <= 0 <= named.row.upper)
            for named in self.own
        )

    def rows(self) -> Iterator[Row]:
        yield from self.base.rows()
        yield from self._scaled

    def rounded(self, values: Reals) -> Reals:
        return np.clip(np.where(self.integer, np.rint(values), values), self.lower, self.upper)

    def _is_integral(self, values: Reals) -> bool:
        return bool((np.abs(values - np.rint(values))[self.integer] < 1e-6).all())

    def _learn(self, name: str, values: Reals) -> list[Row]:
        rows = {}
        for named in self._separators[name](values):
            stated = named.row
            key = tuple(stated.terms()), stated.lower, stated.upper
            rows[key] = self._learned[name].setdefault(key, (named, named.scaled()))[1]
        return list(rows.values())

    def _violated(self, name: str, values: Reals) -> Iterator[Row]:
        rows = self._learn(name, values)
        if self._is_integral(values):
            rows = [scaled for _, scaled in self._learned[name].values()]
        return (own for own in rows if own.is_violated(values))

    def _broken(self, values: Reals) -> Iterator[NamedRow]:
        point = self.rounded(values)
        learned = (named for rows in self._learned.values() for named, _ in rows.values())
        stated = (own for own in self.own if own.row.columns)
        return (own for own in chain(stated, learned) if not own.holds(point, self.integer))

    def _exclusions(self, values: Reals) -> Iterator[Row]:
        """Cuts off a tree that meets a row within the solver's tolerance, but not as stated."""
        if not self._is_integral(values) or self.base.decode(values) is None:
            return
        learned = (scaled for rows in self._learned.values() for _, scaled in rows.values())
        if any(own.is_violated(values) for own in learned):
            return  # that row itself cuts it off
        for named in self._broken(values):
            columns = np.array(named.row.columns, dtype=int)
            lower, upper = self.lower[columns], self.upper[columns]
            if not (self.integer[columns] & (upper - lower <= 1)).all():
                raise InputError(
                    f"the solver cannot honour {named.name} within its tolerances; "
                    "give that row's variables tighter bounds and smaller coefficients"
                )
            is_up = values[columns] > lower + 0.5
            moves = lower[~is_up].sum() - upper[is_up].sum() + 1
            yield row((1, columns[~is_up]), (-1, columns[is_up]), lower=moves)

    def decode(self, values: Reals) -> Edges | None:
        if (tree := self.base.decode(values)) is None:
            return None
        for name in self._separators:
            self._learn(name, self.rounded(values))
        return None if any(self._broken(values)) else tree
