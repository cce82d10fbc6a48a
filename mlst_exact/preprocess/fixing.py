"""Rules that decide single vertices. They hold only when no weight is negative.

A vertex becomes a relay by losing its weight: relaying through it is then free.
"""

from dataclasses import dataclass

import numpy as np

from mlst_exact.problem.arrays import Edges, Mask
from mlst_exact.problem.instance import Instance


@dataclass
class Step:
    """A smaller problem, with the means to carry a backbone down to it."""

    instance: Instance
    fixed: dict[str, int]
    # Pairs (j, i), in order: a backbone that holds j can use i in its place.
    replacements: Edges | None = None

    def lower(self, backbone: Mask) -> Mask:
        backbone = backbone.copy()
        if self.replacements is not None:
            for vertex, keeper in self.replacements.tolist():
                if backbone[vertex]:
                    backbone[vertex], backbone[keeper] = False, True
        lowered: Mask = backbone | self.instance.relays
        return lowered


def with_relays(instance: Instance, relays: Mask) -> Instance:
    return Instance(instance.native, np.where(relays, 0, instance.weights), instance.forced_leaves)


def fix_degree_one(instance: Instance) -> Step | None:
    pendant = (instance.degrees == 1) & ~instance.forced_leaves
    if instance.size < 3 or not pendant.any():
        return None
    vertices = np.flatnonzero(pendant)
    return Step(
        Instance(instance.native, instance.weights, instance.forced_leaves | pendant),
        {"degree_one": len(vertices)},
        np.column_stack([vertices, instance.heads[instance.offsets[vertices]]]),
    )


def fix_articulation(instance: Instance) -> Step | None:
    """Cut vertices among those that may relay, and the last such neighbour of a forced leaf."""
    free = ~instance.forced_leaves
    needed = instance.native.blocks(free)[0]
    if not free.all():
        dependent = instance.forced_leaves & (instance.neighbour_counts(free) == 1)
        needed |= instance.boundary(dependent) & free
    needed &= ~instance.relays
    if not needed.any():
        return None
    return Step(with_relays(instance, needed), {"articulation": int(needed.sum())})


def fix_dominated(instance: Instance) -> Step | None:
    pairs = instance.native.dominated_vertices()
    if not len(pairs):
        return None
    forced = instance.forced_leaves.copy()
    forced[pairs[:, 0]] = True
    return Step(
        Instance(instance.native, instance.weights, forced), {"dominance": len(pairs)}, pairs
    )
