"""Rows on the vertices alone, which hold for every spanning tree of three or more vertices.

With r_i = 1 - z_i, they ask for a relay among some vertices:

    neighbourhoods  r(N(i)) >= 1     for each i; r(V) >= 1 where i sees the whole graph
    vertex-cuts     r(C) >= 1        for each minimal vertex cut C
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mlst_exact.kernels._native import Separator
from mlst_exact.models.directed_cuts import support_network
from mlst_exact.models.formulation import VIOLATION, Row
from mlst_exact.problem.arrays import Ints, Mask, Reals
from mlst_exact.problem.instance import Instance

VERTEX_FAMILIES = ("neighbourhoods", "vertex-cuts")
CUTS_A_ROUND, MOST_REMEMBERED = 20, 10_000


class VertexRows:
    def __init__(self, instance: Instance, columns: Ints, mark_leaves: bool) -> None:
        self.instance, self.columns, self.mark_leaves = instance, columns, mark_leaves
        self.known_cuts: list[list[int]] = []  # which are stated with the neighbourhoods
        self._found: dict[tuple[int, ...], None] = {}
        self._last_shares = np.zeros(instance.size)

    def shares(self, values: Reals) -> Reals:
        """How far each vertex relays."""
        return 1 - values[self.columns] if self.mark_leaves else values[self.columns]

    def some_relay(self, vertices: Ints | list[int]) -> Row:
        columns, ones = self.columns[vertices].tolist(), [1.0] * len(vertices)
        if self.mark_leaves:
            return Row(columns, ones, -np.inf, len(columns) - 1.0)
        return Row(columns, ones, 1.0, np.inf)

    def neighbourhoods(self) -> Iterator[Row]:
        instance = self.instance
        for i, degree in enumerate(instance.degrees.tolist()):
            sees_all = degree == instance.size - 1
            yield self.some_relay(np.arange(instance.size) if sees_all else instance.neighbours(i))
        yield from map(self.some_relay, self.known_cuts)

    def cuts_around_components(self, values: Reals) -> Iterator[Row]:
        """Exact for integral points."""
        relay = self.shares(values)
        return self._violated_cuts(relay > 0.5, relay)

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self.instance.native, 0)

    def likely_cuts(self, values: Reals) -> Iterator[Row]:
        """Many times quicker than `minimum_cuts`, and exact only for integral points."""
        self._last_shares = shares = self.shares(values).clip(0, 1)
        rows = self._separator.violated(shares, CUTS_A_ROUND)
        cuts = dict.fromkeys(tuple(own.members) for own in rows)
        if len(self._found) < MOST_REMEMBERED:
            self._found |= cuts
        return map(self.some_relay, map(list, cuts))

    def tight_cuts(self) -> list[list[int]]:
        """Those of the likely cuts that the last point has no slack in."""
        cuts = map(list, self._found)
        return [cut for cut in cuts if self._last_shares[cut].sum() < 1 + VIOLATION]

    def minimum_cuts(self, values: Reals) -> Iterator[Row]:
        """Exact where the neighbourhood rows hold. Vertex i becomes an arc from i to n + i, of
        capacity r_i."""
        instance, relay = self.instance, self.shares(values)
        size, vertices = instance.size, np.arange(instance.size)
        through = np.column_stack([vertices, vertices + size])
        is_used = relay > 1e-9
        links = is_used[instance.tails]
        between = np.column_stack([instance.tails[links] + size, instance.heads[links]])
        capacities = np.concatenate([relay, np.full(len(between), 2.0)])
        network = support_network(2 * size, np.concatenate([through, between]), capacities)
        # A violated cut weighs under one, so it misses one of any vertices that weigh that much.
        heaviest = np.argsort(-relay, kind="stable")
        sources = heaviest[: np.searchsorted(np.cumsum(relay[heaviest]), 1 - VIOLATION) + 1]
        for source in sources.tolist():
            cut_off = np.zeros(size, dtype=bool)
            # A cut that parts the source from no other relay would weigh one by the stated rows.
            for target in np.flatnonzero(is_used).tolist():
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
        cuts = self.instance.native.minimal_cuts_around(side, relay, 1 - VIOLATION)
        return map(self.some_relay, cuts)
