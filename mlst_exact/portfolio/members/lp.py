"""The reinforced Steiner LP: its root, whose point guides the windows, and then branching."""

from collections.abc import Iterator

from mlst_exact.engines.reinforced_steiner import branch
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES, SteinerSearch
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class LpRoot(Member):
    name = "reinforced-steiner"
    is_awaited = writes_records = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        return board.has_lp

    def promise(self, clone: int) -> float:
        board = self.board
        is_settled = board.lp is not None and board.lp.status().root_rounds >= figures.LP_ROUNDS
        is_hopeless = is_settled and board.gap_in_picks > figures.HOPELESS_GAP
        return figures.LP_BESIDE_COVER if board.favours_cover or is_hopeless else figures.LP_ROOT

    def run(self, search: Search, clone: int) -> None:
        self.board.lp = SteinerSearch(
            search.best, self.board.memory_mb << 19, search.budget, search.store
        )
        self.board.lp.solve_root(search.budget)

    def steps(self, search: Search) -> Iterator[float]:
        board = self.board
        seconds = (
            figures.SECONDS_PER_EDGE
            * search.instance.edge_count
            * (4 if board.favours_cover else 1)
        )
        yield seconds
        board.lp = SteinerSearch(search.best, board.memory_mb << 19, search.budget)
        while board.lp.advance(search.budget):
            search.best.offer_backbone(board.lp.rounded())
            yield seconds * (6 if board.lp.status().root_is_done else 1)


class Branching(Member):
    name = "steiner-branching"
    is_cloned = writes_records = True

    def promise(self, clone: int) -> float:
        board = self.board
        if not board.lp or not board.lp.status().root_is_done:
            return 0
        if board.favours_cover or board.gap_in_picks > 3 * figures.CLOSABLE_GAP:
            return figures.IN_THE_BACKGROUND
        is_in_reach = board.gap_in_picks <= figures.CLOSABLE_GAP
        return figures.BRANCHING_IN_REACH if is_in_reach else figures.BRANCHING_IN_SIGHT

    @property
    def is_awaited(self) -> bool:  # type: ignore[override]
        is_small = self.board.search.instance.size <= COVER_SEARCH_MOST_VERTICES
        return is_small or self.board.gap_in_picks <= figures.CLOSABLE_GAP

    def run(self, search: Search, clone: int) -> None:
        assert self.board.lp is not None
        branch(search, self.board.lp)
