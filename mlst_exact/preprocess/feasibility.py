"""Whether a connected graph has a spanning tree in which all forced leaves are leaves."""

from collections.abc import Callable

import numpy as np

from mlst_exact.problem.instance import Instance


def obstacle(instance: Instance, name: Callable[[int], str]) -> str | None:
    """The reason that there is no such tree, or None if there is one."""
    if instance.size < 3 or not instance.forced_leaves.any():
        return None
    free = ~instance.forced_leaves
    stranded = np.flatnonzero(instance.forced_leaves & (instance.neighbour_counts(free) == 0))
    if len(stranded):
        return (
            f"{name(stranded[0])} and all its neighbours are forced leaves, so nothing reaches it"
        )
    labels = instance.native.components(free)
    if labels.max() > 0:
        first, second = (name(int(np.argmax(labels == label))) for label in (0, 1))
        return f"every path from {first} to {second} passes through a forced leaf"
    return None
