"""The reinforced Steiner LP: its root, whose point guides the windows, and then branching."""

from mlst_exact.engines.reinforced_steiner import branch
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES, SteinerSearch
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search

# Branching multiplies its nodes with each part of the gap. Beyond this many picks it rarely ends.
CLOSABLE_GAP = 4


class LpRoot(Member):
    name = "reinforced-steiner"
    writes_records = True

    def promise(self, clone: int) -> float:
        board = self.board
        if not board.has_lp:
            return 0
        return 0.2 if board.favours_cover else 1

    @property
    def is_awaited(self) -> bool:
        return True

    def run(self, search: Search, clone: int) -> None:
        self.board.lp = SteinerSearch(search.best, self.board.memory_mb << 19, search.store)
        self.board.lp.solve_root(search.budget)


class Branching(Member):
    name = "steiner-branching"
    is_cloned = True
    writes_records = True

    def promise(self, clone: int) -> float:
        board = self.board
        if not board.lp or not board.lp.status().root_is_done:
            return 0
        if board.favours_cover:
            return 0.1
        return 3 if board.gap_in_picks <= CLOSABLE_GAP else 0.1

    @property
    def is_awaited(self) -> bool:
        is_small = self.board.search.instance.size <= COVER_SEARCH_MOST_VERTICES
        return is_small or self.board.gap_in_picks <= CLOSABLE_GAP

    def run(self, search: Search, clone: int) -> None:
        lp = self.board.lp
        assert lp is not None
        branch(search, lp)
