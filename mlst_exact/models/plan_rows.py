"""Plans with further wishes, on the rows that kernels/plan/separation.hpp states."""

from collections.abc import Iterator

import numpy as np

from mlst_exact.kernels._native import CoveringRow, Separator, stated_rows
from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.formulation import Row, row
from mlst_exact.models.reinforced_steiner import ReinforcedSteiner
from mlst_exact.problem.arrays import NO_EDGES, Edges, Ints, Reals
from mlst_exact.problem.instance import Instance

ROWS_A_ROUND = 50


class PlanRows(BackboneFormulation):
    name = "plan"

    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(instance)
        self.lower[self.r[instance.required]] = 1
        self.coverage, self._separator = instance.wishes.coverage, Separator(instance.native, seed)
        self.lazy = {"wishes": self._violated} | self.lazy

    def _row(self, stated: CoveringRow) -> Row:
        extras = [site for site in stated.extras if site >= 0]
        terms = (1, self.r[stated.members]), (stated.factor, self.r[extras])
        return row(*terms, lower=stated.need)

    def rows(self) -> Iterator[Row]:
        return map(self._row, stated_rows(self.instance.native))

    def _violated(self, values: Reals) -> Iterator[Row]:
        return map(self._row, self._separator.violated(values[self.r], ROWS_A_ROUND))

    def decode(self, values: Reals) -> Edges | None:
        """A plan has no tree."""
        return NO_EDGES if self.instance.admits(values[self.r] > 0.5) else None


class SteinerPlanRows(PlanRows, ReinforcedSteiner):
    """On a sparse network, vertex cuts alone say too little of what it costs to connect.

    A leaf is covered D times by neighbours whose edges to it the tree does not use:

        the sum over N(v) of (r_u - b_uv - b_vu) >= D (1 - r_v),  and D - 1 without any one u
    """

    def rows(self) -> Iterator[Row]:
        yield from ReinforcedSteiner.rows(self)
        yield from PlanRows.rows(self)
        for v in range(self.instance.size) if self.coverage > 1 else ():
            arcs = np.arange(*self.instance.offsets[v : v + 2])
            yield self._covered(v, arcs, self.coverage)
            for i in range(len(arcs)) if len(arcs) <= 2 * self.coverage else ():
                yield self._covered(v, np.delete(arcs, i), self.coverage - 1)

    def _covered(self, v: int, arcs: Ints, times: int) -> Row:
        used = np.concatenate([self.b[arcs], self.b[self.reverse[arcs]]])
        heard = self.r[self.instance.heads[arcs]]
        return row((1, heard), (-1, used), (times, self.r[v]), lower=times)
