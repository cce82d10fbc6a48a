"""Checks a proof that no connected dominating set is cheaper than a tree's backbone.

It uses Python's integers alone, and believes nothing that it has not checked against the graph.
Vertex sets are bit masks. docs/proofs.md gives each rule with its reason.

A case is a set of chosen vertices and a set of free ones; all others are excluded. The invariant:
if any backbone is within the budget, one is that holds the chosen and avoids the excluded vertices
of some open case. So when no case is open, there is none.
"""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from mlst_exact.certify.proof_format import Kind, read_proof
from mlst_exact.certify.work import STEPS_PER_RECORD, STEPS_PER_WORD, Work
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.statement import Statement

MOST_PICKS = 3
MOST_SHIFT = 64


def require(condition: object, failure: str) -> None:
    if not condition:
        raise VerificationError(failure)


def members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


def can_hit(rows: list[int], allowed: int, picks: int, work: Work) -> bool:
    """Whether so many of the allowed vertices can meet every row."""
    if not rows or picks <= 0:
        return not rows
    work.spend(len(rows))
    for vertex in members(allowed & rows[0]):
        bit = 1 << vertex
        allowed ^= bit  # the sets that hold it are tried now
        if picks == 2:
            found = one_can_hit(rows, bit, allowed, work)
        else:
            found = can_hit([row for row in rows if not row & bit], allowed, picks - 1, work)
        if found:
            return True
    return False


def one_can_hit(rows: list[int], taken: int, allowed: int, work: Work) -> bool:
    """Whether at most one allowed vertex can meet every row that `taken` misses."""
    for count, row in enumerate(rows):
        if not row & taken and not (allowed := allowed & row):
            work.spend(count)
            return False
    return True


@dataclass
class Case:
    chosen: int
    free: int
    budget: int  # what the free vertices that join may still cost


class Checker:
    def __init__(
        self, neighbours: list[int], costs: list[int], forced: set[int], budget: int, size: int
    ) -> None:
        """`size` is that of the proof's file, in bytes."""
        self.neighbours, self.costs = neighbours, costs
        self.work = Work.for_records(size, len(costs))
        self.enumeration = Work.for_enumeration(size, len(costs))
        self.everything = (1 << len(costs)) - 1
        self.rows: dict[int, tuple[int, list[int]]] = {}
        for vertex in range(len(costs)):
            self.define_row(vertex, [vertex])
        allowed = [vertex for vertex in range(len(costs)) if vertex not in forced]
        # Adding a vertex to a backbone leaves a backbone, so those that cost nothing are chosen.
        chosen = sum(1 << vertex for vertex in allowed if costs[vertex] == 0)
        self.open = [Case(chosen, sum(1 << vertex for vertex in allowed) & ~chosen, budget)]

    def define_row(self, name: int, side: Sequence[int]) -> None:
        """A backbone that avoided the boundary would lie on one side and not dominate the other."""
        require(side and max(side) < len(self.costs), "a cut names no vertices of the graph")
        inside = reduce(or_, (1 << vertex for vertex in side))
        boundary = reduce(or_, (self.neighbours[vertex] for vertex in side)) & ~inside
        if inside | boundary == self.everything:
            require(len(side) < 2, "a row is no cut: nothing lies beyond it")
            boundary = self.everything  # a backbone is not empty
        self.work.spend(4 * boundary.bit_count())
        self.rows[name] = boundary, list(members(boundary))

    def open_row(self, case: Case, name: int) -> tuple[int, list[int]]:
        require(name in self.rows, "a row is used before it is defined")
        require(not self.rows[name][0] & case.chosen, "a row is used that a chosen vertex meets")
        return self.rows[name]

    def take_free(self, case: Case, vertex: int) -> None:
        require(case.free >> vertex & 1, "a step names a vertex that is not free")
        case.free ^= 1 << vertex

    def with_vertex(self, case: Case, vertex: int) -> Case:
        return Case(case.chosen | 1 << vertex, case.free, case.budget - self.costs[vertex])

    def slack(
        self, case: Case, factor: int, shift: int, pairs: Sequence[int]
    ) -> tuple[int, dict[int, int]]:
        """The budget less the Lagrangian bound, and the reduced costs, all times `factor`."""
        require(factor > 0 and shift <= MOST_SHIFT and not len(pairs) % 2, "a bound is malformed")
        rows = [self.open_row(case, name)[1] for name in pairs[::2]]
        require(len(set(pairs[::2])) >= len(rows), "a bound names a row twice")
        self.work.spend(sum(map(len, rows)) + 4 * case.free.bit_count())
        loads = [0] * len(self.costs)
        for row, multiplier in zip(rows, pairs[1::2], strict=True):
            for vertex in row:
                loads[vertex] += multiplier
        reduced = {v: self.costs[v] * factor - (loads[v] << shift) for v in members(case.free)}
        bound = (sum(pairs[1::2]) << shift) + sum(cost for cost in reduced.values() if cost < 0)
        return case.budget * factor - bound, reduced

    def apply(self, kind: int, words: Sequence[int]) -> None:
        require(self.open, "it goes on after its last case")
        self.work.spend(STEPS_PER_RECORD + STEPS_PER_WORD * len(words))
        case = self.open[-1]
        match kind, words:
            case Kind.CUT, (name, *side):
                self.define_row(name, side)
            case Kind.DOMINATED, (vertex, keeper):
                self.take_free(case, vertex)
                require(
                    (case.chosen | case.free) >> keeper & 1,
                    "a vertex is replaced by an excluded one",
                )
                reach = self.neighbours[keeper] | 1 << keeper
                require(not self.neighbours[vertex] & ~reach, "a replacement lacks a neighbour")
                is_cheaper = case.chosen >> keeper & 1 or self.costs[keeper] <= self.costs[vertex]
                require(is_cheaper, "a replacement costs more")
            case Kind.FORCE, (vertex, name):
                self.take_free(case, vertex)
                require(not self.open_row(case, name)[0] & case.free, "a forced vertex has a rival")
                self.open[-1] = self.with_vertex(case, vertex)
            case Kind.DROP, (factor, shift, count, *rest):
                require(0 < count <= len(rest), "a drop names no vertices, or too few")
                slack, reduced = self.slack(case, factor, shift, rest[count:])
                for vertex in rest[:count]:
                    self.take_free(case, vertex)
                    require(reduced[vertex] > slack, "a dropped vertex may be within the budget")
            case Kind.BRANCH, (vertex,):
                self.take_free(case, vertex)
                self.open.append(self.with_vertex(case, vertex))
            case Kind.BOUND, (factor, shift, *pairs):
                require(
                    self.slack(case, factor, shift, pairs)[0] < 0,
                    "a bound does not pass the budget",
                )
                self.open.pop()
            case Kind.EMPTY, (name,):
                require(not self.open_row(case, name)[0] & case.free, "a row called empty is not")
                self.open.pop()
            case Kind.FEW, ():
                cheapest = min((self.costs[vertex] for vertex in members(case.free)), default=None)
                picks = 0 if cheapest is None else case.budget // cheapest
                require(picks <= MOST_PICKS, "too many picks are left to enumerate")
                self.work.spend(2 * (len(self.rows) + len(self.costs)))
                rows = [row & case.free for row, _ in self.rows.values() if not row & case.chosen]
                rows.sort(key=int.bit_count)
                require(
                    case.budget < 0 or not can_hit(rows, case.free, picks, self.enumeration),
                    "a few picks do meet every row",
                )
                self.open.pop()
            case _:
                raise VerificationError("a record is malformed")


