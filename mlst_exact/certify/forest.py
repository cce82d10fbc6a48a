"""Adds the forest bound to the cover search's rules: it prices the edges of the backbone's tree.

docs/proof-format.md derives it.
"""

from functools import cached_property, lru_cache

import numpy as np

from mlst_exact.certify.cover import MOST_ROWS, Case, Cover
from mlst_exact.certify.graph import Graph
from mlst_exact.certify.proof_format import Kind, Words, require
from mlst_exact.certify.work import Work
from mlst_exact.problem.arrays import Mask

# A record has at most 2^26 words, and a block under 2^16 vertices. So no load passes 2^60.
MOST_PRICE = 1 << 16
REMEMBERED_WORDS = 1 << 26


class CoverWithForest(Cover):
    def __init__(self, graph: Graph, budget: int, work: Work) -> None:
        super().__init__(graph, budget, work)
        self.graph, self.size = graph, len(graph.costs)
        self.contents = lru_cache(min(REMEMBERED_WORDS // graph.extent, MOST_ROWS))(self._contents)

    @cached_property
    def ends(self) -> Words:
        """The lower ends of all edges, and their higher ends."""
        neighbours = self.graph.neighbours
        edges = [(u, v) for u in range(self.size) for v in sorted(neighbours[u]) if u < v]
        return np.array(edges, dtype=int).reshape(-1, 2).T.copy()

    @cached_property
    def is_not_universal(self) -> Mask:
        return np.array(
            [self.served & ~(own | 1 << v) != 0 for v, own in enumerate(self.neighbours)]
        )

    def unpacked(self, vertices: int) -> Mask:
        packed = np.frombuffer(vertices.to_bytes(self.size // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=self.size, bitorder="little").view(bool)

    def _contents(self, row: int) -> Words:
        """Its vertices, and the edges within it, which are numbered on from the vertices."""
        self.work.spend(self.ends.size)
        inside = self.unpacked(row)
        return np.flatnonzero(np.append(inside, inside[self.ends[0]] & inside[self.ends[1]]))

    def apply(self, kind: int, words: Words) -> None:
        if kind != Kind.FOREST or len(words) < 6:
            super().apply(kind, words)
            return
        factor, shift, count, *pair_counts = words[:6].tolist()
        rest, lists = words[6:], []
        for pair_count in pair_counts:
            require(2 * pair_count <= len(rest), "a bound is malformed")
            lists.append(rest[: 2 * pair_count].reshape(-1, 2).T)
            rest = rest[2 * pair_count :]
            require(lists[-1][1].max(initial=count) <= MOST_PRICE, "a price is too high")
        self.bound(factor, shift, *self.forest_loads(self.open[-1], count, *lists), rest.tolist())

    def row_sums(self, case: Case, rows: Words) -> Words:
        """For each vertex and then each edge, the prices of the rows that hold it."""
        sums, held = np.zeros(self.size + self.ends.shape[1], dtype=np.int64), []
        for name in rows[0].tolist():
            row = self.open_row(case, name)[0]
            # A row stays one with any vertex more.
            held.append(self.contents(row | 1 << name & self.everything & ~case.chosen))
        if held:
            self.work.spend(sum(sizes := list(map(len, held))))
            np.add.at(sums, np.concatenate(held), np.repeat(rows[1], sizes))
        return sums

    def forest_loads(
        self, case: Case, count: int, rows: Words, degrees: Words, splits: Words
    ) -> tuple[int, list[int]]:
        """As `row_loads`, from the prices of the count, the rows and the degrees."""
        lower, higher = self.ends
        self.work.spend((self.size + len(lower)) * (1 + len(case.parts) // 16))
        free = self.unpacked(case.free)
        is_usable, parts_beside = free[lower] & free[higher], np.zeros(self.size, dtype=np.int64)
        for part in map(self.unpacked, case.parts):
            is_usable &= ~(part[lower] & part[higher])
            parts_beside += part

        require((degrees[0] < self.size).all(), "a step names no vertex of the graph")
        degree = np.zeros(self.size, dtype=np.int64)
        np.add.at(degree, *degrees)
        has_degree_row = (parts_beside == 0) & self.is_not_universal
        require(not degree[~has_degree_row].any(), "a vertex is charged for an edge it may lack")

        sums = self.row_sums(case, rows)
        gain = np.maximum(count + degree[lower] + degree[higher] - sums[self.size :], 0) * is_usable
        require((splits[0] < len(lower)).all(), "a step names no edge of the graph")
        lower_share = np.zeros_like(gain)
        np.add.at(lower_share, *splits)
        lower_share = np.minimum(lower_share, gain)
        loads = sums[: self.size] - count * (1 - parts_beside) - degree
        np.add.at(loads, lower, lower_share)
        np.add.at(loads, higher, gain - lower_share)
        return int(rows[1].sum()) + count * (len(case.parts) - 1), loads.tolist()
