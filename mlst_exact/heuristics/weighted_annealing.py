"""Simulated annealing for weighted leaves (Czaderna and Wala)."""

import math
from typing import Annotated

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.problem.options import Count, Positive, Range
from mlst_exact.problem.search import Search


def weighted_annealing(
    search: Search,
    *,
    temperature: Positive = 100.0,
    trials: Count = 20,
    cooling: Annotated[float, Range(0, 0.999999)] = 0.99,
    final_temperature: Positive = 0.001,
) -> None:
    """From a random tree, 1-change, 1-exchange and k-change moves, a third of the time each.

    Temperatures are in the units of the weights. The paper allows a cooling from 0.8 to 0.99, and
    stops "close to 0". k-change adds only edges of the graph.
    """
    shop = Workshop(search)
    [tree] = shop.population(1, shop.random_tree)
    random = shop.random
    moves = (
        lambda: tree.one_change(random, 0),
        lambda: tree.one_exchange(random, 0),
        lambda: tree.k_change(random),
    )
    while temperature > final_temperature:
        for _ in range(trials):
            if search.must_stop():
                return
            gain = moves[random.below(3)]() * search.unit
            if gain >= temperature * math.log(random.unit()):
                shop.report(tree)
            else:
                tree.undo()
        temperature *= cooling
