"""Whether a connected graph has a spanning tree in which all forced leaves are leaves."""

from collections.abc import Hashable, Sequence

import numpy as np

from mlst_exact.problem.instance import Instance


def obstacle(instance: Instance, labels: Sequence[Hashable]) -> str | None:
    """The reason that there is no such tree, or None if there is one."""
    if instance.size < 3 or not instance.forced_leaves.any():
        return None
    free = ~instance.forced_leaves
    stranded = np.flatnonzero(instance.forced_leaves & (instance.neighbour_counts(free) == 0))
    if len(stranded):
        return f"{labels[stranded[0]]!r} and all its neighbours are forced leaves, so nothing reaches it"
    parts = instance.native.components(free)
    if parts.max() > 0:
        first, second = (repr(labels[int(np.argmax(parts == part))]) for part in (0, 1))
        return f"every path from {first} to {second} passes through a forced leaf"
    return None