def _numbering(header: dict[str, Any], statement: Statement) -> list[int]:
    """For each of the proof's vertices, its position in the statement."""
    network = statement.network
    position = {str(label): vertex for vertex, label in enumerate(network.labels)}
    names = header.get("vertices")
    require(header.get("fingerprint") == network.fingerprint, "the proof is for another graph")
    if not isinstance(names, list) or len(position) < network.size:
        raise VerificationError("the proof cannot name this graph's vertices")
    require(sorted(map(str, names)) == sorted(position), "the proof is for another graph")
    return [position[str(name)] for name in names]


def check_proof(path: str | os.PathLike[str], statement: Statement, value: int) -> None:
    """Raises unless the proof shows that no spanning tree is worth more than `value`."""
    network, records = statement.network, read_proof(path)
    header = next(records)
    order = _numbering(header, statement)
    weights = [1 if statement.weights is None else statement.weights[vertex] for vertex in order]
    require(header.get("weights") == weights, "the proof is for other weights")
    is_covered = statement.objective == "max-leaves" and all(
        w >= 0 and w == int(w) for w in weights
    )
    require(is_covered, "proofs cover only max-leaves with non-negative integer weights")
    number = {vertex: own for own, vertex in enumerate(order)}
    forced = {number[vertex] for vertex in statement.forced_leaves}
    require(header.get("forced_leaves") == sorted(forced), "the proof is for other forced leaves")

    neighbours = [0] * network.size
    for u, v in network.edges.tolist():
        if u != v:
            neighbours[number[u]] |= 1 << number[v]
            neighbours[number[v]] |= 1 << number[u]
    whole = [int(weight) for weight in weights]
    divisor = math.gcd(*whole) or 1
    # On three or more vertices, the vertices of a better tree that are not leaves are a backbone
    # that costs at most this much. Fewer vertices have only one tree.
    budget = (sum(whole) - value - 1) // divisor
    costs = [weight // divisor for weight in whole]
    checker = Checker(neighbours, costs, forced, budget, os.path.getsize(path))
    if network.size < 3:
        checker.open.clear()
    for count, (kind, words) in enumerate(records, 1):
        if kind == Kind.END:
            require(not checker.open, "the proof ends with a branch still open")
            require(not words and next(records, None) is None, "the proof goes on after its end")
            return
        try:
            checker.apply(kind, words)
        except VerificationError as error:
            raise VerificationError(f"the proof fails at record {count}: {error}") from None
    raise VerificationError("the proof is cut off")
