"""Plans with further wishes, on the rows that kernels/plan/separation.hpp states."""

from collections.abc import Iterator

import numpy as np

from mlst_exact.kernels._native import Demand, PlanProblem, Separator
from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.formulation import Row, row
from mlst_exact.models.reinforced_steiner import ReinforcedSteiner
from mlst_exact.problem.arrays import Edges, Ints, Mask, Reals
from mlst_exact.problem.instance import Instance

ROWS_A_ROUND = 50


class PlanRows(BackboneFormulation):
    name = "plan"

    def __init__(
        self, instance: Instance, problem: PlanProblem, required: Mask, coverage: int, seed: int
    ) -> None:
        super().__init__(instance)
        self.lower[self.r[required]] = 1
        self.coverage = coverage
        self._problem, self._separator = problem, Separator(problem, seed)
        self.lazy = {"wishes": self._violated} | self.lazy

    def _row(self, demand: Demand) -> Row:
        extras = [site for site in demand.extras if site >= 0]
        terms = (1, self.r[demand.members]), (demand.factor, self.r[extras])
        return row(*terms, lower=demand.need)

    def rows(self) -> Iterator[Row]:
        return map(self._row, self._problem.stated_demands())

    def _violated(self, values: Reals) -> Iterator[Row]:
        return map(self._row, self._separator.violated(values[self.r], ROWS_A_ROUND))

    def decode(self, values: Reals) -> Edges | None:
        return super().decode(values) if self._separator.is_plan(values[self.r] > 0.5) else None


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
