"""Solves the instance without its wishes. That bounds every plan, and the backbone often meets a
loose wish, or nearly."""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.kernels._native import ExchangeSearch
from mlst_exact.portfolio import figures
from mlst_exact.portfolio.blocks import share_time
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.component import Component
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class PlainOptimum(Member):
    name = "plain-optimum"
    only_bounds = needs_wishes = True

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        board.awaits_plain_optimum = True

    @classmethod
    def suits(cls, board: Board) -> bool:
        instance = board.search.instance
        says_little = instance.wishes.coverage > 1 and board.mean_degree > figures.COVERED_DEGREE
        return instance.size > 2 and not says_little and not instance.has_routes

    def promise(self, clone: int) -> float:
        board = self.board
        is_needed = board.awaits_plain_optimum and (board.is_tree_like or not board.fits_tableau)
        return figures.PLAIN_OPTIMUM if is_needed else figures.IN_THE_BACKGROUND

    def run(self, search: Search, clone: int) -> None:
        assert self.board.solve_block
        plain = replace(search.on(search.instance.without_wishes()), stats={})
        first_tree(plain)
        component, best = Component(plain), search.best
        blocks = component.reduce(first_tree)
        seconds = search.instance.size / figures.PLAIN_SITES_PER_SECOND
        while not search.must_stop():
            budget = search.budget.slice(min(seconds, search.budget.remaining / 3))
            with ThreadPoolExecutor(1) as pool:
                solving = pool.submit(share_time, blocks, budget, self.board.solve_block)
                while wait([solving], figures.SHORTEST_TURN).not_done:
                    best.tighten(component.standing()[1])
            solving.result()
            tree, bound = component.solution_and_bound()
            best.tighten(bound)
            backbone = plain.instance.relays_of(tree)
            for plan in search.instance.widest_plans:
                ExchangeSearch(best, search.seed).construct(plan, backbone, search.budget)
            self.board.awaits_plain_optimum, seconds = False, 4 * seconds
            if plain.instance.value_of(tree) >= best.bound:
                return
