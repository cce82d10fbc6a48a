"""What the papers' heuristics share: seeded choices, new trees, and reporting the good ones."""

from collections.abc import Callable

import numpy as np

from mlst_exact.kernels._native import Random, TreeMoves, first_spanning_tree, grow_by_priority
from mlst_exact.problem.arrays import Edges, edge_keys
from mlst_exact.problem.search import Search


class Workshop:
    def __init__(self, search: Search, report_fitness: bool = False) -> None:
        self.search, self.instance = search, search.instance
        self.random = Random(search.seed)
        self.numpy = np.random.default_rng(search.seed)
        self._report_fitness = report_fitness
        self._warm_start = search.best.tree() if search.best.has_tree else None

    def tree(self, edges: Edges) -> TreeMoves:
        return self.report(TreeMoves(self.instance.native, edges, self._report_fitness))

    def report(self, tree: TreeMoves) -> TreeMoves:
        if tree.value > self.search.best.value:
            self.search.best.offer_tree(tree.edges())
        return tree

    def population(self, size: int, construct: Callable[[], Edges]) -> list[TreeMoves]:
        """A warm start is its first member. It is short only if the search is over."""
        members = [self.tree(construct() if self._warm_start is None else self._warm_start)]
        while len(members) < size and not self.search.must_stop():
            members.append(self.tree(construct()))
        return members

    def priority_tree(self) -> Edges:
        """Priority-BFS from a random vertex."""
        return grow_by_priority(self.instance.native, self.random.below(self.instance.size), False)

    def random_tree(self) -> Edges:
        """Kruskal's rule on the edges in random order."""
        edges = self.instance.edges
        return first_spanning_tree(self.instance.size, edges[self.numpy.permutation(len(edges))])

    def roulette(self, scores: list[float]) -> int:
        """A position, with probability in proportion to its positive score."""
        running = np.cumsum(scores)
        return int(np.searchsorted(running, self.random.unit() * running[-1]))

    def identity(self, edges: Edges) -> bytes:
        return np.sort(edge_keys(self.instance.size, edges)).tobytes()
