"""Priority-BFS (Brüggemann and Radzik)."""

import numpy as np

from mlst_exact.kernels._native import grow_by_priority
from mlst_exact.problem.search import Search


def priority_bfs(search: Search) -> None:
    """From a vertex of greatest degree, expand the leaf with most neighbours outside the tree.

    The report's prose is followed rather than its listing: keys are kept up to date. Ties go to
    the leaf that joined the tree first.
    """
    search.best.offer_tree(grow_by_priority(search.instance.native, search.instance.hub, False))


def max_priority_bfs(search: Search) -> None:
    """The best of the Priority-BFS trees from every vertex."""
    for start in np.flatnonzero(~search.instance.forced_leaves).tolist():
        if search.must_stop():
            return
        search.best.offer_tree(grow_by_priority(search.instance.native, start, False))
