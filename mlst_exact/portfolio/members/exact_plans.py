"""Branch-and-cut on the rows of the wishes: compiled, on HiGHS, and on SCIP."""

from collections.abc import Iterator
from itertools import count

from mlst_exact.engines.branch_and_cut import with_wishes
from mlst_exact.engines.row_generation import fits_highs, generate_rows
from mlst_exact.engines.rungs import rungs
from mlst_exact.kernels._native import PlanSearch, clock_seconds
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import ALL_WISHES, Member
from mlst_exact.problem.search import Search, credited_to


class BranchAndCut(Member):
    name = "branch-and-cut"
    honours, needs_wishes = ALL_WISHES, True
    is_wide = is_awaited = bounds_off_the_record = True
    openings = (-2, 1)  # the second has a better plan to beat
    _kernel: PlanSearch | None = None

    @classmethod
    def suits(cls, board: Board) -> bool:
        return bool(board.fits_tableau)

    def promise(self, clone: int) -> float:
        return self.board.promise_in_race(False, self.seconds)

    def open(self, search: Search) -> None:
        seconds = (
            figures.LONG_OPENING / (1 + self.board.lead) if self._kernel else figures.FIRST_OPENING
        )
        with credited_to(search, self.name):
            self.run(search.within(seconds), 0)

    def run(self, search: Search, clone: int) -> None:
        self._kernel = kernel = self._kernel or PlanSearch(search.best, search.threads, search.seed)
        kernel.refute(0, search.budget)  # which adds the cuts at the root
        for target in rungs(search):
            started, before = clock_seconds(), kernel.nodes
            if kernel.refute(target, search.budget):
                self.board.record_rung(False, clock_seconds() - started)
            search.count("nodes", kernel.nodes - before)

    def steps(self, search: Search) -> Iterator[float]:
        kernel, least = PlanSearch(search.best, 1, search.seed), search.least_cost
        for polls in (8 * figures.FIRST_POLLS * 2**turn for turn in count()):
            yield figures.SECONDS_PER_POLL * polls / 64
            kernel.refute(least + 1, search.budget.counted(polls))


class RowGeneration(Member):
    name = "highs"
    honours, needs_wishes = ALL_WISHES, True
    is_awaited = bounds_off_the_record = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        """With spares on a sparse network the rows are local, and a few rounds find all that matter."""
        instance = board.search.instance
        is_local = (
            instance.wishes.connectivity == instance.wishes.coverage == 2
            and not instance.wishes.max_hops
        )
        is_apt = instance.has_routes or (is_local and board.mean_degree < figures.COVERED_DEGREE)
        return is_apt and not board.fits_tableau and fits_highs(instance)

    def promise(self, clone: int) -> float:
        return (
            figures.ROW_GENERATION
            if self.board.mean_degree < figures.COVERED_DEGREE
            else figures.PROVER
        )

    def run(self, search: Search, clone: int) -> None:
        generate_rows(search)

    def steps(self, search: Search) -> Iterator[float]:
        yield figures.SCIP_SECONDS
        self.run(search, 0)


class Scip(Member):
    name = "scip"
    honours, needs_wishes = ALL_WISHES, True
    is_awaited = bounds_off_the_record = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        return board.is_tree_like or not (board.fits_tableau or RowGeneration.suits(board))

    def promise(self, clone: int) -> float:
        """It looks only below the best plan at its start, so it waits for a good one."""
        board = self.board
        is_early = board.fits_tableau and clock_seconds() < self.born + figures.FIRST_TRY_SECONDS
        if is_early or board.awaits_plain_optimum:
            return 0
        is_far = board.gap_in_picks > 3 * figures.CLOSABLE_GAP and not board.is_tree_like
        return (
            figures.IN_THE_BACKGROUND
            if is_far and self.seconds > figures.SCIP_TRIAL_SECONDS
            else figures.PROVER
        )

    def run(self, search: Search, clone: int) -> None:
        with_wishes(search, self.board.is_tree_like)

    def steps(self, search: Search) -> Iterator[float]:
        yield figures.SCIP_SECONDS
        self.run(search, 0)
