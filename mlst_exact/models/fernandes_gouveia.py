"""A reconstruction of the flow formulations of Fernandes and Gouveia (1998).

The directed formulation with an exact leaf indicator, and flows in place of its lazy rows.

    single  f(δ⁻(j)) - f(δ⁺(j)) = 1                 for j != r
            y_ij <= f_ij <= (n - 1) y_ij
    multi   f^k(δ⁻(j)) - f^k(δ⁺(j)) = [j = k]       for j, k != r
            f^k_ij <= y_ij

The y+z rows are few enough to be stated, so the model needs no callback. Our own search
separates them, as most stay slack.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from mlst_exact.models.directed import Directed
from mlst_exact.models.formulation import ABSENT, Row, equation, row
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance

Flow = Literal["single", "multi"]
MOST_FLOW_VARIABLES = 5_000_000


class FernandesGouveia(Directed):
    name = "fernandes-gouveia"
    lazy_families = ()

    def __init__(
        self,
        instance: Instance,
        cuts: Sequence[str],
        root: int | None = None,
        flow: Flow = "single",
        is_compact: bool = True,
    ) -> None:
        super().__init__(instance, cuts, root, exact_leaves=True)
        self.lazy = {}
        self.states_childless_leaves = is_compact and self.cuts.pop("y+z", None) is not None
        self.flow = flow
        self.others = [j for j in range(instance.size) if j != self.root]
        if flow == "single":
            self.f = self.add_variables("flow", self.arcs, integer=False, upper=instance.size - 1)
            return
        if (count := len(self.others) * len(self.arcs)) > MOST_FLOW_VARIABLES:
            raise InputError(
                f"the multi-commodity flow would need {count:,} variables; use flow=single"
            )
        keys = [np.repeat(self.others, len(self.arcs)), np.tile(self.arcs, (len(self.others), 1))]
        self.f = self.add_variables("flow", np.column_stack(keys), integer=False)

    def rows(self) -> Iterator[Row]:
        yield from super().rows()
        if self.states_childless_leaves:
            yield from map(
                self.childless_leaf, np.flatnonzero(self.arcs[:, 0] != self.root).tolist()
            )
        if self.flow == "single":
            for j in self.others:
                yield self._conservation(self.f, j, 1)
            for f, y in zip(self.f, self.y, strict=True):
                yield row((1, f), (1 - self.instance.size, y), upper=0)
                yield row((1, f), (-1, y), lower=0)
            return
        for k, commodity in zip(self.others, self.f.reshape(len(self.others), -1), strict=True):
            for j in self.others:
                yield self._conservation(commodity, j, j == k)
            for f, y in zip(commodity, self.y, strict=True):
                yield row((1, f), (-1, y), upper=0)

    def _conservation(self, flow: Ints, j: int, kept: int) -> Row:
        arriving, leaving = (
            flow[arcs[arcs != ABSENT] - self.y[0]]
            for arcs in (self.incoming[self.around(j)], self.outgoing[self.around(j)])
        )
        return equation((1, arriving), (-1, leaving), equals=kept)
