"""Finds a tree of a known optimal value, by the same steps on every run.

The portfolio's tree depends on which member wins a race. Here the searches take turns on one
thread, by an estimate of their work and never by the clock, until one of them reaches that value.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from mlst_exact.engines.tree_dp import WORK_PER_SECOND, first_plan, fits, refined_plan
from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS, rounds_of_improvement
from mlst_exact.heuristics.windows import Windows
from mlst_exact.kernels import _native
from mlst_exact.portfolio.board import MANY_PICKS, SOME_PICKS, Board
from mlst_exact.portfolio.methods import auto
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.search import Search

MEMORY_MB = 4000
# Before each step, a search says about how many seconds it will take.
Steps = Iterator[float]


def _local_search(board: Board) -> Steps:
    size = board.search.instance.size
    rounds = rounds_of_improvement(board.search, math.inf)
    seconds = 3e-6 * size * (1 if board.picks <= SOME_PICKS else 8)
    while True:
        yield seconds
        next(rounds, None)
        seconds *= 2 if size <= MOST_FOR_SWAPS else 4


def _windows(board: Board) -> Steps:
    search = board.search
    if board.is_dense or board.picks <= SOME_PICKS:
        return
    windows, guided_at = Windows(search), 0
    while True:
        yield windows.work_of_step(search) / WORK_PER_SECOND
        if board.lp and guided_at < (rounds := board.lp.status().root_rounds):
            guided_at = rounds
            windows.guide(board.lp.shares())
        windows.step(search)


def _lp(board: Board) -> Steps:
    search, instance = board.search, board.search.instance
    if not (board.has_lp or instance.size > _native.COVER_SEARCH_MOST_VERTICES):
        return
    seconds = 3e-6 * instance.edge_count * (1 if board.picks > SOME_PICKS else 4)
    yield seconds
    if _native.fits_steiner(instance.native):
        board.lp = _native.SteinerSearch(search.best, MEMORY_MB << 19)
        while board.lp.advance(search.budget):
            search.best.offer_backbone(board.lp.rounded())
            yield seconds * (6 if board.lp.status().root_is_done else 1)


def _dp(board: Board) -> Steps:
    search = board.search
    if board.is_dense:
        return
    yield 3e-6 * search.instance.edge_count
    plan = first_plan(search)
    yield min(plan.work / 20, 1e6) / WORK_PER_SECOND
    plan = refined_plan(search, plan)
    if fits(plan, search, MEMORY_MB):
        yield plan.work / WORK_PER_SECOND / 2
        _native.tree_dp(search.best, plan, search.budget, 1, MEMORY_MB << 20)


def _cover(board: Board) -> Steps:
    search = board.search
    least_cost = search.instance.total_weight - search.best.bound
    relaxation, instructions = _native.Relaxation.UNDECIDED, _native.instruction_sets()[0]
    if board.has_lp and board.picks > MANY_PICKS:
        return
    for polls in (16 * 4**attempt for attempt in count()):
        yield 3e-4 * polls
        budget = search.budget.counted(polls)
        relaxation = _native.cover_search(
            search.best,
            budget,
            least_cost + 1,
            1,
            MEMORY_MB << 20,
            instructions,
            relaxation,
            None,
            work_before_batches=None,  # only some processors have them
        ).relaxation


def repeatable_tree(solved: Search) -> Edges | None:
    """A tree that is as good as the best of a closed search. None if it is stopped before that."""
    search = replace(
        solved.on(solved.instance), budget=solved.budget.counted(), threads=1, stats={}
    )
    if search.instance.size <= 2:
        return search.instance.edges
    search.best.tighten(solved.best.value)
    first_tree(search)
    if not search.instance.is_domination:
        auto(search)  # which has no race for negative weights
    elif not search.over:
        board = Board(search, MEMORY_MB)
        searches = [steps(board) for steps in (_local_search, _dp, _lp, _windows, _cover)]
        due = {steps: next(steps, math.inf) for steps in searches}
        while not search.over:
            steps = min(due, key=due.__getitem__)
            due[steps] += next(steps, math.inf)
    return search.best.tree() if search.best.closed else None
