"""Local search on the backbone."""

from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.kernels._native import SwapSearch
from mlst_exact.problem.options import Natural
from mlst_exact.problem.search import Search


def local_search(search: Search, *, patience: Natural = 0) -> None:
    """Swap vertices in and out of the backbone, steered by those left undominated.

    It stops after `patience` moves for each vertex without a better tree. With 0 it uses the
    whole time limit, or a patience of 300 if there is none.
    """
    first_tree(search)
    swaps = SwapSearch(search.best, search.seed)
    while not search.over:
        before = search.best.value
        swaps.run((patience or 300) * search.instance.size, search.budget)
        if search.best.value == before and (patience or not search.is_timed):
            return
