"""The exchange of whole paths, where some vertices need no service."""

from collections.abc import Iterator
from itertools import count

from mlst_exact.kernels._native import PathSearch
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class Paths(Member):
    name = "paths"

    @classmethod
    def suits(cls, board: Board) -> bool:
        return not board.search.instance.spans

    def promise(self, clone: int) -> float:
        return figures.IN_THE_BACKGROUND if self.board.favours_cover else figures.PATHS

    def run(self, search: Search, clone: int) -> None:
        for _ in self.steps(search):
            if search.must_stop():
                return

    def steps(self, search: Search) -> Iterator[float]:
        kernel = PathSearch(search.best, search.seed)
        for _ in count():
            yield figures.SECONDS_PER_EDGE * 8 * search.instance.size
            kernel.run(self.board.picks + 10, 0, search.budget)
