"""The tree DP, if a decomposition is found whose estimated work fits the time and the memory."""

from mlst_exact.engines.tree_dp import first_plan, fits, refined_plan, run_plan, seconds_for
from mlst_exact.kernels._native import Plan
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import OPENING_SECONDS, Member
from mlst_exact.problem.search import Search, credited_to


class TreeDp(Member):
    name = "tree-dp"
    is_wide = True

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._plan: Plan | None = None
        self._is_refined = False

    def promise(self, clone: int) -> float:
        if self.board.is_dense:
            return 0
        if self._plan is None:
            # A narrow graph has its plan soon, and only a wide one takes long to fail.
            return 10 if self.seconds < 0.02 + 3e-6 * self.board.search.instance.edge_count else 0.1
        seconds = seconds_for(self._plan, self.board.search)
        if self.board.search.evidence:
            return 10 if seconds < 0.1 else 0.3  # it can give the tree, but not the proof
        if not self._is_refined:
            return 10 if seconds < 0.1 else 2 if seconds < 1e3 else 0.3
        return 20 if seconds < 60 else 4 if seconds < 600 else 1

    @property
    def is_awaited(self) -> bool:
        return True

    def open(self, search: Search) -> None:
        if self.board.is_dense:
            return
        with credited_to(search, self.name):
            plan = first_plan(brief := search.within(OPENING_SECONDS))
            self._plan = None if brief.over else plan
            if seconds_for(plan, search) < OPENING_SECONDS / 2:
                self.run(search.within(2 * OPENING_SECONDS), 0)

    def run(self, search: Search, clone: int) -> None:
        self._plan = self._plan or first_plan(search)
        if not self._is_refined:
            self._plan = refined_plan(search, self._plan)
            self._is_refined = True
        if fits(self._plan, self.board.search, self.board.memory_mb):
            with search.off_the_record() as own:
                run_plan(own, self._plan, self.board.memory_mb)
