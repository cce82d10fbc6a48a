"""Checks a branch-and-bound on the reinforced Steiner LP, from integer prices on rows that it derives.

A backbone, with all relays taken in, is a tree that grows from an artificial root. The invariant:
if any backbone is within the budget, then some such tree, whose leaves are terminals, holds the
needed vertices, and uses only the usable arcs, of a case that is not refuted.
docs/proof-format.md gives each rule with its reason.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mlst_exact.certify.graph import Graph
from mlst_exact.certify.proof_format import Kind, Words, require
from mlst_exact.certify.work import Work
from mlst_exact.problem.arrays import Ints, Mask, positions_by_label
from mlst_exact.problem.errors import VerificationError

FRACTION_BITS, MOST_SHIFT = 20, 64
# A record has at most 2^26 prices, and each is in an arc's cost at most twice. So that cost stays
# below 2^60, and the difference of two below NEVER.
MOST_PRICE, NEVER = 1 << 32, 1 << 62
MOST_DETOUR = 1 << 26
NO_ARCS = np.zeros(0, dtype=np.int32)


@dataclass
class Case:
    needed: Mask  # by vertex. Masks are shared between cases, and never changed in place
    usable: Mask  # by arc
    cut_count: int = 0
    is_refuted: bool = False


class Steiner:
    def __init__(self, graph: Graph, budget: int, work: Work, anchor: int, shift: int) -> None:
        require(shift <= MOST_SHIFT, "a bound is malformed")
        self.graph, self.budget, self.work, self.shift = graph, budget, work, shift
        self.size = root = len(graph.costs)
        arcs = [(u, v) for v in range(root) for u in sorted(graph.neighbours[v])]
        self.number = number = {arc: own for own, arc in enumerate(arcs)}
        self.replaced: set[tuple[int, int]] = set()
        self.reverse = np.array([number[v, u] for u, v in arcs], dtype=int)
        arcs += [(root, v) for v in range(root)]
        self.into: list[Ints] | None = None  # the usable arcs into each vertex, after the last ARCS
        self.tails, self.heads = np.array(arcs).T.copy()
        self.costs = np.array(graph.costs)
        self.scaled_costs = np.array([min(self.scaled(cost), MOST_PRICE) for cost in graph.costs])
        # For each cut: the arcs into it, and the vertex on its right side, or the root for a one.
        self.cut_arcs: list[Ints] = []
        self.cut_vertex: list[int] = []
        self.is_outside = np.ones(root + 1, dtype=bool)

        starts = list(self.group(anchor))
        is_start, is_from_root = np.isin(self.heads, starts), self.tails == root
        usable = is_start == is_from_root if len(starts) == 1 else is_start | ~is_from_root
        self.open = [Case(np.array([graph.is_relay(v) for v in range(root)]), usable)]
        self.keep(self.open[0], np.isin(np.arange(root), list(graph.allowed)))

    def scaled(self, cost: int) -> int:
        return cost << FRACTION_BITS >> self.shift

    def group(self, vertex: int) -> set[int]:
        """A set that each tree meets."""
        require(vertex < self.size, "a step names no vertex of the graph")
        require(vertex not in self.graph.optional, "a vertex that is not served has no group")
        if self.graph.is_relay(vertex):
            return {vertex}
        return (self.graph.neighbours[vertex] | {vertex}) & self.graph.allowed

    def keep(self, case: Case, vertices: Mask) -> None:
        kept = np.append(vertices, True)
        case.usable = case.usable & kept[self.heads] & kept[self.tails]

    def entered(self, case: Case) -> Mask:
        return np.bincount(self.heads[case.usable], minlength=self.size) > 0

    def left(self, case: Case) -> int:
        return self.budget - int(self.costs[case.needed].sum())

    def apply(self, kind: int, words: Words) -> None:
        case = self.open[-1]
        if kind == Kind.ARCS and len(words) % 2:
            require(self.into is None, "arcs are replaced after the search has begun")
            self.replace_arcs(*words.tolist())
            return
        self.into = self.into or self.begin(case)
        if kind in (Kind.GROUP_CUT, Kind.VERTEX_CUT) and len(words):
            first, *side = words.tolist()
            if kind == Kind.GROUP_CUT:
                self.state_cut(self.group(first).union(side), self.size)
            else:
                self.state_cut({first, *side}, first)
            return
        self.work.spend(len(self.heads))
        match kind, len(words):
            case Kind.PRICES | Kind.PATHS, _:
                self.price(case, words, kind == Kind.PATHS)
            case Kind.CONNECT, 0:
                self.connect(case)
            case Kind.BRANCH, 2:
                self.branch(case, *words.tolist())
            case Kind.CLOSE, 0:
                require(case.is_refuted or self.left(case) < 0, "a closed case is not refuted")
                self.open.pop()
                count = self.open[-1].cut_count if self.open else 0
                del self.cut_arcs[count:], self.cut_vertex[count:]
            case _:
                raise VerificationError("a record is malformed")

    def replace_arcs(self, tail: int, *pairs: int) -> None:
        """The other vertex of a pair can take the head's place, wherever the tail is in the tree."""
        graph = self.graph
        for head, other in zip(pairs[::2], pairs[1::2], strict=True):
            require((tail, head) in self.number, "a replaced arc is no edge")
            require(graph.costs[head], "an arc into a relay is replaced")
            self.work.spend(len(graph.neighbours[head]))
            self.replaced.add((tail, head))
            if other != tail:
                is_kept = (tail, other) in self.number and (tail, other) not in self.replaced
                require(is_kept and other in graph.allowed, "an arc is replaced by none")
                require(graph.costs[other] <= graph.costs[head], "a replacement costs more")
            added = graph.neighbours[head] - graph.neighbours[tail] - {tail}
            require(added <= graph.neighbours[other], "a replacement lacks a neighbour")

    def begin(self, case: Case) -> list[Ints]:
        case.usable[[self.number[arc] for arc in self.replaced]] = False
        arcs = np.flatnonzero(case.usable).astype(np.int32)
        return [arcs[own] for own in positions_by_label(self.heads[arcs], self.size)]

    def state_cut(self, side: set[int], vertex: int) -> None:
        require(max(side, default=0) < self.size, "a step names no vertex of the graph")
        assert self.into
        arcs, members = np.concatenate([NO_ARCS, *(self.into[v] for v in side)]), list(side)
        self.work.spend(len(arcs))
        self.is_outside[members] = False
        self.cut_arcs.append(arcs[self.is_outside[self.tails[arcs]]])
        self.is_outside[members] = True
        self.cut_vertex.append(vertex)

    def branch(self, case: Case, vertex: int, first: int) -> None:
        require(vertex < self.size, "a step names no vertex of the graph")
        require(len(self.open) <= self.size, "there are more open branches than vertices")
        is_vertex = np.arange(self.size) == vertex
        case.cut_count = len(self.cut_arcs)
        self.open.append(child := replace(case))
        inside, outside = (child, case) if first else (case, child)
        inside.needed = inside.needed | is_vertex
        self.keep(outside, ~is_vertex)

    def connect(self, case: Case) -> None:
        entered, held = (
            set(np.flatnonzero(own).tolist()) for own in (self.entered(case), case.needed)
        )
        confines = self.graph.confines(entered, held)
        case.is_refuted |= confines is None
        if confines:
            case.needed, usable = (np.isin(np.arange(self.size), list(own)) for own in confines)
            self.keep(case, usable)

    def priced_arcs(self, case: Case, prices: Words) -> tuple[int, Words]:
        """A constant, and a cost for each arc. With its arcs' costs, that is at most a tree's."""
        inner = len(self.reverse)
        require(len(prices) == 2 + inner + len(self.cut_arcs), "the prices do not match the rows")
        require(prices.max() <= MOST_PRICE, "a price is too high")
        root_price, holds, cuts = prices[0] - prices[1], prices[2 : 2 + inner], prices[2 + inner :]
        by_arc = np.append(holds + holds[self.reverse], np.full(self.size, -root_price))
        by_vertex = np.append(self.scaled_costs * ~case.needed, root_price)
        np.subtract.at(by_vertex, self.heads[:inner], holds)
        if priced := np.flatnonzero(cuts).tolist():
            arcs = [self.cut_arcs[cut] for cut in priced]
            self.work.spend(sum(sizes := list(map(len, arcs))))
            np.subtract.at(by_arc, np.concatenate(arcs), np.repeat(cuts[priced], sizes))
            np.add.at(by_vertex, [self.cut_vertex[cut] for cut in priced], cuts[priced])
        return int(by_vertex[-1]), by_arc + by_vertex[self.heads]

    @cached_property
    def terminals(self) -> list[int]:
        """The only leaves that a tree has need of."""
        graph = self.graph
        relays = set(filter(graph.is_relay, graph.allowed))
        return list(relays.union(*filter(relays.isdisjoint, graph.groups(graph.allowed))))

    def through(self, case: Case, detour: Words) -> Words:
        """For each arc, the least sum of detours on a way from the root through it to a terminal."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        ends = self.tails[case.usable].astype(np.int32), self.heads[case.usable].astype(np.int32)
        # SciPy might take a length of 0 for no arc. The sums are whole, and far below 2^53.
        matrix = csr_array((detour[case.usable] + 1e-200, ends), shape=(self.size + 1,) * 2)
        up_to = dijkstra(matrix, indices=self.size)
        onward = dijkstra(matrix.T, indices=self.terminals, min_only=True)
        return np.array(
            np.minimum(up_to[self.tails] + detour + onward[self.heads], NEVER), np.int64
        )

    def price(self, case: Case, prices: Words, by_paths: bool) -> None:
        """Each vertex stays out, or comes in by its cheapest arc."""
        constant, cost = self.priced_arcs(case, prices)
        entry = np.full(self.size, NEVER)
        np.minimum.at(entry, self.heads[case.usable], cost[case.usable])
        choice = np.where(case.needed, entry, np.minimum(entry, 0))
        slack = self.scaled(self.left(case)) - constant - sum(choice.tolist())
        case.is_refuted |= slack < 0 or NEVER in choice
        if not case.is_refuted:
            detour = cost - choice[self.heads]
            if by_paths:
                detour = np.maximum(detour, self.through(case, np.minimum(detour, MOST_DETOUR)))
            case.usable = case.usable & (detour <= min(slack, NEVER))
            case.needed = case.needed | (-choice > min(slack, NEVER))
            self.keep(case, self.entered(case))
