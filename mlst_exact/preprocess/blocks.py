"""Splits an instance at its cut vertices. This holds for any weights.

A spanning tree is a spanning tree of each block. A cut vertex is never a leaf of the whole, so
in its blocks it weighs nothing, and every bridge is in every tree. Where only some vertices are
served, that holds once the reductions have shown each cut vertex to relay.
"""

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, positions_by_label, sorted_unique
from mlst_exact.problem.instance import Instance, Solution


class Split:
    """The best value of the instance is `offset` plus the best values of `blocks`."""

    def __init__(self, instance: Instance, at_cut_vertices: bool) -> None:
        self.blocks = [instance]
        self.offset = 0
        self.vertices: list[Ints] = [np.arange(instance.size)]  # of each block
        self.is_whole, self._instance = True, instance
        if not at_cut_vertices:
            return
        is_cut, self._block_of, self._discovery = instance.native.blocks(
            np.ones(instance.size, bool)
        )
        if not is_cut.any() or not (instance.spans or instance.costless[is_cut].all()):
            return
        self.is_whole = False
        labels = self._labels(instance.edges)
        has_cycle = np.bincount(labels) > 1
        self._bridges = instance.edges[~has_cycle[labels]]
        self._number = np.where(has_cycle, np.cumsum(has_cycle) - 1, -1)
        self.offset = int(instance.weights[instance.degrees == 1].sum())
        parent = instance.changed(np.where(is_cut, 0, instance.weights))
        self.blocks, self.vertices = [], []
        for positions in positions_by_label(self._number[labels], int(has_cycle.sum())):
            edges = instance.edges[positions]
            vertices = sorted_unique(edges).astype(np.int32)
            self.vertices.append(vertices)
            self.blocks.append(parent.part(_renumbered(edges, vertices), vertices))

    def _labels(self, edges: Edges) -> Ints:
        first, second = edges[:, 0], edges[:, 1]
        later = np.where(self._discovery[first] > self._discovery[second], first, second)
        return self._block_of[later]

    def divide(self, tree: Solution) -> list[Solution]:
        if self.is_whole:
            return [tree]
        if not self._instance.spans:
            return [tree[vertices] for vertices in self.vertices]
        groups = positions_by_label(self._number[self._labels(tree)], len(self.blocks))
        return [
            _renumbered(tree[positions], vertices)
            for positions, vertices in zip(groups, self.vertices, strict=True)
        ]

    def join(self, trees: list[Solution]) -> Solution:
        if self.is_whole:
            return trees[0]
        if not self._instance.spans:
            backbone = self._instance.costless.copy()
            for vertices, relays in zip(self.vertices, trees, strict=True):
                backbone[vertices] |= relays
            return backbone
        parts = (vertices[tree] for vertices, tree in zip(self.vertices, trees, strict=True))
        return np.concatenate([self._bridges, *parts])


def _renumbered(edges: Edges, vertices: Ints) -> Edges:
    if len(vertices) < 1000:
        return np.searchsorted(vertices, edges).astype(np.int32)
    position = np.empty(vertices[-1] + 1, dtype=np.int32)
    position[vertices] = np.arange(len(vertices))
    return position[edges]
