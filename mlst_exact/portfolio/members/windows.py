"""Exact and annealed windows, guided by the LP as it converges."""

from collections.abc import Iterator

from mlst_exact.engines.tree_dp import WORK_PER_SECOND
from mlst_exact.heuristics.windows import AnnealedWindows, Windows
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class ExactWindows(Member):
    name = "windows"
    is_cloned = True
    _kind: type[Windows] = Windows
    _windows: Windows | None = None
    _guided_at, _least_picks = 0, figures.SOME_PICKS

    def promise(self, clone: int) -> float:
        board = self.board
        if board.picks <= self._least_picks or (clone and not self._windows):
            return 0
        trial = figures.TRIAL_SECONDS * (1 if board.leading_windows else 3)
        has_lost = self.seconds > trial and board.leading_windows != self.name
        return figures.IN_THE_BACKGROUND if board.favours_cover or has_lost else figures.WINDOWS

    def run(self, search: Search, clone: int) -> None:
        for _ in self._walk(search):
            if search.must_stop():
                return

    def steps(self, search: Search) -> Iterator[float]:
        return self._walk(search) if self.promise(0) else iter(())

    def _walk(self, search: Search) -> Iterator[float]:
        board = self.board
        self._windows = windows = self._windows or self._kind(search)
        while True:
            yield windows.work_of_step(search) / WORK_PER_SECOND
            if board.lp and self._guided_at < (rounds := board.lp.status().root_rounds):
                self._guided_at = rounds
                windows.guide(board.lp.shares())
            windows.step(search)


class WideWindows(ExactWindows):
    name = "annealed-windows"
    _kind, _least_picks = AnnealedWindows, figures.FEW_PICKS
