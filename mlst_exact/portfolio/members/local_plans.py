"""The two local searches that heed wishes."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.kernels._native import ExchangeSearch, RowSearch
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.member import ALL_WISHES, BACKBONE_WISHES, Member
from mlst_exact.problem.search import Search, credited_to


class _LocalPlans(Member):
    honours, needs_wishes = ALL_WISHES, True
    is_cloned = True

    def _kernel(self, search: Search) -> ExchangeSearch | RowSearch:
        raise NotImplementedError

    def promise(self, clone: int) -> float:
        board = self.board
        is_fresh = self.seconds < figures.FRESH_SECONDS + figures.FRESH_FACTOR * self.gained_at
        usual = figures.LOCAL_FAR if board.gap_in_picks > 1 else figures.LOCAL_NEAR
        leads = board.rows_lead == isinstance(self, Rows)
        share = figures.LOCAL_LEAD if leads else 1 - figures.LOCAL_LEAD
        return (figures.LOCAL_FRESH if is_fresh else usual) * share / board.search.threads

    def run(self, search: Search, clone: int) -> None:
        self._kernel(search).run(search.budget)

    def steps(self, search: Search) -> Iterator[float]:
        kernel = self._kernel(search)
        for polls in (figures.FIRST_POLLS * 2**turn for turn in count()):
            yield figures.SECONDS_PER_POLL * polls / 8
            kernel.run(search.budget.counted(polls))


class Exchanges(_LocalPlans):
    """Thins out the widest plan, and then adds a few sites to drop others."""

    name = "exchanges"
    honours = BACKBONE_WISHES
    openings = (-3, -1)
    _has_opened = False

    def open(self, search: Search) -> None:
        if self.board.fits_tableau:
            with credited_to(search, self.name):
                kernel = self._kernel(search)
                kernel.run(search.budget.slice(figures.BRIEF_OPENING * self._has_opened))
        self._has_opened = True

    def _kernel(self, search: Search) -> ExchangeSearch:
        kernel, instance = ExchangeSearch(search.best, search.seed), search.instance
        if not search.best.authors()[0]:
            backbone = np.zeros(instance.size, dtype=bool)
            if not self.board.fits_tableau:  # where thinning out all sites is slow
                first_tree(plain := search.on(instance.without_wishes()))
                backbone = plain.best.backbone()
            for plan in instance.widest_plans:
                kernel.construct(plan, backbone, search.budget)
        return kernel


class Rows(_LocalPlans):
    """Looks among the cheaper sets for one that meets every row."""

    name = "rows"
    openings = (0,)

    def open(self, search: Search) -> None:
        if self.board.fits_tableau:
            with credited_to(search, self.name):
                self.run(search.within(figures.BRIEF_OPENING), 0)
        self.board.rows_lead = search.instance.wishes.max_hops <= 2  # beyond, there are too many

    def _kernel(self, search: Search) -> RowSearch:
        return RowSearch(search.best, search.seed)
