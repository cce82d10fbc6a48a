"""The Steiner arborescence formulation (Lucena, Maculan and Simonetti).

An artificial root, a first layer that holds the backbone, and a second layer of terminals.

    s.t.  sum of s_i = 1                       one arc s_i from the root to layer 1
          s_j + y(δ⁻(j)) = r_j                 arcs y_ij run both ways inside layer 1
          sum over i in N[j] of t_ij = 1       arcs t_ij run from layer 1 to layer 2
    lazy  one unit enters each set that holds a terminal and not the root

The t of one terminal can follow its flow, so the LP is the same without them: one unit enters each
set of layer 1 that holds some N[j]. That takes a tenth of the time, and `completed` gives the t.

With `exact_leaves` the t are there, with the rows t_ij <= r_i, which are cut rows rewritten by the
equations. The arcs are then integer and t_ii = r_i, so that they are the edges of the tree.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.kernels._native import FlowNetwork
from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.directed_cuts import starved_sets
from mlst_exact.models.formulation import Block, Row, equation, row
from mlst_exact.models.vertex_rows import VERTEX_FAMILIES, VertexRows
from mlst_exact.problem.arrays import Edges, Mask, Reals, positions_by_label
from mlst_exact.problem.instance import Instance

STEPS_OUTWARDS = 4


class Steiner(BackboneFormulation):
    name = "steiner"
    added_families = VERTEX_FAMILIES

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
        if exact_leaves:
            self.t = self.add_variables("serves", self.serving, integer=True)
        else:
            self.t = len(self.lower) + np.arange(len(self.serving))
            self.blocks["serves"] = Block(self.serving, self.t)
        # Layer 1 is 0..n-1, layer 2 is n..2n-1, and the root is 2n.
        self.root, self.layer_1 = 2 * size, slice(size + len(inner))  # the arcs into it
        first = np.column_stack([np.full(size, self.root), vertices])
        self.arcs = np.concatenate([first, inner, self.serving + np.array([0, size])])
        self.columns = np.concatenate([self.s, self.y, self.t])
        self._inside = np.ones(self.layer_1.stop)  # a point that meets every cut
        self.lazy = {"connectivity": self.connectivity}
        self.enable_vertex_rows(cuts, VertexRows(instance, self.r, mark_leaves=False))

    def rows(self) -> Iterator[Row]:
        size = self.instance.size
        yield equation((1, self.s), equals=1)
        entering = positions_by_label(self.arcs[:, 1], 2 * size)
        for j in range(size):
            yield equation((1, self.columns[entering[j]]), (-1, self.r[j]), equals=0)
        if not self.exact_leaves:
            return
        for arcs in entering[size:]:
            yield equation((1, self.columns[arcs]), equals=1)
        for t, (i, j) in zip(self.t, self.serving.tolist(), strict=True):
            yield row((1, t), (-1, self.r[i]), lower=0 if i == j else -math.inf, upper=0)

    def decode(self, values: Reals) -> Edges | None:
        if not self.exact_leaves:
            return super().decode(values)
        edges = self.serving[: len(self.y)]
        used = values[self.y] + values[self.t[: len(self.y)]] > 0.5
        return self.spanning_tree(edges[used])

    def _with_free_t(self, capacities: Reals) -> Reals:
        return np.concatenate([capacities, np.full(len(self.t), 2.0)])

    def _starved(self, capacities: Reals) -> list[Mask]:
        terminals = range(self.instance.size, self.root)
        return list(starved_sets(self.root + 1, self.arcs, capacities, self.root, terminals))

    def _cut_in_layer_1(self, side: Mask) -> Row:
        """In the shorter of two forms, which the equations make the same."""
        columns, (tails, heads) = self.columns[self.layer_1], side[self.arcs[self.layer_1].T]
        entering, within = columns[heads & ~tails].tolist(), columns[heads & tails].tolist()
        relays = self.r[side[: len(self.r)]].tolist()
        if len(entering) <= len(within) + len(relays):
            return Row(entering, [1.0] * len(entering), 1.0, math.inf)
        return Row(relays + within, [1.0] * len(relays) + [-1.0] * len(within), 1.0, math.inf)

    def connectivity(self, values: Reals) -> Iterator[Row]:
        """The LP's points stand at far corners. A cut that removes a point on the way there from
        the inside is deeper, and several times fewer rounds are needed."""
        point = values[self.columns[self.layer_1]]
        sides = self._starved(self._with_free_t(point))
        for _ in range(STEPS_OUTWARDS if sides else 0):
            between = (self._inside + point) / 2
            if deeper := self._starved(self._with_free_t(between)):
                sides = deeper
                break
            self._inside = between
        yield from map(self._cut_in_layer_1, sides)
        if self.exact_leaves and not sides:
            for side in self._starved(values[self.columns]):
                entering = side[self.arcs[:, 1]] & ~side[self.arcs[:, 0]]
                yield row((1, self.columns[entering]), lower=1)

    def completed(self, values: Reals) -> Reals:
        if self.exact_leaves:
            return values
        size, first = self.instance.size, self.layer_1.stop
        capacities = self._with_free_t(values[self.columns[self.layer_1]].clip(min=0))
        network = FlowNetwork(self.root + 1, self.arcs.astype(np.int32), capacities)
        served = np.zeros(len(self.t))
        for j, arcs in enumerate(positions_by_label(self.serving[:, 1], size)):
            network.carries(self.root, size + j, 1)
            served[arcs] = [network.flow(first + arc) for arc in arcs.tolist()]
        return np.concatenate([values, served])
