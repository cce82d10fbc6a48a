"""Format 1 is one cover search on the whole graph, with two rules in place of the reductions."""

from mlst_exact.certify.cover import Cover
from mlst_exact.certify.proof_format import Kind, Words, require


class FirstCover(Cover):
    def apply(self, kind: int, words: Words) -> None:
        require(kind <= Kind.FEW, "a record is malformed")
        case = self.open[-1]
        match kind, words.tolist():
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
            case _:
                super().apply(kind, words)
