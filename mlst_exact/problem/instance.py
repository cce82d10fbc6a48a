"""The one problem that every method solves: maximise the integer weight of the leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mlst_exact.kernels import _native
from mlst_exact.problem.arrays import Edges, Ints, Mask, leaf_mask


@dataclass(frozen=True)
class Wishes:
    """What the relays must do beyond being a backbone. Each default asks for nothing."""

    connectivity: int = 1
    coverage: int = 1
    max_hops: int = 0
    # Whether the instance's `routes` state these. With demands the relays need not be connected.
    demands: bool = False
    max_stretch: bool = False
    survive: bool = False
    limit: bool = False  # whether the instance has one

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(own.name for own in fields(self) if getattr(self, own.name) != own.default)


NO_WISHES = Wishes()
# A spanning tree, or for an instance that has wishes or does not span, the mask of the relays.
Solution = NDArray[Any]


class Ends(NamedTuple):
    """Whose routes the wishes speak of. kernels/core/graph.hpp gives the meaning."""

    marked: Mask | None = None
    owners: Ints | None = None
    hub: int = -1


ALL_ENDS = Ends()
LEADING_BITS, DIGIT_BITS = 59, 31


class Limit(NamedTuple):
    """A budget or a share. kernels/worth/limit.hpp gives the meaning."""

    sites: int
    is_on_cost: bool
    loads: list[int]  # of any size
    capacity: int

    def compiled(self) -> _native.Limit:
        divisor, total = math.gcd(*self.loads) or 1, sum(self.loads)
        figures = [own // divisor for own in (*self.loads, min(self.capacity, total))]
        excess, digits = (total // divisor).bit_length() - LEADING_BITS, []
        if excess > 0:
            figures = [own << -excess % DIGIT_BITS for own in figures]
        for _ in range(0, excess, DIGIT_BITS):
            digits.append([own % 2**DIGIT_BITS for own in figures])
            figures = [own >> DIGIT_BITS for own in figures]
        digits = [figures, *reversed(digits)]
        loads = [np.array(own[:-1], dtype=np.int64) for own in digits]
        return _native.Limit(self.sites, self.is_on_cost, loads, [own[-1] for own in digits])


class Instance:
    """A simple graph on 0..size-1, with weights and with vertices that must be leaves."""

    def __init__(
        self,
        graph: _native.Graph,
        weights: Ints,
        forced_leaves: Mask,
        wishes: Wishes = NO_WISHES,
        required: Mask | None = None,
        widest_plans: Sequence[Mask] = (),
        served: Mask | None = None,
        ends: Ends = ALL_ENDS,
        routes: _native.RouteNeeds | None = None,
        limit: Limit | None = None,
    ) -> None:
        """Required vertices, widest plans, ends and routes come with wishes. The first must relay, and weigh
        nothing. Every plan lies within one of the widest; under a limit, they are just some answers.

        Given `served`, a backbone need dominate only those, and spans nothing. Unless there are
        wishes, the vertices that may relay must then be a backbone.
        """
        self.wishes, self.widest_plans, self.ends = wishes, widest_plans, ends
        self.spans = served is None
        self.served = np.ones(len(weights), dtype=bool) if served is None else served
        self.required = np.zeros(len(weights), dtype=bool) if required is None else required
        self.has_routes, self.limit = routes is not None, limit
        asked = wishes.connectivity * (not wishes.demands), wishes.coverage, wishes.max_hops
        self.native = _native.Instance(
            graph,
            weights,
            forced_leaves,
            self.required,
            *asked,
            served,
            *ends,
            routes,
            limit.compiled() if limit else None,
        )
        self.weights = weights
        self.forced_leaves = forced_leaves
        self.size = len(weights)
        self.offsets = self.native.offsets
        self.heads = self.native.targets
        self.edge_count = len(self.heads) // 2

    @classmethod
    def from_edges(cls, edges: Edges, weights: Ints, forced_leaves: Mask | None = None) -> Self:
        if forced_leaves is None:
            forced_leaves = np.zeros(len(weights), dtype=bool)
        ends = np.ascontiguousarray(edges, dtype=np.int32)
        return cls(_native.Graph(len(weights), ends), weights, forced_leaves)

    def changed(
        self,
        weights: Ints | None = None,
        forced_leaves: Mask | None = None,
        served: Mask | None = None,
    ) -> "Instance":
        """On the same graph, and without wishes. One that spans goes on doing so."""
        return Instance(
            self.native,
            self.weights if weights is None else weights,
            self.forced_leaves if forced_leaves is None else forced_leaves,
            served=None if self.spans else self.served if served is None else served,
        )

    def part(self, edges: Edges, vertices: Ints | Mask) -> "Instance":
        """On these vertices and without wishes. The edges name them by their positions."""
        weights, ends = self.weights[vertices], np.ascontiguousarray(edges, dtype=np.int32)
        served = None if self.spans else self.served[vertices]
        return Instance(
            _native.Graph(len(weights), ends), weights, self.forced_leaves[vertices], served=served
        )

    @cached_property
    def degrees(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def tails(self) -> Ints:
        """With `heads`, both directions of every edge, sorted."""
        return np.repeat(np.arange(self.size, dtype=np.int32), self.degrees)

    @cached_property
    def edges(self) -> Edges:
        once = self.tails < self.heads
        return np.column_stack([self.tails[once], self.heads[once]])

    @cached_property
    def costless(self) -> Mask:
        """With no negative weight and no wish, some optimum relays through them all."""
        free: Mask = (self.weights == 0) & ~self.forced_leaves & self.served
        return free

    @property
    def undecided(self) -> Mask:
        return ~self.forced_leaves & ~self.required

    @property
    def is_trivial(self) -> bool:
        """Whether it has only one tree, and that is all that is asked."""
        return self.size <= 2 and self.has_trees

    @property
    def has_trees(self) -> bool:
        """Whether its solutions are trees."""
        return self.spans and not self.wishes.names

    def without_wishes(self) -> "Instance":
        return self.changed()

    @cached_property
    def is_domination(self) -> bool:
        """Whether the best tree is given by the cheapest connected dominating set."""
        return bool((self.weights[~self.forced_leaves] >= 0).all())

    @cached_property
    def total_weight(self) -> int:
        return int(self.weights.sum())

    @property
    def hub(self) -> int:
        """The first vertex of greatest degree that may relay."""
        return int(np.argmax(np.where(self.forced_leaves, -1, self.degrees)))

    def neighbours(self, vertex: int) -> Ints:
        return self.heads[self.offsets[vertex] : self.offsets[vertex + 1]]

    def neighbour_counts(self, among: Mask) -> Ints:
        """For each vertex, how many of its neighbours are in the set."""
        running = np.zeros(len(self.heads) + 1, dtype=np.int32)
        np.cumsum(among.take(self.heads), out=running[1:])
        return np.diff(running[self.offsets])

    def boundary(self, side: Mask) -> Mask:
        touched: Mask = (self.neighbour_counts(side) > 0) & ~side
        return touched

    def is_backbone(self, chosen: Mask) -> bool:
        return self.native.is_backbone(chosen)

    def admits(self, relays: Mask) -> bool:
        return self.native.admits(relays)

    def tree_on(self, chosen: Mask) -> Edges | None:
        return self.native.tree_from_backbone(chosen) if self.is_backbone(chosen) else None

    def adjacency_lists(self) -> list[list[int]]:
        heads = self.heads.tolist()
        return [heads[start:end] for start, end in pairwise(self.offsets.tolist())]

    def relays_of(self, solution: Solution) -> Mask:
        return ~leaf_mask(self.size, solution) if self.has_trees else solution

    def solution_on(self, backbone: Mask) -> Solution:
        return self.native.tree_from_backbone(backbone) if self.has_trees else backbone

    def value_of(self, solution: Solution) -> int:
        return int(self.weights[~self.relays_of(solution)].sum())
