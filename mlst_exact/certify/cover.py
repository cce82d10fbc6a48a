"""Checks a branch-and-bound on the rows that every backbone meets. Vertex sets are bit masks.

A case stands for the backbones within the budget that hold its chosen vertices. The invariant: once
the cases above it are closed, none of these holds an excluded vertex other than a barred one, and
if there is one, there is one that holds no barred vertex either. So when no case is open, there is
none. docs/proof-format.md gives each rule with its reason.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from mlst_exact.certify.graph import Graph
from mlst_exact.certify.picks import can_hit, members
from mlst_exact.certify.proof_format import Kind, Words, require
from mlst_exact.certify.work import Work
from mlst_exact.problem.errors import VerificationError

MOST_PICKS, MOST_SHIFT, MOST_ROWS = 3, 64, 1 << 16


def mask(vertices: Iterable[int]) -> int:
    return reduce(or_, (1 << vertex for vertex in vertices), 0)


@dataclass
class Case:
    chosen: int
    free: int
    barred: int  # the forced leaves, and the vertices that were replaced
    budget: int  # what the free vertices that join may still cost
    parts: list[int]  # each component of the chosen vertices, with its neighbours


class Cover:
    def __init__(self, graph: Graph, budget: int, work: Work) -> None:
        size = len(graph.costs)
        require(size < MOST_ROWS, "a block is too large for the rules of the cover search")
        self.costs, self.work, self.everything = graph.costs, work, (1 << size) - 1
        self.neighbours = [mask(graph.neighbours[vertex]) for vertex in range(size)]
        self.served = self.everything ^ mask(graph.optional)
        self.rows: dict[int, tuple[int, list[int]]] = {}
        self.sides: dict[int, list[int]] = {}  # of a row, those that have no served vertex
        for vertex in members(self.served):
            self.define_row(vertex, [vertex])
        allowed = mask(graph.allowed)
        case = Case(0, allowed, self.everything ^ allowed, budget, [])
        for vertex in filter(graph.is_relay, range(size)):
            self.take_free(case, vertex)
            case = self.with_vertex(case, vertex)
        self.open = [case]

    def define_row(self, name: int, side: Sequence[int]) -> None:
        """A backbone that avoided the boundary would lie on one side and not dominate the other."""
        require(side and max(side) < len(self.costs), "a cut names no vertices of the graph")
        require(name < MOST_ROWS, "a row's number is too high")
        inside = mask(side)
        boundary = reduce(or_, (self.neighbours[vertex] for vertex in side)) & ~inside
        beyond = self.everything ^ (inside | boundary)
        sides = [own for own in (inside, beyond) if not own & self.served]
        if sides == [beyond] and len(side) < 2 and name == side[0]:
            boundary, sides = boundary | inside, []  # the vertex may relay alone
        require(all(sides), "a row is no cut: nothing lies beyond it")
        self.sides[name] = sides
        self.work.spend(4 * boundary.bit_count())
        self.rows[name] = boundary, list(members(boundary))

    def holds(self, case: Case, name: int) -> bool:
        return all(side & case.chosen for side in self.sides[name])

    def open_row(self, case: Case, name: int) -> tuple[int, list[int]]:
        require(name in self.rows, "a row is used before it is defined")
        require(self.holds(case, name), "a row is used that a backbone may lie beside")
        require(not self.rows[name][0] & case.chosen, "a row is used that a chosen vertex meets")
        return self.rows[name]

    def take_free(self, case: Case, vertex: int) -> None:
        require(case.free >> vertex & 1, "a step names a vertex that is not free")
        case.free ^= 1 << vertex

    def reach(self, case: Case, vertex: int) -> int:
        """The vertex, its neighbours, and all that is in or beside a part which it touches."""
        self.work.spend(len(case.parts))
        touched = (part for part in case.parts if part >> vertex & 1)
        return reduce(or_, touched, self.neighbours[vertex] | 1 << vertex)

    def with_vertex(self, case: Case, vertex: int) -> Case:
        parts = [part for part in case.parts if not part >> vertex & 1]
        parts.append(self.reach(case, vertex))
        budget = case.budget - self.costs[vertex]
        return Case(case.chosen | 1 << vertex, case.free, case.barred, budget, parts)

    def row_loads(self, case: Case, pairs: Sequence[int]) -> tuple[int, list[int]]:
        """A constant, and a load for each vertex. A backbone's new vertices have that much load."""
        require(not len(pairs) % 2, "a bound is malformed")
        rows = [self.open_row(case, name)[1] for name in pairs[::2]]
        require(len(set(pairs[::2])) >= len(rows), "a bound names a row twice")
        self.work.spend(sum(map(len, rows)))
        loads = [0] * len(self.costs)
        for row, multiplier in zip(rows, pairs[1::2], strict=True):
            for vertex in row:
                loads[vertex] += multiplier
        return sum(pairs[1::2]), loads

    def bound(
        self, factor: int, shift: int, constant: int, loads: list[int], dropped: Sequence[int]
    ) -> None:
        """Drops these vertices by their reduced costs. If there are none, it closes the case."""
        case = self.open[-1]
        require(factor > 0 and shift <= MOST_SHIFT, "a bound is malformed")
        self.work.spend(4 * case.free.bit_count())
        reduced = {v: self.costs[v] * factor - (loads[v] << shift) for v in members(case.free)}
        least = (constant << shift) + sum(cost for cost in reduced.values() if cost < 0)
        slack = case.budget * factor - least
        for vertex in dropped:
            self.take_free(case, vertex)
            require(reduced[vertex] > slack, "a dropped vertex may be within the budget")
        if not dropped:
            require(slack < 0, "a bound does not pass the budget")
            self.open.pop()

    def bar(self, case: Case, vertex: int, keeper: int) -> None:
        self.take_free(case, vertex)
        case.barred |= 1 << vertex
        require((self.everything ^ case.barred) >> keeper & 1, "a replacement is barred")
        require(self.costs[keeper] <= self.costs[vertex], "a replacement costs more")
        far, around = ~reduce(or_, case.parts, 0), self.neighbours[vertex]
        served = (around | 1 << vertex) & far | around & (case.chosen | case.free)
        require(not served & ~self.reach(case, keeper), "a replacement lacks a neighbour")

    def enumerate_picks(self, case: Case) -> None:
        cheapest = min((self.costs[vertex] for vertex in members(case.free)), default=None)
        require(cheapest != 0, "any number of picks may be left")
        picks = 0 if cheapest is None else case.budget // cheapest
        require(picks <= MOST_PICKS, "too many picks are left to enumerate")
        self.work.spend(2 * (len(self.rows) + len(self.costs)))
        rows = [
            row & case.free
            for name, (row, _) in self.rows.items()
            if not row & case.chosen and self.holds(case, name)
        ]
        rows.sort(key=int.bit_count)
        require(
            case.budget < 0 or not can_hit(rows, case.free, picks, self.work.enumeration),
            "a few picks do meet every row",
        )

    def apply(self, kind: int, words: Words) -> None:
        case = self.open[-1]
        match kind, words.tolist():
            case Kind.CUT, (name, *side):
                self.define_row(name, side)
            case Kind.BRANCH, (vertex,):
                self.take_free(case, vertex)
                self.open.append(self.with_vertex(case, vertex))
            case Kind.DROP, (factor, shift, count, *rest):
                require(0 < count <= len(rest), "a drop names no vertices, or too few")
                self.bound(factor, shift, *self.row_loads(case, rest[count:]), rest[:count])
            case Kind.BOUND, (factor, shift, *pairs):
                self.bound(factor, shift, *self.row_loads(case, pairs), ())
            case Kind.EMPTY, (name,):
                require(not self.open_row(case, name)[0] & case.free, "a row called empty is not")
                self.open.pop()
            case Kind.FEW, ():
                self.enumerate_picks(case)
                self.open.pop()
            case Kind.REPLACED, (vertex, keeper):
                self.bar(case, vertex, keeper)
            case _:
                raise VerificationError("a record is malformed")
