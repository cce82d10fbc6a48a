"""The genetic algorithm of Brüggemann and Radzik."""

from typing import Annotated

import numpy as np

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import TreeMoves, grow_by_priority
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.options import Count, Probability, Range
from mlst_exact.problem.search import Search


def genetic(
    search: Search,
    *,
    population: Annotated[int, Range(2, 10**6)] = 250,
    mutation: Probability = 0.1,
    patience: Count = 100,
) -> None:
    """Keep the fitter half, and breed by Priority-BFS on the union of two parents.

    A child equal to any member counts as a clone, and the next fittest of the lower half takes
    its place. The crossover starts at a random vertex. The report gives no stopping rule: it
    ends after `patience` generations without a better tree.
    """
    shop = Workshop(search, report_fitness=True)
    members = shop.population(population, shop.priority_tree)
    idle = 0
    while idle < patience and not search.must_stop():
        before = search.best.value
        members.sort(key=lambda tree: -tree.score)
        parents, reserves = members[: (population + 1) // 2], members[(population + 1) // 2 :]
        members = parents.copy()
        known = {shop.identity(tree.edges()) for tree in parents}
        for parent in parents[: population // 2]:
            if search.must_stop():
                return
            child = _crossover(shop, parent, parents[shop.random.below(len(parents))])
            identity = shop.identity(child.edges())
            members.append(reserves.pop(0) if identity in known else child)
            known.add(identity)
        for tree in members:
            if shop.random.unit() < mutation:
                tree.random_exchange(shop.random)
                shop.report(tree)
        idle = 0 if search.best.value > before else idle + 1


def _crossover(shop: Workshop, first: TreeMoves, second: TreeMoves) -> TreeMoves:
    union = Instance.from_edges(
        np.concatenate([first.edges(), second.edges()]), shop.instance.weights
    )
    return shop.tree(grow_by_priority(union.native, shop.random.below(union.size), False))
