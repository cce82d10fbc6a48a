"""The cover search, with a swap search that lowers its cutoff as it runs."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import count

from mlst_exact.engines.cover_search import climb
from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS
from mlst_exact.kernels import _native
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import ROUTE_WISHES, Member
from mlst_exact.problem.search import Search, credited_to

MEMORY_MB = 2000


class Cover(Member):
    name = "cover-search"
    honours = ROUTE_WISHES | {"connectivity", "max_hops"}
    is_wide = is_awaited = writes_records = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        """Under a limit of two hops, the backbones say next to nothing."""
        instance = board.search.instance
        if not instance.wishes.names:
            return instance.size <= _native.COVER_SEARCH_MOST_VERTICES
        is_apt = (
            board.fits_tableau
            and (instance.size > 2 or instance.has_routes)
            and instance.wishes.max_hops != 2
        )
        return bool(is_apt) and _native.cover_search_takes(instance.native)

    def promise(self, clone: int) -> float:
        board = self.board
        if board.search.instance.wishes.names:
            return board.promise_in_race(True, self.seconds)
        is_few = board.picks <= figures.FEW_PICKS
        if board.favours_cover:
            return figures.COVER_WITH_FEW if is_few else figures.COVER_FAVOURED
        if board.picks <= figures.SOME_PICKS:
            return figures.COVER_FAVOURED if is_few else figures.COVER_CHALLENGED
        if board.picks <= figures.MANY_PICKS:
            return figures.COVER_WITH_MANY
        return 0 if board.has_lp else figures.COVER_ALONE

    @cached_property
    def _lessons(self) -> _native.Lessons | None:
        instance = self.board.search.instance
        return _native.Lessons(instance.native) if instance.has_routes else None

    def open(self, search: Search) -> None:
        seconds = figures.BRIEF_OPENING if search.instance.wishes.names else figures.OPENING_SECONDS
        if self.board.favours_cover:
            with credited_to(search, self.name):
                self.run(search.within(seconds), 0)
        self.board.record_rung(search.best.authors()[1] == self.name, math.inf)

    def run(self, search: Search, clone: int) -> None:
        has_swaps = search.instance.size <= MOST_FOR_SWAPS and not search.instance.wishes.names
        swaps = _native.SwapSearch(search.best, search.seed) if has_swaps else None
        memory_mb = min(self.board.memory_mb, MEMORY_MB)
        climb(
            search, swaps, "best", memory_mb, partial(self.board.record_rung, True), self._lessons
        )

    def steps(self, search: Search) -> Iterator[float]:
        least, relaxation = search.least_cost, _native.Relaxation.UNDECIDED
        for polls in (
            figures.FIRST_POLLS * 4**turn for turn in (count() if self.promise(0) else ())
        ):
            yield figures.SECONDS_PER_POLL * polls
            relaxation = _native.cover_search(
                search.best,
                search.budget.counted(polls),
                least + 1,
                1,
                self.board.memory_mb << 20,
                _native.instruction_sets()[0],
                relaxation,
                None,
                work_before_batches=None,  # only some processors have them
                lessons=self._lessons,
            ).relaxation
