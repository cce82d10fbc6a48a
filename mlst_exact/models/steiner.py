"""The Steiner arborescence formulation (Lucena, Maculan and Simonetti).

An artificial root, a first layer that holds the backbone, and a second layer of terminals.

    s.t.  sum of s_i = 1                       one arc s_i from the root to layer 1
          s_j + y(δ⁻(j)) = r_j                 arcs y_ij run both ways inside layer 1
          sum over i in N[j] of t_ij = 1       arcs t_ij run from layer 1 to layer 2
    lazy  one unit enters each set that holds a terminal and not the root

The rows t_ij <= r_i are stated as well. They are cut rows, rewritten by the equations above.
With `exact_leaves` the arcs are integer and t_ii = r_i, so that they are the edges of the tree.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.directed_cuts import starved_sets
from mlst_exact.models.formulation import Row, equation, row
from mlst_exact.problem.arrays import Edges, Reals, positions_by_label
from mlst_exact.problem.instance import Instance


class Steiner(BackboneFormulation):
    name = "steiner"

    def __init__(
        self, instance: Instance, cuts: Sequence[str] = (), exact_leaves: bool = False
    ) -> None:
        super().__init__(instance)
        self.exact_leaves = exact_leaves
        size, vertices = instance.size, np.arange(instance.size)
        inner = np.column_stack([instance.tails, instance.heads])
        self.serving = np.concatenate([inner, np.column_stack([vertices, vertices])])
        self.s = self.add_variables("start", vertices, integer=exact_leaves)
        self.y = self.add_variables("arc", inner, integer=exact_leaves)
        self.t = self.add_variables("serves", self.serving, integer=exact_leaves)
        # Layer 1 is 0..n-1, layer 2 is n..2n-1, and the root is 2n.
        self.root = 2 * size
        first = np.column_stack([np.full(size, self.root), vertices])
        self.arcs = np.concatenate([first, inner, self.serving + np.array([0, size])])
        self.columns = np.concatenate([self.s, self.y, self.t])
        self.lazy = {"connectivity": self.connectivity}

    def rows(self) -> Iterator[Row]:
        size = self.instance.size
        yield equation((1, self.s), equals=1)
        for j, entering in enumerate(positions_by_label(self.arcs[:, 1], 2 * size)):
            if j < size:
                yield equation((1, self.columns[entering]), (-1, self.r[j]), equals=0)
            else:
                yield equation((1, self.columns[entering]), equals=1)
        for t, (i, j) in zip(self.t, self.serving.tolist(), strict=True):
            lower = 0 if self.exact_leaves and i == j else -math.inf
            yield row((1, t), (-1, self.r[i]), lower=lower, upper=0)

    def decode(self, values: Reals) -> Edges | None:
        if not self.exact_leaves:
            return super().decode(values)
        edges = self.serving[: len(self.y)]
        used = values[self.y] + values[self.t[: len(self.y)]] > 0.5
        return self.spanning_tree(edges[used])

    def connectivity(self, values: Reals) -> Iterator[Row]:
        terminals = range(self.instance.size, self.root)
        for side in starved_sets(
            self.root + 1, self.arcs, values[self.columns], self.root, terminals
        ):
            entering = side[self.arcs[:, 1]] & ~side[self.arcs[:, 0]]
            yield row((1, self.columns[entering]), lower=1)
