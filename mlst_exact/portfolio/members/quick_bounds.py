"""The bounds that take near-linear time, so that there is a gap before the LP has one."""

from mlst_exact.heuristics.quick_bounds import LAGRANGIAN_STEPS, tighten_at_once, tighten_quickly
from mlst_exact.kernels._native import tighten_by_local_cuts
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class QuickBounds(Member):
    name = "quick-bounds"
    only_bounds = True

    def promise(self, clone: int) -> float:
        if self.board.search.evidence:
            return 0  # a proof could not show them
        is_small = self.board.picks <= figures.SOME_PICKS
        return figures.IN_THE_BACKGROUND if is_small else figures.QUICK_BOUNDS

    def run(self, search: Search, clone: int) -> None:
        if search.instance.wishes.names - {"max_hops", "max_stretch"}:
            tighten_at_once(search)
            tighten_by_local_cuts(search.best, search.budget)
            return
        # The Steiner LP has these rows too, and soon passes them.
        factor = 1 / 8 if self.board.has_lp else 1
        tighten_quickly(search, int(factor * LAGRANGIAN_STEPS))
