"""A growing forest, for the two approximation algorithms."""

import numpy as np

from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.instance import Instance


class Forest:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.neighbours = instance.adjacency_lists()
        self.degree = [0] * instance.size
        self._leader = list(range(instance.size))
        self._edges: list[tuple[int, int]] = []

    def tree_of(self, vertex: int) -> int:
        leader = self._leader
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    def link(self, vertex: int, other: int) -> None:
        """Adds the edge, unless it would close a cycle."""
        if self.tree_of(vertex) != self.tree_of(other):
            self._leader[self.tree_of(other)] = self.tree_of(vertex)
            self.degree[vertex] += 1
            self.degree[other] += 1
            self._edges.append((vertex, other))

    def completed(self) -> Edges:
        """Both proofs allow any completion. Edges that spoil the fewest leaves go first."""
        edges = self.instance.edges
        spoiled = (np.array(self.degree)[edges] <= 1).sum(axis=1)
        for u, v in edges[np.argsort(spoiled, kind="stable")].tolist():
            self.link(u, v)
        return np.array(self._edges, dtype=np.int32)
