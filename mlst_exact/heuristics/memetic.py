"""The memetic algorithm of Cerrone et al., as Kardam et al. describe it."""

from typing import Annotated

import numpy as np

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import TreeMoves, first_spanning_tree
from mlst_exact.problem.arrays import Edges, Reals, edge_keys
from mlst_exact.problem.options import Count, Positive, Probability, Range
from mlst_exact.problem.search import Search


def memetic(
    search: Search,
    *,
    population: Annotated[int, Range(2, 10**6)] = 100,
    tournament: Count = 4,
    replacement: Count = 4,
    second_mutation: Probability = 0.3,
    second_mutation_rounds: Count = 2,
    path_reward: Positive = 2.0,
    branch_reward: Positive = 1.0,
    chain_penalty: Positive = 1.0,
    patience: Count = 1000,
) -> None:
    """Breed by a least spanning tree under weights from two parents, mutate, and descend.

    The source gives none of its nine parameters, so these defaults are ours. A round of the
    mutation M2 is two random exchanges, and the local search scores a tree by its leaves alone.
    """
    shop, instance = Workshop(search), search.instance
    members = shop.population(population, shop.random_tree)
    keys = edge_keys(instance.size, instance.edges)

    def some(count: int, other_than: int = -1) -> list[int]:
        drawn = shop.numpy.permutation(population)
        return [member for member in drawn[: count + 1].tolist() if member != other_than][:count]

    def inherited(parent: TreeMoves) -> Reals:
        edges = parent.edges()
        degrees = np.bincount(edges.ravel())
        weights = chain_penalty * (degrees[instance.edges] == 2).sum(axis=1)
        on_path = (degrees[edges] < 3).all(axis=1)
        weights[np.searchsorted(keys, edge_keys(instance.size, edges))] = np.where(
            on_path, -path_reward, -branch_reward
        )
        return np.asarray(weights, dtype=float)

    def crossover(first: TreeMoves, second: TreeMoves) -> Edges:
        weights = inherited(first) + inherited(second)
        return first_spanning_tree(
            instance.size, instance.edges[np.lexsort((shop.numpy.random(len(keys)), weights))]
        )

    def value(member: int) -> int:
        return members[member].value

    idle = 0
    while idle < patience and not search.must_stop():
        before = search.best.value
        first = max(some(tournament), key=value)
        second = max(some(max(1, tournament // 2), first), key=value)
        child = shop.tree(crossover(members[first], members[second]))
        child.reattach_leaf(shop.random)
        if shop.random.unit() < second_mutation:
            for _ in range(2 * second_mutation_rounds):
                if not search.must_stop():
                    child.random_exchange(shop.random)
        child.improving_exchanges(shop.random, instance.size, search.budget)
        members[min(some(replacement), key=value)] = shop.report(child)
        idle = 0 if search.best.value > before else idle + 1
