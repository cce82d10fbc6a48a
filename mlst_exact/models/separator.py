"""The vertex separator formulation (Buchanan, Sung, Butenko and Pasiliao 2015).

    s.t.  r(N(i)) >= 1       for each i; r(V) >= 1 where i sees the whole graph
    lazy  r(C) >= 1          for each minimal vertex cut C

Integral points are separated by their components. "fractional" also separates the rest, by
minimum cuts, which the LP bound needs.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.directed_cuts import support_network
from mlst_exact.models.formulation import VIOLATION, Row, row
from mlst_exact.problem.arrays import Mask, Reals
from mlst_exact.problem.instance import Instance


class Separator(BackboneFormulation):
    name = "separator"
    cut_families = ("fractional",)

    def __init__(self, instance: Instance, cuts: Sequence[str]) -> None:
        super().__init__(instance)
        self.lazy = {"integer": self.cuts_around_components}
        self.enable_cuts(cuts, {"fractional": self.minimum_cuts})

    def rows(self) -> Iterator[Row]:
        instance = self.instance
        for i, degree in enumerate(instance.degrees.tolist()):
            yield row(
                (1, self.r[instance.neighbours(i)] if degree < instance.size - 1 else self.r),
                lower=1,
            )

    def cuts_around_components(self, values: Reals) -> Iterator[Row]:
        return self._violated_cuts(values[self.r] > 0.5, values[self.r])

    def minimum_cuts(self, values: Reals) -> Iterator[Row]:
        """Exact. Vertex i becomes an arc from i to n + i, of capacity r_i."""
        instance, relay = self.instance, values[self.r]
        size, vertices = instance.size, np.arange(instance.size)
        through = np.column_stack([vertices, vertices + size])
        between = np.column_stack([instance.tails + size, instance.heads])
        capacities = np.concatenate([relay, np.full(len(between), 2.0)])
        network = support_network(2 * size, np.concatenate([through, between]), capacities)
        # A violated cut weighs under one, so it misses one of any vertices that weigh that much.
        heaviest = np.argsort(-relay, kind="stable")
        sources = heaviest[: np.searchsorted(np.cumsum(relay[heaviest]), 1 - VIOLATION) + 1]
        for source in sources.tolist():
            cut_off = np.zeros(size, dtype=bool)
            # A cut that parts the source from no other relay would weigh one by the stated rows.
            for target in np.flatnonzero(relay > 1e-9).tolist():
                if (
                    target == source
                    or cut_off[target]
                    or network.carries(source + size, target, 1 - VIOLATION)
                ):
                    continue
                side = network.sink_side()[:size]
                cut_off |= side
                yield from self._violated_cuts(side, relay)

    def _violated_cuts(self, side: Mask, relay: Reals) -> Iterator[Row]:
        for cut in self.instance.native.minimal_cuts_around(side, relay, 1 - VIOLATION):
            yield Row(self.r[cut].tolist(), [1.0] * len(cut), 1.0, np.inf)
