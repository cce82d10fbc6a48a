"""The 2-approximation of Solis-Oba (1998)."""

from collections import deque

from mlst_exact.heuristics.forest import Forest
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search


def solis_oba(search: Search) -> None:
    """A forest grown by expansion rules, completed to a tree: at least half of the optimum.

    A leaf expands if it has two neighbours outside the forest, or one that has two more. The
    case in which that one has exactly two more waits until no other rule applies.
    """
    search.best.offer_tree(solis_oba_tree(search.instance))


def solis_oba_tree(instance: Instance) -> Edges:
    forest = Forest(instance)

    def outside(vertex: int) -> list[int]:
        return [other for other in forest.neighbours[vertex] if forest.degree[other] == 0]

    def expand(vertex: int) -> list[int]:
        children = outside(vertex)
        for child in children:
            forest.link(vertex, child)
        return children

    for root in range(instance.size):
        if forest.degree[root] > 0 or len(outside(root)) < 3:
            continue
        urgent, waiting = deque(expand(root)), deque[int]()
        while urgent or waiting:
            may_be_weak = not urgent
            leaf = (urgent or waiting).popleft()
            beyond = outside(leaf)
            if len(beyond) >= 2:
                urgent += expand(leaf)
            elif beyond and (further := len(outside(beyond[0]))) >= 2:
                if further > 2 or may_be_weak:
                    expand(leaf)
                    urgent += expand(beyond[0])
                else:
                    waiting.append(leaf)
    return forest.completed()
