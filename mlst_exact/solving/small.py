"""The short path of `auto`: a small graph takes less time to solve than a job takes to set up."""

from collections.abc import Iterator
from itertools import compress, pairwise
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.kernels._native import (
    SMALL_GRAPH_MOST_VERTICES,
    clock_seconds,
    leafiest_small_tree,
    small_hamiltonian_path,
)
from mlst_exact.problem.arrays import Edges, Mask, leaf_mask, pairs_at
from mlst_exact.problem.fingerprint import fingerprints
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.settings import Settings
from mlst_exact.stored.result_file import result_record

NAME = "enumeration"
SMALL_SIZES = range(3, SMALL_GRAPH_MOST_VERTICES + 1)
Found = tuple[Edges, dict[str, int]]  # an optimal tree, and the counts of preprocessing


def _optimum(size: int, edges: Edges, objective: str) -> Found | None:
    if objective == "min-leaves":
        path = small_hamiltonian_path(size, edges)
        return None if path is None else (path, {"chain": 0, "vertices_left": size, "blocks": 1})
    if not (found := leafiest_small_tree(size, edges)):
        return None
    tree, degree_one, articulation, dominance = found
    fixed = {"degree_one": degree_one, "articulation": articulation, "dominance": dominance}
    return tree, fixed | {"vertices_left": size, "blocks": 1}


def _statistics(preprocess: dict[str, int], value: Number, seconds: float) -> dict[str, Any]:
    return {
        "preprocess": preprocess,
        "engines": {NAME: 1},
        "trace": [[seconds, value, value]],
        "members": {NAME: {"seconds": seconds, "trees": 1, "bounds": 1}},
        "tree_by": NAME,
        "bound_by": NAME,
    }


def _result(statement: Statement, found: Found, seconds: float) -> Result:
    tree, preprocess = found
    check_tree(statement, tree)
    value = statement.value_of(tree)
    stats = _statistics(preprocess, value, seconds)
    return Result(Status.OPTIMAL, value, value, "auto", seconds, statement, tree, stats)


def small_result(statement: Statement, settings: Settings, started: float) -> Result | None:
    """None unless the question is small and plain, and trying sets of vertices settles it."""
    network = statement.network
    is_plain = statement.weights is None and not statement.forced_leaves and settings.is_plain
    if not is_plain or network.size not in SMALL_SIZES:
        return None
    found = _optimum(network.size, network.edges, statement.objective)
    return found and _result(statement, found, clock_seconds() - started)


def small_records(
    size: int, are_edges: Mask, objective: str, components: str | None
) -> Iterator[tuple[int, dict[str, Any]]]:
    """For many graphs, each a row as in `pairs_at`: the numbers of those that are settled, with
    the records of their `small_result`. A call of NumPy costs more than a graph, so they share each.
    """
    started, labels = clock_seconds(), range(size)
    pairs, (owners, places) = pairs_at(size, np.arange(are_edges.shape[1])), np.nonzero(are_edges)
    edges, counts = pairs[places], are_edges.sum(axis=1).tolist()
    own_edges = [edges[start:end] for start, end in pairwise([0, *np.cumsum(counts).tolist()])]
    optima = (_optimum(size, own, objective) for own in own_edges)
    settled = {number: found for number, found in enumerate(optima) if found}
    if not settled:
        return
    numbers, trees = np.array([*settled]), np.stack([tree for tree, _ in settled.values()])
    # The checker takes them as one graph, of which each is a component.
    union = (edges + size * owners[:, None])[np.isin(owners, numbers)]
    forest = (trees + size * numbers[:, None, None]).reshape(-1, 2)
    check_tree(Statement(Network(range(size * len(counts)), union)), forest)
    is_leaf = leaf_mask(size * len(counts), forest).reshape(-1, size)[numbers]
    names, seconds = (
        fingerprints(labels, pairs, are_edges),
        (clock_seconds() - started) / len(counts),
    )
    first = Statement(Network(labels, own_edges[numbers[0]]), objective, components=components)
    shared = result_record(_result(first, settled[numbers[0]], seconds))
    columns = settled.items(), trees.tolist(), is_leaf.tolist(), (~is_leaf).tolist()
    for (number, (_, preprocess)), tree, leaves, relays in zip(*columns, strict=True):
        value = sum(leaves)
        own = {
            "value": value,
            "bound": value,
            "edges": counts[number],
            "fingerprint": names[number],
            "tree": tree,
            "leaves": list(compress(labels, leaves)),
            "backbone": list(compress(labels, relays)),
            "stats": _statistics(preprocess, value, seconds),
        }
        yield number, shared | own
