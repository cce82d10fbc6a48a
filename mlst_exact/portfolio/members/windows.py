"""Exact windows, guided by the LP as it converges."""

from mlst_exact.heuristics.windows import Windows
from mlst_exact.portfolio.board import SOME_PICKS, Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class ExactWindows(Member):
    name = "windows"
    is_cloned = True

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._windows: Windows | None = None
        self._guided_at = 0

    def promise(self, clone: int) -> float:
        board = self.board
        if board.is_dense or board.picks <= SOME_PICKS or (clone > 0 and not self._windows):
            return 0
        return 0.1 if board.favours_cover else 0.5

    def run(self, search: Search, clone: int) -> None:
        board = self.board
        self._windows = windows = self._windows or Windows(search)
        while not search.over:
            if board.lp and self._guided_at < (rounds := board.lp.status().root_rounds):
                self._guided_at = rounds
                windows.guide(board.lp.shares())
            windows.step(search)
