"""Array types, and the few array helpers that several layers need."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Reals = NDArray[np.float64]
Edges = Ints  # shape (count, 2)
NO_EDGES: Edges = np.zeros((0, 2), dtype=np.int32)


def leaf_mask(size: int, tree: Edges) -> Mask:
    leaves: Mask = np.bincount(tree.ravel(), minlength=size) == 1
    return leaves


def edge_keys(size: int, edges: Edges) -> Ints:
    """One integer an edge, the same for both directions."""
    first, second = edges[:, 0].astype(np.int64), edges[:, 1]
    keys: Ints = np.minimum(first, second) * size + np.maximum(first, second)
    return keys


def pairs_at(size: int, positions: Ints) -> Edges:
    """The pairs at these positions of the sequence 01, 02, 12, 03, 13, 23, ..."""
    column_starts = np.cumsum(np.arange(size))
    second = np.searchsorted(column_starts, positions, side="right")
    return np.column_stack([positions - column_starts[second - 1], second]).astype(np.int32)


def sorted_unique(values: Ints) -> Ints:
    """As np.unique, whose hashing is several times slower on large inputs."""
    ordered = np.sort(values, axis=None)
    fresh = np.ones(len(ordered), dtype=bool)
    fresh[1:] = ordered[1:] != ordered[:-1]
    return ordered[fresh]


def positions_by_label(labels: Ints, count: int) -> list[Ints]:
    """For each label in range(count), the positions that hold it. Others are left out."""
    order = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[order], np.arange(count + 1)).tolist()
    return [order[starts[label] : starts[label + 1]] for label in range(count)]


def neighbour_lists(size: int, edges: Edges) -> list[list[int]]:
    return successor_lists(size, np.concatenate([edges, edges[:, ::-1]]))


def successor_lists(size: int, arcs: Edges) -> list[list[int]]:
    tails, heads = arcs.T
    order = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(size + 1)).tolist()
    ordered = heads[order].tolist()
    return [ordered[start:end] for start, end in pairwise(starts)]


def component_leaders(size: int, edges: Edges) -> Ints:
    """The least vertex of each vertex's component, by hooking and pointer jumping."""
    leader = np.arange(size)
    first, second = edges[:, 0], edges[:, 1]
    while len(first):
        np.minimum.at(leader, np.maximum(first, second), np.minimum(first, second))
        while ((jumped := leader[leader]) != leader).any():
            leader = jumped
        first, second = leader[first], leader[second]
        first, second = first[first != second], second[first != second]
    return leader
