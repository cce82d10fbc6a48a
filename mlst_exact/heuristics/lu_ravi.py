"""The 3-approximation of Lu and Ravi (1998)."""

from mlst_exact.heuristics.forest import Forest
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search


def lu_ravi(search: Search) -> None:
    """A maximally leafy forest, completed to a tree: at least a third of the optimum.

    Each vertex in turn links to all the other trees beside it, if that gives it degree three.
    """
    search.best.offer_tree(lu_ravi_tree(search.instance))


def lu_ravi_tree(instance: Instance) -> Edges:
    forest = Forest(instance)
    for vertex, neighbours in enumerate(forest.neighbours):
        beside = {forest.tree_of(other): other for other in neighbours}
        beside.pop(forest.tree_of(vertex), None)
        if forest.degree[vertex] + len(beside) >= 3:
            for other in beside.values():
                forest.link(vertex, other)
    return forest.completed()
