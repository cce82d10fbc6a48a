"""Simulated annealing (Brüggemann and Radzik)."""

import math

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import grow_by_priority
from mlst_exact.problem.options import Count, Positive, Probability
from mlst_exact.problem.search import Search


def annealing(
    search: Search,
    *,
    temperature: Positive = 1.0,
    cooling: Probability = 0.995,
    iterations: Count = 10_000,
) -> None:
    """Random edge exchanges from the Priority-BFS tree, under the report's fitness.

    A neighbour that is no fitter is taken with probability exp((gain - 1) / temperature). The
    report gives no stopping rule; its tables show up to 10,000 iterations.
    """
    shop, instance = Workshop(search, report_fitness=True), search.instance
    [tree] = shop.population(1, lambda: grow_by_priority(instance.native, instance.hub, False))
    for _ in range(iterations):
        if search.must_stop():
            return
        gain = tree.random_exchange(shop.random)
        if gain > 1e-9 or gain - 1 > temperature * math.log(shop.random.unit()):
            shop.report(tree)
        else:
            tree.undo()
        temperature *= cooling
