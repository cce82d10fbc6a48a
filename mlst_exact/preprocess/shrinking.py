"""Rules that make the graph smaller. They hold only when no weight is negative."""

import numpy as np

from mlst_exact.preprocess.chains import chains_of
from mlst_exact.preprocess.step import DROPPED, Mapping, Step, with_relays
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance


def shorten_chains(instance: Instance) -> Step | None:
    """Of a chain of degree-two vertices, all but its ends and its best two neighbours relay.

    If an inner vertex is a leaf, the backbone holds both vertices beyond the chain and is
    connected without it. The chain then has at most two leaves, and any two neighbours will do.
    """
    relays = np.zeros(instance.size, dtype=bool)
    shortened = []
    for chain in chains_of(instance, shortest=4):
        weights = instance.weights[chain]
        best = int(np.argmax(weights[:-1] + weights[1:]))
        spare = [v for v in chain[1:best] + chain[best + 2 : -1] if instance.weights[v]]
        if spare:
            relays[spare] = True
            shortened.append((chain, best))
    if not shortened:
        return None
    return Step(
        with_relays(instance, relays), {"chain": int(relays.sum())}, Mapping(chains=shortened)
    )


def contract_and_drop(instance: Instance) -> Step | None:
    """Merges neighbouring relays, and drops the leaves and edges that can no longer matter."""
    forced, size = instance.forced_leaves, instance.size
    free = (instance.weights == 0) & ~forced
    if not (free.any() or forced.any()):
        return None
    first, second = instance.edges.T
    group = instance.native.components(free)
    # A group that has no served vertex may be far from the backbone, so it is no relay yet.
    relays = free & np.isin(group, group[instance.costless])
    group_size = np.append(np.bincount(group[free], instance.degrees[free]), 0).astype(np.int64)
    # Each other vertex notes the largest group of relays beside it, or -1.
    rank = np.where(relays, group_size[group] * size + group, -1)
    beside = np.maximum.reduceat(rank[instance.heads], instance.offsets[:-1])
    settled = forced & ((beside >= 0) | ~instance.served)
    # Two neighbours of one relay are dominated, and connected if chosen, without their own edge.
    shortcut = (
        (beside[first] == beside[second]) & (beside[first] >= 0) & ~(free[first] | free[second])
    )
    useless = shortcut | (forced[first] & forced[second]) | settled[first] | settled[second]
    merged = int(free.sum()) - (len(group_size) - 1)
    if not (merged or useless.any()):
        return None

    # The first vertex of a group stands for it.
    leader = np.arange(size, dtype=np.int32)
    first_of_group = np.full(len(group_size), size, dtype=np.int32)
    np.minimum.at(first_of_group, group[free], leader[free])
    leader[free] = first_of_group[group[free]]
    kept = (leader == np.arange(size)) & ~settled
    image = np.where(settled, DROPPED, (np.cumsum(kept, dtype=np.int32) - 1)[leader])
    merging = instance if instance.spans else with_relays(instance, relays)
    smaller = merging.part(image[instance.edges[~useless]], kept)
    counts = {"contracted": merged, "settled": int(settled.sum()), "edges": int(useless.sum())}
    return Step(smaller, counts, Mapping(image=image), int(instance.weights[settled].sum()))


def _without(instance: Instance, gone: Mask, rule: str, drops_idle: bool) -> Step | None:
    if not gone.any():
        return None
    image = np.where(gone, DROPPED, np.cumsum(~gone, dtype=np.int32) - 1)
    smaller = instance.part(image[instance.edges[~gone[instance.edges].any(axis=1)]], ~gone)
    mapping = Mapping(image=image, drops_idle=drops_idle)
    return Step(smaller, {rule: int(gone.sum())}, mapping, int(instance.weights[gone].sum()))


def drop_idle(instance: Instance) -> Step | None:
    """Drops what a cut vertex parts from all served vertices."""
    return _without(instance, instance.native.idle_vertices(), "idle", True)


def drop_implied(instance: Instance) -> Step | None:
    """Drops a forced leaf that needs no service, or gets it whenever some other vertex does."""
    gone = instance.native.implied_leaves() | (instance.forced_leaves & ~instance.served)
    return _without(instance, gone, "implied", False)
