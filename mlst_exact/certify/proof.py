"""Checks a proof that no backbone costs less than some bound.

It uses integers alone, and believes nothing that it has not checked against the graph. This file
follows the proof from its header to its end; each family of rules has a file of its own.
"""

import math
import os
from collections.abc import Iterator
from typing import Any

from mlst_exact.certify.cover import Cover
from mlst_exact.certify.forest import CoverWithForest
from mlst_exact.certify.format_1 import FirstCover
from mlst_exact.certify.graph import Graph
from mlst_exact.certify.parts import Parts
from mlst_exact.certify.proof_format import PLAIN_VERSION, Kind, Record, Words, read_proof, require
from mlst_exact.certify.reductions import Reductions
from mlst_exact.certify.routed_cover import RoutedCover
from mlst_exact.certify.routes import RouteChecks
from mlst_exact.certify.steiner import Steiner
from mlst_exact.certify.work import STEPS_PER_RECORD, STEPS_PER_WORD, Work
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Statement

MOST_TOTAL = 1 << 62


class Checker:
    """When no block or search is in hand, each backbone costs at least `reductions.paid`."""

    def __init__(
        self,
        graph: Graph,
        work: Work,
        parts: Parts | None = None,
        routes: RouteChecks | None = None,
    ) -> None:
        """With parts, a plan lies in any one of them, and each has its own reductions."""
        self.reductions, self.work = (
            Reductions(Graph({}, [], set()) if parts else graph, work),
            work,
        )
        self.routes, self.routed_block = routes, list[int]()
        self.parts, self.shown = parts, dict[int, Reductions]()
        self.block: tuple[Graph, int] | None = None  # with its budget, until its search begins
        self.search: Cover | Steiner | None = None

    def apply(self, kind: int, words: Words) -> None:
        self.work.spend(STEPS_PER_RECORD + STEPS_PER_WORD * len(words))
        if self.search:
            self.search.apply(kind, words)
            self.search = self.search if self.search.open else None
        elif self.routed_block:
            self._open_routed(kind, words)
        elif self.block:
            match kind, words.tolist():
                case Kind.COVER, ():
                    self.search = CoverWithForest(*self.block, self.work)
                case Kind.STEINER, (anchor, shift):
                    self.search = Steiner(*self.block, self.work, anchor, shift)
                case _:
                    raise VerificationError("a block has no search")
            self.block = None
        elif kind == Kind.PART and self.parts and len(words) == 1:
            number, graph = self.parts.around(int(words[0]))
            self.work.spend(graph.extent + len(graph.costs))
            self.reductions = self.shown[number] = Reductions(graph, self.work)
        elif self.routes:
            require(kind == Kind.BLOCK and len(words) > 1, "no reduction holds for routes")
            self.routed_block = words.tolist()
        elif kind == Kind.BLOCK and len(words) > 1:
            least_cost, *vertices = words.tolist()
            self.block = self.reductions.take_block(vertices), least_cost - 1
            self.reductions.paid += least_cost
        else:
            self.reductions.apply(kind, words.tolist())

    def _open_routed(self, kind: int, words: Words) -> None:
        assert self.parts and self.routes
        require(kind == Kind.COVER and not len(words), "a block has no search")
        (least_cost, *vertices), self.routed_block = self.routed_block, []
        require(self.shown, "a block is none")
        graph, names = self.parts.block(self.reductions.graph, vertices)
        self.search = RoutedCover(
            graph, least_cost - 1, self.work, self.routes, names, self.parts.order
        )
        self.reductions.paid = least_cost

    def run(self, records: Iterator[Record]) -> int:
        for count, (kind, words) in enumerate(records, 1):
            if kind == Kind.END:
                require(
                    not self.search and not self.block and not self.routed_block,
                    "the proof ends with a branch still open",
                )
                require(
                    not len(words) and not next(records, None), "the proof goes on after its end"
                )
                if not self.parts:
                    return self.reductions.paid
                if len(self.shown) < self.parts.count:
                    return 0
                return min((own.paid for own in self.shown.values()), default=0)
            try:
                self.apply(kind, words)
            except VerificationError as error:
                raise VerificationError(f"the proof fails at record {count}: {error}") from None
        raise VerificationError("the proof is cut off")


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


def _graph(header: dict[str, Any], statement: Statement) -> tuple[Graph, int]:
    """The problem in the proof's numbering, and the weight for which a cost of one stands."""
    order = _numbering(header, statement)
    weights = [1 if statement.weights is None else statement.weights[vertex] for vertex in order]
    is_covered = statement.objective == "max-leaves" and all(
        w >= 0 and w == int(w) for w in weights
    )
    require(is_covered, "proofs cover only max-leaves with non-negative integer weights")
    unit = math.gcd(*map(int, weights)) or 1
    costs = [int(weight) // unit for weight in weights]
    require(sum(costs) < MOST_TOTAL, "the weights are too large for a proof")
    stated = weights if header["format_version"] == 1 else costs
    require(header.get("weights") == stated, "the proof is for other weights")
    number = {vertex: own for own, vertex in enumerate(order)}
    forced = {number[vertex] for vertex in statement.forced_leaves}
    require(header.get("forced_leaves") == sorted(forced), "the proof is for other forced leaves")
    neighbours: dict[int, set[int]] = {vertex: set() for vertex in range(len(order))}
    for u, v in statement.network.edges.tolist():
        if u != v:
            neighbours[number[u]].add(number[v])
            neighbours[number[v]].add(number[u])
    return Graph(neighbours, costs, neighbours.keys() - forced), unit


def check_proof(
    path: str | os.PathLike[str],
    statement: Statement,
    cost: int,
    request: Request | None = None,
    routes: RouteChecks | None = None,
) -> int:
    """The weight that the proof shows each backbone to have, at least. It raises at a wrong step.

    The problem must have a backbone. Format 1 names no bound, and is held to `cost`. The request
    is that of a plan which is not plain.
    """
    records = read_proof(path)
    header = next(records)
    graph, unit = _graph(header, statement)
    require(
        (header["format_version"] > PLAIN_VERSION) == bool(request),
        "the proof is for other served sites",
    )
    parts = Parts(request, graph, _numbering(header, statement)) if request else None
    checker = Checker(graph, Work(os.path.getsize(path), len(graph.costs)), parts, routes)
    if header["format_version"] == 1 and len(graph.costs) > 2:
        checker.search = FirstCover(graph, (cost - 1) // unit, checker.work)
        checker.run(records)
        return cost
    return checker.run(records) * unit
