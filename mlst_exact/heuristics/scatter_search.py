"""Scatter search for fewest leaves (Kardam, Srivastava, Jain and Martí)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, cycle
from typing import Annotated, Literal

import numpy as np

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import (
    TreeMoves,
    combine_by_path,
    random_depth_first_tree,
    random_growth_tree,
)
from mlst_exact.problem.arrays import Edges, edge_keys
from mlst_exact.problem.options import Count, Range
from mlst_exact.problem.search import Search

Size = Annotated[int, Range(2, 2000)]


@dataclass
class Solution:
    leaves: int
    edges: Edges

    @cached_property
    def keys(self) -> frozenset[int]:
        return frozenset(edge_keys(len(self.edges) + 1, self.edges).tolist())

    def distance(self, other: "Solution") -> int:
        return len(self.keys ^ other.keys)


def scatter_search(
    search: Search,
    *,
    variant: Literal["SS1", "SS2", "SS3", "SS4"] = "SS1",
    population: Size = 100,
    reference_set: Size = 10,
    patience: Count = 100,
) -> None:
    """Combine pairs of reference trees along a path, improve them, and keep the set diverse.

    SS1 and SS3 construct by H1 to H5 in turn, SS2 and SS4 by H1 alone; SS1 and SS2 choose the
    reference set by RM1, SS3 and SS4 by RM2. IMPROVEMENT2 takes degrees with the new edge in
    place, and of the edges that a case allows removes one that leaves the fewest leaves.
    """
    shop, graph = Workshop(search), search.instance.native
    everyone = np.ones(search.instance.size, dtype=bool)
    heuristics = [
        lambda: random_depth_first_tree(graph, True, shop.random),
        lambda: random_growth_tree(graph, shop.random),
        shop.random_tree,
        lambda: graph.tree_from_backbone(everyone, shop.random.below(len(everyone))),
        lambda: random_depth_first_tree(graph, False, shop.random),
    ]
    turns = cycle(heuristics if variant in ("SS1", "SS3") else heuristics[:1])
    pool = [
        _improved(shop, tree)
        for tree in shop.population(population, lambda: next(turns)())
        if not search.must_stop()
    ]
    if search.must_stop():
        return
    choose = _best_and_farthest if variant in ("SS1", "SS2") else _cluster_centres
    references = choose(search, pool, min(reference_set, population))
    first_diversity, idle = _diversity(references), 0
    while idle < patience:
        before = search.best.value
        for pair in combinations(references.copy(), 2):
            if search.must_stop():
                return
            child = min(_combine(shop, *pair), key=lambda solution: solution.leaves)
            worst = max(range(len(references)), key=lambda i: references[i].leaves)
            if child.leaves < references[worst].leaves and all(map(child.distance, references)):
                references[worst] = child
        if _diversity(references) < first_diversity / 2:
            references.sort(key=lambda solution: solution.leaves)
            for i in range(len(references) - len(references) // 2, len(references)):
                fresh = shop.tree(heuristics[4]())
                references[i] = Solution(-fresh.value, fresh.edges())
        idle = 0 if search.best.value > before else idle + 1


def _improved(shop: Workshop, tree: TreeMoves) -> Solution:
    tree.join_sibling_leaves()
    tree.relieve_branch_vertices(shop.search.budget)
    return Solution(-shop.report(tree).value, tree.edges())


def _combine(shop: Workshop, first: Solution, second: Solution) -> list[Solution]:
    instance = shop.instance
    start, end = shop.random.below(instance.size), shop.random.below(instance.size)
    return [
        _improved(
            shop, shop.tree(combine_by_path(instance.native, one.edges, other.edges, start, end))
        )
        for one, other in ((first, second), (second, first))
    ]


def _diversity(references: list[Solution]) -> float:
    return float(np.mean([one.distance(other) for one, other in combinations(references, 2)]))


def _best_and_farthest(search: Search, pool: list[Solution], size: int) -> list[Solution]:
    """RM1"""
    ranked = sorted(pool, key=lambda solution: solution.leaves)
    elite, others = ranked[: size // 2], ranked[size // 2 :]
    others.sort(
        key=lambda solution: 0 if search.must_stop() else -min(map(solution.distance, elite))
    )
    return elite + others[: size - len(elite)]


def _cluster_centres(search: Search, pool: list[Solution], size: int) -> list[Solution]:
    """RM2: merge the two clusters of least mean distance until `size` are left."""
    distance = np.zeros((len(pool), len(pool)))
    for i, j in combinations(range(len(pool)), 2):
        if search.must_stop():
            return pool[:size]
        distance[i, j] = distance[j, i] = pool[i].distance(pool[j])
    clusters = {i: [i] for i in range(len(pool))}
    between = distance + np.diag(np.full(len(pool), np.inf))
    while len(clusters) > size and not search.must_stop():
        i, j = divmod(int(np.argmin(between)), len(pool))
        counts = [len(clusters[i]), len(clusters[j])]
        between[i] = between[:, i] = np.average(between[[i, j]], axis=0, weights=counts)
        between[j] = between[:, j] = np.inf
        clusters[i] += clusters.pop(j)
    centres = [
        group[np.argmin(distance[np.ix_(group, group)].sum(axis=1))] for group in clusters.values()
    ]
    return [pool[centre] for centre in centres[:size]]
