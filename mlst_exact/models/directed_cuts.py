"""Finds vertex sets that too little flow enters."""

from collections.abc import Iterable, Iterator

import numpy as np

from mlst_exact.kernels._native import FlowNetwork
from mlst_exact.models.formulation import VIOLATION
from mlst_exact.problem.arrays import Edges, Mask, Reals


def support_network(size: int, arcs: Edges, capacities: Reals) -> FlowNetwork:
    used = capacities > 1e-9
    return FlowNetwork(size, np.ascontiguousarray(arcs[used], dtype=np.int32), capacities[used])


def starved_sets(
    size: int, arcs: Edges, capacities: Reals, root: int, terminals: Iterable[int]
) -> Iterator[Mask]:
    """Sets that hold a terminal and not the root, with under one unit of capacity coming in."""
    network = support_network(size, arcs, capacities)
    seen = set()
    for terminal in terminals:
        if network.carries(root, terminal, 1 - VIOLATION):
            continue
        side = network.sink_side()
        if (key := side.tobytes()) not in seen:
            seen.add(key)
            yield side
