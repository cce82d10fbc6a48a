"""Shortens chains of degree-two vertices, for weights of any sign.

A tree lacks at most one edge of a chain, and if that is an inner edge its two ends are leaves.
So the inside of a chain can be one vertex, weighted so that the better cut beside it is worth as
much as the best inner cut was.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.preprocess.chains import chains_of
from mlst_exact.problem.arrays import Edges, leaf_mask
from mlst_exact.problem.instance import Instance


class SignedReduction:
    """The best value of `original` is that of `core`."""

    offset = 0

    def __init__(self, original: Instance) -> None:
        self.original = self.core = original
        self.fixed = Counter({"chain": 0})
        self._chains: list[list[int]] = []

    def reduce(self, budget: Budget) -> None:
        original = self.original
        self._chains = [] if budget.must_stop() else list(chains_of(original, shortest=4))
        if not self._chains:
            return
        weights = original.weights.copy()
        self._inner = np.zeros(original.size, dtype=bool)
        kept = np.ones(original.size, dtype=bool)
        for chain in self._chains:
            best = self._best_cut(chain)
            weights[chain[1]] = (
                weights[chain[best : best + 2]].sum() - weights[[chain[0], chain[-1]]].max()
            )
            self._inner[chain[1:-1]] = True
            kept[chain[2:-1]] = False
        self._vertices = np.flatnonzero(kept).astype(np.int32)
        self._position = np.cumsum(kept, dtype=np.int32) - 1
        links = [pair for chain in self._chains for pair in self._short_links(chain)]
        edges = self._position[self._relinked(original.edges, links)]
        self.core = Instance.from_edges(edges, weights[kept], original.forced_leaves[kept])
        self.fixed["chain"] = original.size - self.core.size

    def _best_cut(self, chain: list[int]) -> int:
        weights = self.original.weights[chain]
        return int(np.argmax(weights[:-1] + weights[1:]))

    @staticmethod
    def _short_links(chain: list[int]) -> list[tuple[int, int]]:
        return [(chain[0], chain[1]), (chain[1], chain[-1])]

    def _relinked(self, edges: Edges, links: list[tuple[int, int]]) -> Edges:
        outer = edges[~self._inner[edges].any(axis=1)]
        return np.concatenate([outer, np.array(links, dtype=np.int32)])

    def lower(self, tree: Edges) -> Edges:
        if not self._chains:
            return tree
        is_leaf, weights, links = leaf_mask(self.original.size, tree), self.original.weights, []
        for chain in self._chains:
            short = self._short_links(chain)
            if is_leaf[chain[1:-1]].any():
                del short[int(weights[chain[-1]] > weights[chain[0]])]
            links += short
        return self._position[self._relinked(tree, links)]

    def lift(self, tree: Edges) -> Edges:
        if not self._chains:
            return tree
        is_leaf, links = leaf_mask(self.core.size, tree), []
        for chain in self._chains:
            whole = list(pairwise(chain))
            if is_leaf[self._position[chain[1]]]:
                del whole[self._best_cut(chain)]
            links += whole
        return self._relinked(self._vertices[tree], links)
