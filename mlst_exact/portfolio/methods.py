"""The two methods that are portfolios. A new member is a file in members/, and a name here."""

import math
from dataclasses import replace

from mlst_exact.engines.branch_and_cut import with_negative_weights
from mlst_exact.engines.reinforced_steiner import conclude
from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.heuristics.local_search import improve
from mlst_exact.heuristics.quick_bounds import tighten_quickly
from mlst_exact.heuristics.windows import Windows
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.figures import REPEAT_MEMORY_MB
from mlst_exact.portfolio.members.annealing import Annealing
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.exact_plans import BranchAndCut, RowGeneration, Scip
from mlst_exact.portfolio.members.fixing import Fixing
from mlst_exact.portfolio.members.limits import (
    Knapsacks,
    LimitedBranching,
    LimitedLp,
    WorthAnnealing,
)
from mlst_exact.portfolio.members.local_plans import Exchanges, Rows
from mlst_exact.portfolio.members.lp import Branching, LpRoot
from mlst_exact.portfolio.members.paths import Paths
from mlst_exact.portfolio.members.plain_optimum import PlainOptimum
from mlst_exact.portfolio.members.quick_bounds import QuickBounds
from mlst_exact.portfolio.members.subset_dp import SubsetDp
from mlst_exact.portfolio.members.tree_dp import TreeDp
from mlst_exact.portfolio.members.windows import ExactWindows, WideWindows
from mlst_exact.portfolio.schedule import run_counted, run_portfolio
from mlst_exact.problem.options import Count, Natural
from mlst_exact.problem.search import Search, credited_to

IMPROVERS = (
    QuickBounds,
    Annealing,
    Paths,
    LpRoot,
    ExactWindows,
    WideWindows,
    Exchanges,
    Rows,
    PlainOptimum,
    WorthAnnealing,
    LimitedLp,
)
PROVERS = (
    Cover,
    TreeDp,
    SubsetDp,
    Branching,
    Fixing,
    BranchAndCut,
    RowGeneration,
    Scip,
    Knapsacks,
    LimitedBranching,
)


def auto(search: Search, *, memory_mb: Count = 6000) -> None:
    """All engines take turns on each block, and more time goes to whichever is closing the gap."""
    if not search.instance.is_domination:
        _signed(search)
        return
    board = Board(search, memory_mb, auto)
    run_portfolio(board, (*PROVERS, *IMPROVERS))
    if board.lp:
        conclude(search, board.lp)
    if not search.must_stop():
        search.stats.setdefault(
            "gave_up", "no engine can close a block this large; set a time limit"
        )


def repeated(solved: Search) -> Search | None:
    """An answer as good as that of a closed search, by the same steps on every run. The portfolio's
    depends on which member wins a race. None if it is stopped before that."""
    search = replace(
        solved.on(solved.instance), budget=solved.budget.counted(), threads=1, stats={}
    )
    search.best.tighten(solved.best.value)
    first_tree(search)
    if search.best.closed or search.instance.is_trivial:
        return search
    if search.instance.is_domination:
        run_counted(Board(search, REPEAT_MEMORY_MB), (*IMPROVERS, *PROVERS))
    else:
        _signed(search)  # which has no race
    return search if search.best.closed else None


def _signed(search: Search) -> None:
    """Negative weights: rotations against a Lagrangian bound, and the MIP for any gap left."""
    size, unwanted = search.instance.size, search.instance.weights.max() <= 0
    # A long rotation search is far likelier to end a large block than the MIP is.
    patience = max(60, size // 2) if unwanted else 100
    with credited_to(search, "local-search"):
        improve(search.within(search.budget.remaining / 2), patience)
    if not search.must_stop():
        with credited_to(search, "directed"):
            with_negative_weights(search)


def local_search(search: Search, *, patience: Natural = 0) -> None:
    """Improve the backbone by annealing and by exact windows, and bound the gap that remains.

    With negative weights or min-leaves it exchanges tree edges by rotations instead.
    It stops once a round of `patience` moves a vertex finds no better tree. With 0 it uses the
    whole time limit on all threads, or a patience of 300 if there is none.
    """
    if not search.best.has_tree:
        first_tree(search)
    uses_all_time = search.is_timed and not patience
    if not search.instance.is_domination:
        improve(search, math.inf if uses_all_time else patience or 300)
        return
    board = Board(search, memory_mb=1000)
    if uses_all_time:
        run_portfolio(board, IMPROVERS)
        return
    tighten_quickly(search.within(search.budget.remaining / 8))
    improve(search, patience or 300)
    if not search.must_stop():
        # One pass of windows takes about as long as a hundred moves a vertex.
        Windows(search).settle(search, (patience or 300) / 100)
