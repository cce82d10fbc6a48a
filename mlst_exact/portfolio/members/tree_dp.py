"""The tree DP, if a decomposition is found whose estimated work fits the time and the memory."""

from collections.abc import Iterator

from mlst_exact.engines import tree_dp as dp
from mlst_exact.kernels._native import Decomposition
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search, credited_to


class TreeDp(Member):
    name = "tree-dp"
    is_wide = is_awaited = True
    _found: Decomposition | None = None
    _is_refined = False

    def promise(self, clone: int) -> float:
        search = self.board.search
        if self._found is None:
            due = (
                figures.FIRST_ORDER_SECONDS + figures.SECONDS_PER_EDGE * search.instance.edge_count
            )
            return figures.DP_BEFORE_ORDER if self.seconds < due else figures.DP_WITHOUT_ORDER
        table = figures.DP_REFINED if self._is_refined else figures.DP_UNREFINED
        rows, seconds = (
            figures.DP_FOR_A_PROOF if search.evidence else table,
            dp.seconds_for(self._found, search),
        )
        return next(promise for most, promise in rows if seconds <= most)

    def open(self, search: Search) -> None:
        with credited_to(search, self.name):
            found = dp.first_decomposition(brief := search.within(figures.OPENING_SECONDS))
            self._found = None if brief.must_stop() else found
            if dp.seconds_for(found, search) < figures.OPENING_SECONDS / 2:
                self.run(search.within(2 * figures.OPENING_SECONDS), 0)

    def run(self, search: Search, clone: int) -> None:
        self._found = self._found or dp.first_decomposition(search)
        if not self._is_refined:
            self._found = dp.refined_decomposition(search, self._found)
            self._is_refined = True
        if dp.fits(self._found, self.board.search, self.board.memory_mb):
            with search.off_the_record() as own:
                dp.run_decomposition(own, self._found, self.board.memory_mb)

    def steps(self, search: Search) -> Iterator[float]:
        yield figures.SECONDS_PER_EDGE * search.instance.edge_count
        found = dp.first_decomposition(search)
        yield min(found.work / 20, 1e6) / dp.WORK_PER_SECOND
        self._found, self._is_refined = dp.refined_decomposition(search, found), True
        yield self._found.work / dp.WORK_PER_SECOND / 2
        self.run(search, 0)
