"""Rules that decide single vertices. They hold only when no weight is negative."""

import numpy as np

from mlst_exact.preprocess.step import Mapping, Step, with_relays
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance


def fix_degree_one(instance: Instance) -> Step | None:
    pendant = (instance.degrees == 1) & ~instance.forced_leaves
    pendant &= ~instance.costless
    if instance.size < 3 or not pendant.any():
        return None
    vertices = np.flatnonzero(pendant)
    return Step(
        instance.changed(forced_leaves=instance.forced_leaves | pendant),
        {"degree_one": len(vertices)},
        Mapping(np.column_stack([vertices, instance.heads[instance.offsets[vertices]]])),
    )


def _needed_to_span(instance: Instance, free: Mask) -> Mask:
    needed = instance.native.blocks(free)[0]
    if not free.all():
        dependent = instance.forced_leaves & (instance.neighbour_counts(free) == 1)
        needed |= instance.boundary(dependent) & free
    return needed


def _needed_to_serve(instance: Instance, free: Mask) -> Mask:
    held = instance.costless
    if not held.any() and instance.served.sum() > 1:
        held = instance.native.blocks(~instance.native.idle_vertices())[0] & free
    confines = instance.native.confine(free, held)
    assert confines
    return confines[0]


def fix_articulation(instance: Instance) -> Step | None:
    """Cut vertices among those that may relay, and the last such neighbour of a forced leaf. Unless
    all are served, a cut counts only if it has a served vertex on two sides."""
    find = _needed_to_span if instance.spans else _needed_to_serve
    needed = find(instance, ~instance.forced_leaves) & ~instance.costless
    if not needed.any():
        return None
    return Step(with_relays(instance, needed), {"articulation": int(needed.sum())}, Mapping())


def fix_dominated(instance: Instance) -> Step | None:
    pairs = instance.native.dominated_vertices()
    if not len(pairs):
        return None
    forced = instance.forced_leaves.copy()
    forced[pairs[:, 0]] = True
    return Step(
        instance.changed(forced_leaves=forced),
        {"dominance": len(pairs)},
        Mapping(pairs),
    )
