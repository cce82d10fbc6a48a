"""The graph that a proof speaks of, and what follows from its shape alone.

A backbone is a connected dominating set that is not empty and holds no forced leaf.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import chain


@dataclass
class Graph:
    neighbours: dict[int, set[int]]
    costs: list[int]
    allowed: set[int]  # all but the forced leaves

    @property
    def extent(self) -> int:
        """The steps of one pass over it."""
        return len(self.neighbours) + sum(map(len, self.neighbours.values()))

    def is_relay(self, vertex: int) -> bool:
        """Any backbone can take such a vertex in, at no cost."""
        return vertex in self.allowed and not self.costs[vertex]

    def part(self, vertices: Sequence[int]) -> "Graph":
        """The subgraph on these, numbered by their position."""
        number = {vertex: own for own, vertex in enumerate(vertices)}
        among = set(vertices)
        return Graph(
            {number[v]: {number[u] for u in self.neighbours[v] & among} for v in vertices},
            [self.costs[vertex] for vertex in vertices],
            {number[vertex] for vertex in among & self.allowed},
        )

    def blocks(self, among: Set[int]) -> Iterator[list[int]]:
        """Those of one component of the subgraph on `among`, by Hopcroft and Tarjan's search."""
        if not among:
            return
        root = next(iter(among))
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

    def needed(self, among: Set[int]) -> set[int] | None:
        """The vertices that each backbone within `among` holds, or None if there is no backbone."""
        blocks = list(self.blocks(among))
        if sum(len(block) - 1 for block in blocks) != len(among) - 1:
            return None
        found = shared_by(blocks)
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
