"""Solves a plan with spare relays or a hop limit."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Budget
from mlst_exact.planning.backbone import BackboneSearch
from mlst_exact.planning.ladder import Ladder, Refuter
from mlst_exact.planning.site_bound import site_bound
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.request import Request
from mlst_exact.solving.job import NOT_REPEATABLE
from mlst_exact.solving.settings import Settings

# Most small plans are proved within this time, and need nothing else.
FIRST_TRY_SECONDS = 0.3
MOST_IMPROVERS = 16
POLLS_BEFORE_SCIP = 2048
# Rows that need several relays have much to gain from rounding.
GENERAL_CUTS = {"separating/zerohalf/freq": 5, "separating/gomory/freq": 0}


class WishSearch:
    # The compiled search has a dense tableau, and each of its levels keeps a copy.
    most_columns = 700
    has_answer = True

    def __init__(
        self,
        request: Request,
        instance: Instance,
        largest: list[Mask],
        settings: Settings,
        budget: Budget,
        tolerance: Callable[[int], float],
    ) -> None:
        """Every plan lies within one of the `largest`. `tolerance` is as in `Search`."""
        self.tolerance = tolerance
        self.request, self.instance, self.largest = request, instance, largest
        self.settings, self.budget, wishes = settings, budget, request.wishes
        self.allowed: Mask = np.logical_or.reduce(largest)
        self.required = self._required()
        self.problem = _native.PlanProblem(
            instance.native,
            instance.weights,
            self.allowed,
            self.required,
            wishes.connectivity,
            wishes.coverage,
            min(wishes.max_hops or 0, instance.size),
        )
        self.board = _native.PlanBoard(self.problem, largest[0])
        seeds = range(settings.seed, settings.seed + min(settings.threads, MOST_IMPROVERS))
        self.improvers = [_native.PlanImprovement(self.board, seed) for seed in seeds]
        self.searches: list[Refuter] = []
        self.scip_nodes = 0
        self.reason: str | None = None
        self._offer_single_relays()
        self.board.tighten(int(instance.weights[self.required].sum()))

    def _required(self) -> Mask:
        """The sites that some cheapest plan of two relays or more has, for a simple reason."""
        instance, wishes, allowed = self.instance, self.request.wishes, self.allowed
        choices = instance.neighbour_counts(allowed)
        required = self.request.mask(self.request.force_relays) | (choices < wishes.coverage)
        if wishes.coverage >= wishes.connectivity:
            required |= instance.weights == 0  # any plan can take them in
        if wishes.connectivity == 1:
            required |= instance.native.blocks(allowed)[0]
        least = min(wishes.connectivity, wishes.coverage)
        need = np.where(required, wishes.connectivity, np.where(allowed, least, wishes.coverage))
        required |= instance.neighbour_counts(choices == need) > 0
        return required & allowed

    def _offer_single_relays(self) -> None:
        instance, forced = self.instance, self.request.force_relays
        hears_all = self.allowed & (instance.degrees == instance.size - 1)
        hubs = [hub for hub in np.flatnonzero(hears_all).tolist() if forced in ((), (hub,))]
        if hubs and not self.request.wishes.asks_for_spares:
            self.board.offer(self.request.mask([min(hubs, key=instance.weights.item)]))

    def standing(self) -> tuple[int, int]:
        bound = self.board.bound
        return self.board.cost, bound

    def answer(self) -> tuple[Mask, int, dict[str, object]]:
        bound = self.board.bound
        nodes = self.scip_nodes + sum(search.nodes for search in self.searches)
        return self.board.relays(), bound, {"nodes": nodes}

    @property
    def _is_over(self) -> bool:
        return self.board.closed or self.budget.expired

    def run(self) -> list[str]:
        """Returns its caveats."""
        self._construct()
        if not self._is_over:
            self._solve()
        if not (self.settings.repeatable and self.board.closed):
            return []
        alone = replace(self.settings, threads=1)
        twin = WishSearch(
            self.request, self.instance, self.largest, alone, self.budget.counted(), self.tolerance
        )
        if not twin._reach_repeatably(self.board.cost):
            return [NOT_REPEATABLE]
        self.board = twin.board
        return []

    def give_up(self, reason: str) -> list[str]:
        self.reason = reason
        return [NOT_REPEATABLE] * (self.settings.repeatable and self.board.closed)

    def _construct(self) -> None:
        for plan in self.largest:
            if not self._is_over:
                self.improvers[0].construct(plan, self.budget)

    def _reach_repeatably(self, cost: int) -> bool:
        """The searches take turns by a count of their steps, and never by the clock."""
        self.board.tighten(cost)
        self._construct()
        seed, polls = self.settings.seed, 16
        search = _native.PlanSearch(self.board, 1, seed) if self._is_small else None
        while not self._is_over:
            self.improvers[0].walk(polls, self.budget)
            if search and not self._is_over:
                search.refute(cost + 1, self.budget.counted(8 * polls))
            suits_scip = self._is_tree_like or not search
            if suits_scip and polls == POLLS_BEFORE_SCIP and not self._is_over:
                self._branch_and_cut(self.budget)
            polls *= 2
        return self.board.closed

    @property
    def _is_small(self) -> bool:
        return bool((self.allowed & ~self.required).sum() <= self.most_columns)

    def _solve(self) -> None:
        is_small = self._is_small
        if is_small:
            self._climb(self.budget.slice(FIRST_TRY_SECONDS) if self._is_tree_like else self.budget)
        if not self._is_over:
            self._solve_by_scip()
        if is_small and not self._is_over:
            self._climb(self.budget)  # it is exact on costs that are too large for SCIP

    def _climb(self, budget: Budget) -> None:
        board, threads, seed = self.board, self.settings.threads, self.settings.seed
        self.searches = [_native.PlanSearch(board, threads, seed)]
        if _native.PlanByCover.suits(self.problem):
            self.searches.append(_native.PlanByCover(board, threads, seed))
        Ladder(board, self.searches, self.improvers).climb(budget)

    @property
    def _is_tree_like(self) -> bool:
        """As power, water and fibre networks are. There the Steiner LP is far the strongest."""
        is_sparse = self.instance.edge_count < 2 * self.instance.size
        return is_sparse and self.request.wishes.connectivity == 1

    def _relax(self, seconds: float, threads: int) -> None:
        """Every plan is a connected dominating set. On a dense graph, that says little of one
        that covers each site several times."""
        instance = self.instance
        says_little = self.request.wishes.coverage > 1 and instance.edge_count > 3 * instance.size
        if self._is_over or instance.size < 3 or says_little:
            return
        settings = replace(self.settings, threads=threads, repeatable=False)
        budget = self.budget.slice(seconds)
        backbone = BackboneSearch(self.request, instance, settings, budget)
        backbone.run()
        relays, bound, _ = backbone.answer()
        self.board.tighten(bound)
        if _native.Separator(self.problem, 0).is_plan(relays):
            self.board.offer(relays)

    def _solve_by_scip(self) -> None:
        """With a second thread, the local search runs beside the rest."""
        budget, threads, beside = self.budget, self.settings.threads, self.budget.slice(np.inf)
        with ThreadPoolExecutor(1) as pool:
            seconds = (
                np.inf if threads > 1 else min(budget.remaining / 3, self.instance.size / 1000)
            )
            improving = pool.submit(self.improvers[0].run, seconds, beside)
            try:
                if threads == 1:
                    improving.result()
                share = budget.slice(budget.remaining / 5)
                wishes = self.request.wishes
                self.board.tighten(
                    site_bound(self.instance, wishes, self.allowed, self.required, share)
                )
                self._relax(
                    min(budget.remaining / 4, self.instance.size / 500), max(threads - 1, 1)
                )
                if not self._is_over:
                    self._branch_and_cut(budget)
            finally:
                beside.stop()
            improving.result()

    def _branch_and_cut(self, budget: Budget) -> None:
        from mlst_exact.models.plan_rows import PlanRows, SteinerPlanRows
        from mlst_exact.models.scip_backend import BranchAndCut

        board, seed, weights = self.board, self.settings.seed, self.instance.weights
        instance = Instance(self.instance.native, weights * ~self.required, ~self.allowed)
        total, budget = self.instance.total_weight, budget.slice(np.inf)

        def tighten(leaves: int) -> None:
            board.tighten(total - leaves)
            if board.closed:
                budget.stop()

        model = SteinerPlanRows if self._is_tree_like else PlanRows
        rows = model(instance, self.problem, self.required, self.request.wishes.coverage, seed)
        solver = BranchAndCut(rows, budget, lambda _, x: board.offer(x[rows.r] > 0.5), tighten)
        outcome = solver.solve(total - board.cost, seed, GENERAL_CUTS)
        self.scip_nodes, self.reason = outcome.nodes, outcome.excuse
        if outcome.finished and board.cost - board.bound <= self.tolerance(board.cost):
            board.tighten(board.cost)
