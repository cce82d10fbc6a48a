"""Fujie's undirected formulation.

s.t.  x(E) = n - 1
      the leaf rows of a tree formulation
lazy  x(E(S)) <= |S| - 1      for every vertex set S
cuts  Fujie's facets
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.kernels._native import FlowNetwork
from mlst_exact.models.formulation import VIOLATION, Row, equation, row
from mlst_exact.models.tree_formulation import TreeFormulation
from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.instance import Instance


class Fujie(TreeFormulation):
    name = "fujie"
    lazy_families = ("subtour",)
    cut_families = ("facets",)

    def __init__(self, instance: Instance, cuts: Sequence[str], exact_leaves: bool = False) -> None:
        super().__init__(instance, cuts, exact_leaves)
        self.edge = self.add_variables("edge", instance.edges, integer=self.integral_edges)
        self.x = self.edge[self.edge_of_arc(), None]
        self.lazy = {"subtour": self.subtours}
        self.enable_cuts(cuts, {"facets": self.facets})

    def rows(self) -> Iterator[Row]:
        yield equation((1, self.edge), equals=self.instance.size - 1)
        yield from self.leaf_rows()

    def subtours(self, values: Reals) -> Iterator[Row]:
        """Exact, by the minimum cuts of Padberg and Wolsey.

        With b_i = 1 - x(δ(i)) / 2, the slack |S| - x(E(S)) is b(S) + x(δ(S)) / 2: up to a constant,
        the cut around S when a source feeds each negative b_i and a sink drains each positive one.
        """
        size, edges, x = self.instance.size, self.instance.edges, values[self.edge]
        support, halves = edges[x > 1e-9], x[x > 1e-9] / 2
        balance = 1 - np.bincount(support.ravel(), np.repeat(halves, 2), size)
        feed, drain = np.maximum(-balance, 0), np.maximum(balance, 0)
        source, sink, vertices = size, size + 1, np.arange(size)
        arcs = [
            np.column_stack([np.full(size, source), vertices]),
            np.column_stack([vertices, np.full(size, sink)]),
            support,
            support[:, ::-1],
        ]
        network = FlowNetwork(
            size + 2,
            np.concatenate(arcs).astype(np.int32),
            np.concatenate([feed, drain, halves, halves]),
        )
        demand = feed.sum() + 1 - VIOLATION
        # Each turn looks at the sets whose least vertex is i.
        for i in range(size - 1):
            network.set_capacity(i, 2 * demand)
            if not network.carries(source, sink, demand):
                side = network.source_side()[:size]
                yield row((1, self.edge[side[edges].all(axis=1)]), upper=side.sum() - 1)
            network.set_capacity(i, feed[i])
            network.set_capacity(size + i, 2 * demand)
