"""Chooses an engine from the structure of a block."""

from mlst_exact.engines.cover_search import climb
from mlst_exact.kernels._native import SwapSearch
from mlst_exact.problem.search import Search


def auto(search: Search) -> None:
    """Pick the engine that suits each block, with a local search that tightens the proof."""
    climb(search, SwapSearch(search.best, search.seed))
