"""The artificial bee colony of Brüggemann and Radzik."""

from typing import Annotated

from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import TreeMoves
from mlst_exact.problem.options import Count, Range
from mlst_exact.problem.search import Search


def bee_colony(
    search: Search, *, bees: Annotated[int, Range(2, 10**6)] = 20, cycles: Count = 500
) -> None:
    """Bees climb by exchanges that gain a leaf; one that is stuck scouts, or follows another.

    Half of the bees are employed and half are onlookers. The report gives neither the colony's
    size nor a stopping rule.
    """
    shop = Workshop(search, report_fitness=True)
    employed = shop.population((bees + 1) // 2, shop.priority_tree)

    def follow() -> TreeMoves:
        return shop.tree(employed[shop.roulette([tree.score for tree in employed])].edges())

    def scout() -> TreeMoves:
        return shop.tree(shop.priority_tree())

    onlookers = [follow() for _ in range(min(bees // 2, len(employed)))]
    for _ in range(cycles):
        for group, restart in ((employed, scout), (onlookers, follow)):
            for bee, tree in enumerate(group):
                if search.must_stop():
                    return
                climbed = tree.improving_exchanges(shop.random, 1, search.budget)
                group[bee] = shop.report(tree) if climbed else restart()
