"""The graph that a proof speaks of, and what follows from its shape alone.

A backbone is a connected set that is not empty, holds no forced leaf, and dominates each served vertex.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from itertools import chain


@dataclass
class Graph:
    neighbours: dict[int, set[int]]
    costs: list[int]
    allowed: set[int]  # all but the forced leaves
    optional: set[int] = field(default_factory=set)  # all but the served vertices

    @property
    def extent(self) -> int:
        """The steps of one pass over it."""
        return len(self.neighbours) + sum(map(len, self.neighbours.values()))

    def is_relay(self, vertex: int) -> bool:
        """Any backbone can take such a vertex in, at no cost."""
        return vertex in self.allowed and not self.costs[vertex] and vertex not in self.optional

    def part(self, vertices: Sequence[int]) -> "Graph":
        """The subgraph on these, numbered by their position."""
        number = {vertex: own for own, vertex in enumerate(vertices)}
        among = set(vertices)
        return Graph(
            {number[v]: {number[u] for u in self.neighbours[v] & among} for v in vertices},
            [self.costs[vertex] for vertex in vertices],
            {number[vertex] for vertex in among & self.allowed},
            {number[vertex] for vertex in among & self.optional},
        )

    def blocks(self, among: Set[int], root: int | None = None) -> Iterator[list[int]]:
        """Those of one component of the subgraph on `among`, by Hopcroft and Tarjan's search. Each begins
        with its vertex nearest the root, and comes after the blocks beyond it."""
        if not among:
            return
        root = next(iter(among)) if root is None else root
        pending, place = [root], {root: 0}
        # For each vertex on the path, the lowest place in `pending` that its subtree has an edge to.
        path, lowest = [(root, iter(self.neighbours[root]))], [0]
        while path:
            vertex, unseen = path[-1]
            for other in unseen:
                if other in place:
                    lowest[-1] = min(lowest[-1], place[other])
                elif other in among:
                    place[other] = len(pending)
                    pending.append(other)
                    path.append((other, iter(self.neighbours[other])))
                    lowest.append(place[other])
                    break
            else:
                path.pop()
                reached = lowest.pop()
                if path and reached >= place[parent := path[-1][0]]:
                    yield [parent, *pending[place[vertex] :]]
                    del pending[place[vertex] :]
                elif path:
                    lowest[-1] = min(lowest[-1], reached)

    def groups(self, among: Set[int]) -> list[set[int]]:
        """For each served vertex, those that could dominate it."""
        served = self.neighbours.keys() - self.optional
        return [{v for v in (vertex, *self.neighbours[vertex]) if v in among} for vertex in served]

    def has_backbone(self, among: Set[int]) -> bool:
        part: dict[int, int] = {}
        for start in among:
            if start not in part:
                part |= dict.fromkeys(chain([start], *self.blocks(among, start)), start)
        return bool(
            set(part.values()).intersection(*({part[v] for v in own} for own in self.groups(among)))
        )

    def confines(self, among: Set[int], held: Set[int]) -> tuple[set[int], Set[int]] | None:
        """Each backbone that holds `held` within `among` holds the first set, within the second. None
        if there is no such backbone."""
        if not held <= among:
            return None
        if not self.optional:
            needed = self._needed_for_all(among)
            return None if needed is None else (needed | held, among)
        groups = [*({vertex} for vertex in held), *self.groups(among)]
        root = next((min(group) for group in groups if len(group) == 1), None)
        if root is None:
            return (set(), among) if all(groups) else None
        # Each path from the root to a vertex passes the one above it.
        above, depth = {root: root}, {root: 0}
        for head, *rest in reversed(list(self.blocks(among, root))):
            above |= dict.fromkeys(rest, head)
            depth |= dict.fromkeys(rest, depth[head] + 1)
        needed = {root}
        for group in groups:
            if not (front := group & above.keys()):
                return None
            while front.isdisjoint(needed):
                deepest = max(map(depth.__getitem__, front))
                if len(front) == 1:
                    needed |= front
                    front = {above[min(front)]}
                else:
                    front = {above[v] if depth[v] == deepest else v for v in front}
        return needed, above.keys()

    def _needed_for_all(self, among: Set[int]) -> set[int] | None:
        blocks = list(self.blocks(among))
        if sum(len(block) - 1 for block in blocks) != len(among) - 1:
            return None
        found = shared_by(blocks) if blocks else set(among)
        for vertex in self.neighbours.keys() - among:
            dominators = self.neighbours[vertex] & among
            if not dominators:
                return None
            if len(dominators) == 1:
                found |= dominators
        return found


def shared_by(blocks: list[list[int]]) -> set[int]:
    """The cut vertices."""
    return {vertex for vertex, count in Counter(chain(*blocks)).items() if count > 1}
