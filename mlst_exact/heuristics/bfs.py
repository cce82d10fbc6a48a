"""Breadth-first trees (Fujie)."""

import numpy as np

from mlst_exact.problem.search import Search


def bfs(search: Search) -> None:
    """The best of the breadth-first trees from every vertex."""
    may_relay = ~search.instance.forced_leaves
    for root in np.flatnonzero(may_relay).tolist():
        if search.must_stop():
            return
        search.best.offer_tree(search.instance.native.tree_from_backbone(may_relay, root))


def first_bfs_tree(search: Search) -> None:
    search.best.offer_backbone(~search.instance.forced_leaves)
