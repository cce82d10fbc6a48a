"""The dynamic program over the subsets of a few served vertices."""

from collections.abc import Iterator

from mlst_exact.kernels._native import subset_dp
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search

# For each vertex: to join two subsets, and for the shortest paths of one.
JOIN_SECONDS, PATH_SECONDS = 6e-10, 5e-8


def seconds_for(instance: Instance) -> float:
    others = int(instance.served.sum()) - 1
    return float(instance.size * (JOIN_SECONDS * 3**others / 2 + PATH_SECONDS * 2**others))


class SubsetDp(Member):
    name = "subset-dp"
    is_awaited = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        instance = board.search.instance
        count = int(instance.served.sum())
        fits = count < 30 and instance.size << count + 2 <= board.memory_mb << 19
        return not instance.spans and fits and seconds_for(instance) < board.search.budget.remaining

    def promise(self, clone: int) -> float:
        search = self.board.search
        rows = figures.DP_FOR_A_PROOF if search.evidence else figures.SUBSET_DP
        return next(promise for most, promise in rows if seconds_for(search.instance) <= most)

    def run(self, search: Search, clone: int) -> None:
        with search.off_the_record() as own:
            subset_dp(own.best, own.budget)

    def steps(self, search: Search) -> Iterator[float]:
        yield seconds_for(search.instance)
        self.run(search, 0)
