"""The steps that shrink the graph and split it into blocks.

The invariant: each backbone of the first graph costs at least `paid`, plus the cheapest backbone of
each open block as it now stands. docs/proof-format.md gives each rule with its reason.
"""

from itertools import pairwise

from mlst_exact.certify.graph import Graph, shared_by
from mlst_exact.certify.proof_format import Kind, require
from mlst_exact.certify.work import Work
from mlst_exact.problem.errors import VerificationError


class Reductions:
    def __init__(self, graph: Graph, work: Work) -> None:
        self.graph, self.work = graph, work
        self.paid = 0
        self.open_blocks: set[frozenset[int]] | None = None  # None while the graph may change

    def apply(self, kind: int, words: list[int]) -> None:
        require(self.open_blocks is None, "the graph is changed after its split")
        match kind, words:
            case Kind.NEEDED, _:
                require(self.needed(words[:1]).issuperset(words), "a vertex called needed is not")
                self.pay(words)
            case Kind.PRUNE, (head, *side):
                self.prune(head, set(side))
            case Kind.DOMINATED, (vertex, keeper):
                self.bar(vertex, keeper)
            case Kind.CHAIN, (_, _, _, _, *_):
                self.shorten(words)
            case Kind.MERGE, (keeper, *merged):
                for vertex in merged:
                    self.merge(vertex, keeper)
            case Kind.DELETE, _:
                for vertex in words:
                    require(vertex not in self.graph.allowed, "a deleted vertex is no forced leaf")
                    self.remove(vertex)
            case Kind.UNLINK, (first, second):
                self.unlink(first, second)
            case Kind.SPLIT, ():
                blocks = list(self.graph.blocks(self.graph.neighbours.keys()))
                shared = list(shared_by(blocks))
                are_relays = all(map(self.graph.is_relay, shared))
                require(are_relays or not self.graph.optional, "a cut vertex may not be needed")
                self.pay(shared)
                self.open_blocks = set(map(frozenset, blocks))
            case _:
                raise VerificationError("a record is malformed")

    def take_block(self, vertices: list[int]) -> Graph:
        """Without a split, the whole graph is the only block."""
        if self.open_blocks is None:
            self.open_blocks = {frozenset(self.graph.neighbours)}
        block = frozenset(vertices)
        require(block in self.open_blocks, "a block is none, or is counted twice")
        require(len(block) >= len(vertices), "a block names a vertex twice")
        self.open_blocks.remove(block)
        return self.graph.part(vertices)

    def around(self, vertex: int) -> set[int]:
        require(vertex in self.graph.neighbours, "a step names no vertex of the graph")
        self.work.spend(len(self.graph.neighbours[vertex]))
        return self.graph.neighbours[vertex]

    def needed(self, hints: list[int]) -> set[int]:
        """A hint counts if there is no backbone without it."""
        graph, allowed = self.graph, self.graph.allowed
        self.work.spend(graph.extent * (3 if graph.optional else 1))
        held = set(filter(graph.is_relay, allowed))
        if graph.optional and not held:
            held = {vertex for vertex in hints if not graph.has_backbone(allowed - {vertex})}
        return (graph.confines(allowed, held) or (set(),))[0]

    def prune(self, head: int, side: set[int]) -> None:
        graph = self.graph
        require(side <= graph.optional, "a pruned vertex is served")
        require(all(self.around(v) - side <= {head} for v in side), "a pruned side has two ways in")
        others = len(graph.neighbours) - len(graph.optional) - (head not in graph.optional)
        require(others > 0 or graph.is_relay(head), "a pruned side may hold the whole backbone")
        for vertex in side:
            self.remove(vertex)

    def pay(self, vertices: list[int]) -> None:
        for vertex in vertices:
            self.paid += self.graph.costs[vertex]
            self.graph.costs[vertex] = 0
            self.graph.optional.discard(vertex)

    def bar(self, vertex: int, keeper: int) -> None:
        graph, beyond = self.graph, self.around(vertex) - {keeper}
        graph.allowed.discard(vertex)
        require(keeper in graph.allowed, "a vertex is replaced by an excluded one")
        require(not beyond - graph.neighbours[keeper], "a replacement lacks a neighbour")
        require(graph.costs[keeper] <= graph.costs[vertex], "a replacement costs more")
        is_lost = (
            vertex not in graph.optional
            and keeper in graph.optional
            and keeper not in graph.neighbours[vertex]
        )
        require(not is_lost, "a replacement does not serve the vertex")

    def shorten(self, chain: list[int]) -> None:
        graph = self.graph
        require(all(len(self.around(v)) <= 2 for v in chain), "a chain has a fork")
        require(all(v in graph.neighbours[u] for u, v in pairwise(chain)), "a chain is broken")
        require(len(graph.allowed.intersection(chain)) >= len(chain), "a chain cannot relay")
        require(graph.optional.isdisjoint(chain), "a chain is not served")
        savings = [graph.costs[u] + graph.costs[v] for u, v in pairwise(chain)]
        best = savings.index(max(savings))
        self.pay(chain[1:best] + chain[best + 2 : -1])

    def remove(self, vertex: int) -> None:
        for other in self.around(vertex):
            self.graph.neighbours[other].remove(vertex)
        del self.graph.neighbours[vertex]
        self.graph.allowed.discard(vertex)
        self.graph.optional.discard(vertex)

    def merge(self, vertex: int, keeper: int) -> None:
        graph, others = self.graph, self.around(vertex) - {keeper}
        if vertex not in graph.optional:
            graph.optional.discard(keeper)
        self.remove(vertex)
        is_free = keeper in graph.allowed and not graph.costs[keeper]
        require(is_free, "a vertex is merged into one that is no relay")
        graph.neighbours[keeper] |= others
        for other in others:
            graph.neighbours[other].add(keeper)

    def unlink(self, first: int, second: int) -> None:
        graph, common = self.graph, self.around(first) & self.around(second)
        is_unused = first not in graph.allowed and second not in graph.allowed
        require(is_unused or any(map(graph.is_relay, common)), "a deleted edge may be needed")
        graph.neighbours[first].discard(second)
        graph.neighbours[second].discard(first)
