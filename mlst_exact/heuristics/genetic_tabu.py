"""Genetic tabu search for weighted leaves (Czaderna and Wala)."""

from typing import Annotated

import numpy as np

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import TreeMoves, first_spanning_tree
from mlst_exact.problem.arrays import Edges, edge_keys, sorted_unique
from mlst_exact.problem.options import Count, Range
from mlst_exact.problem.search import Search


def genetic_tabu(
    search: Search,
    *,
    population: Annotated[int, Range(2, 10**6)] = 20,
    tenure: Annotated[int, Range(0, 10**4)] = 5,
    tabu_moves: Count = 10,
    patience: Count = 100,
) -> None:
    """Breed two parents drawn by roulette, improve the child by tabu search, replace the worst.

    The paper tunes all but the population for each size, and gives no values. Here the tabu search
    makes `tabu_moves` moves a vertex, and the run ends after `patience` children without a better
    tree. Scores and weights are shifted to be positive for the roulette and the crossover.
    """
    shop = Workshop(search)
    members = shop.population(population, shop.random_tree)
    idle = 0
    while idle < patience and not search.must_stop():
        before = search.best.value
        values = [tree.value for tree in members]
        scores = [value - min(values) + 1.0 for value in values]
        child = shop.tree(
            _crossover(shop, members[shop.roulette(scores)], members[shop.roulette(scores)])
        )
        members[values.index(min(values))] = _tabu_search(
            shop, child, tenure, tabu_moves * shop.instance.size
        )
        idle = 0 if search.best.value > before else idle + 1


def _crossover(shop: Workshop, first: TreeMoves, second: TreeMoves) -> Edges:
    """Draws the parents' edges with probability in proportion to the weight of their ends."""
    instance = shop.instance
    keys = sorted_unique(edge_keys(instance.size, np.concatenate([first.edges(), second.edges()])))
    edges = np.column_stack(np.divmod(keys, instance.size)).astype(np.int32)
    weights = instance.weights + max(0, 1 - int(instance.weights.min()))
    arrival = shop.numpy.exponential(size=len(edges)) / weights[edges].sum(axis=1)
    return first_spanning_tree(instance.size, edges[np.argsort(arrival)])


def _tabu_search(shop: Workshop, tree: TreeMoves, tenure: int, moves: int) -> TreeMoves:
    best_value, best_edges = tree.value, tree.edges()
    for _ in range(moves):
        if shop.search.must_stop():
            break
        (tree.one_change if shop.random.below(2) else tree.one_exchange)(shop.random, tenure)
        if tree.value > best_value:
            best_value, best_edges = tree.value, tree.edges()
    return shop.tree(best_edges)
