"""The cover search, with a swap search that lowers its cutoff as it runs."""

from mlst_exact.engines.cover_search import climb
from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES, SwapSearch
from mlst_exact.portfolio.board import FEW_PICKS, MANY_PICKS
from mlst_exact.portfolio.member import OPENING_SECONDS, Member
from mlst_exact.problem.search import Search, credited_to


class Cover(Member):
    name = "cover-search"
    is_wide = True
    writes_records = True

    def promise(self, clone: int) -> float:
        board = self.board
        if board.search.instance.size > COVER_SEARCH_MOST_VERTICES:
            return 0
        if board.picks <= FEW_PICKS:
            return 20
        if board.favours_cover:
            return 6
        return 0.5 if board.picks <= MANY_PICKS else 0 if board.has_lp else 0.2

    @property
    def is_awaited(self) -> bool:
        return True

    def open(self, search: Search) -> None:
        if self.board.favours_cover and self.promise(0):
            with credited_to(search, self.name):
                self.run(search.within(OPENING_SECONDS), 0)

    def run(self, search: Search, clone: int) -> None:
        is_small = search.instance.size <= MOST_FOR_SWAPS
        swaps = SwapSearch(search.best, search.seed) if is_small else None
        climb(search, swaps, memory_mb=min(self.board.memory_mb, 2000))
