"""Finds the paths of degree-two vertices."""

from collections.abc import Iterator

import numpy as np

from mlst_exact.problem.instance import Instance


def chains_of(instance: Instance, shortest: int) -> Iterator[list[int]]:
    """Each maximal path of free, served vertices of degree two, in order. A cycle leaves one vertex out."""
    inner = (instance.degrees == 2) & ~instance.forced_leaves & instance.served
    if inner.sum() < shortest:
        return
    if inner.all():
        inner[0] = False
    labels = instance.native.components(inner)
    inner &= np.bincount(labels[inner])[labels] >= shortest
    vertices = np.flatnonzero(inner)
    sides = instance.heads[instance.offsets[vertices, None] + np.arange(2)]
    around = dict(zip(vertices.tolist(), sides.tolist(), strict=True))
    for end in vertices[~inner[sides].all(axis=1)].tolist():
        chain, vertex = [], end
        while vertex in around:
            chain.append(vertex)
            left, right = around.pop(vertex)
            vertex = left if left in around else right
        if chain:
            yield chain
