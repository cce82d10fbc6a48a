"""The bounds that take near-linear time, so that there is a gap before the LP has one."""

from mlst_exact.heuristics.quick_bounds import LAGRANGIAN_STEPS, tighten_quickly
from mlst_exact.portfolio.board import SOME_PICKS
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class QuickBounds(Member):
    name = "quick-bounds"

    def promise(self, clone: int) -> float:
        if self.board.search.evidence:
            return 0  # a proof could not show them
        return 0.1 if self.board.picks <= SOME_PICKS else 1

    def run(self, search: Search, clone: int) -> None:
        # The LP has these rows too, and soon passes them.
        tighten_quickly(search, LAGRANGIAN_STEPS // (8 if self.board.has_lp else 1))
