"""The connected dominating set heuristic of Lucena, Maculan and Simonetti."""

import numpy as np

from mlst_exact.kernels._native import (
    WorthAnnealer,
    grow_by_paths,
    grow_by_priority,
    grow_long_paths,
)
from mlst_exact.problem.options import Count
from mlst_exact.problem.search import Search


def greedy_cds(search: Search, *, starts: Count = 100) -> None:
    """Grow a backbone by the dominated vertex that dominates the most new ones for its weight.

    The slides start at the best-connected vertex in the closed neighbourhood of a seed. Here
    every vertex is a seed, and the `starts` best-connected of the resulting vertices are tried.
    """
    instance = search.instance
    degrees = np.where(instance.forced_leaves, -1, instance.degrees).astype(np.int64)
    rank = degrees * instance.size + np.arange(instance.size)[::-1]
    best_around = np.maximum(rank, np.maximum.reduceat(rank[instance.heads], instance.offsets[:-1]))
    for start in np.unique(best_around)[::-1][:starts].tolist():
        if search.must_stop():
            return
        vertex = instance.size - 1 - start % instance.size
        search.best.offer_tree(grow_by_priority(instance.native, vertex, True))


def first_tree(search: Search) -> None:
    """One greedy pass, so that there is an answer however soon the search is stopped."""
    instance = search.instance
    if instance.limit:
        for plan in instance.widest_plans:
            search.best.offer_backbone(plan)
        held = search.best.backbone() if instance.limit.is_on_cost else instance.required
        relays = np.flatnonzero(held[: instance.limit.sites]).tolist()
        WorthAnnealer(search.best, search.seed).construct(relays, search.budget)
    elif instance.wishes.demands:
        for plan in (instance.required, *instance.widest_plans):
            search.best.offer_backbone(plan)
    elif instance.wishes.names:
        hubs = np.flatnonzero(~instance.forced_leaves & instance.native.lone_relays())
        # Among hubs that serve all vertices, each is as good as the next.
        for hub in sorted(hubs.tolist(), key=instance.weights.item)[
            : 1 if instance.spans and not instance.has_routes else None
        ]:
            if search.best.offer_backbone(instance.required | (np.arange(instance.size) == hub)):
                break
        for plan in instance.widest_plans:
            search.best.offer_backbone(plan)
    elif not instance.spans:
        search.offer(grow_by_paths(instance.native, np.zeros(instance.size, dtype=np.float32)))
    elif instance.size <= 2:
        search.best.offer_tree(instance.edges)
    elif instance.is_domination:
        search.best.offer_tree(grow_by_priority(instance.native, instance.hub, True))
    else:
        search.best.offer_tree(grow_long_paths(instance.native))
