"""Fixes vertices by the LP's reduced costs, reduces again, and hands the rest to the tree DP."""

import time

import numpy as np

from mlst_exact.engines.restricted import solve_restricted
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class Fixing(Member):
    name = "fixing"

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        instance = board.search.instance
        self._undecided = int(np.count_nonzero(~instance.costless & ~instance.forced_leaves))
        self._tried_at: int | None = None

    def promise(self, clone: int) -> float:
        """Fixings change only when the tree improves."""
        board = self.board
        is_ready = board.lp is not None and board.lp.status().root_is_done
        return figures.FIXING if is_ready and self._tried_at != board.search.best.value else 0

    def run(self, search: Search, clone: int) -> None:
        lp = self.board.lp
        assert lp is not None
        while not search.must_stop():
            value = search.best.value
            if value == self._tried_at:
                time.sleep(0.002)  # until it is paused
                continue
            needed, allowed = lp.fix_by_reduced_costs()
            undecided = int(np.count_nonzero(allowed & ~needed))
            if undecided <= (1 - figures.LEAST_FIXED) * self._undecided:
                self._undecided = undecided
                with search.off_the_record() as own:
                    solve_restricted(own, needed, allowed, self.board.memory_mb // 2)
            self._tried_at = value
