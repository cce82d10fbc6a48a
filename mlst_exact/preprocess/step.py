"""One application of a rule for non-negative weights."""

from dataclasses import dataclass

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, Mask
from mlst_exact.problem.instance import Instance

DROPPED = -1


@dataclass
class Mapping:
    """How backbones correspond before and after a step. It keeps no graph, to save memory."""

    # Pairs (j, i), in order: a backbone that holds j can use i in its place.
    replacements: Edges | None = None
    # For each vertex, the one that it became, or DROPPED for a settled leaf.
    image: Ints | None = None
    # Chains, each with the position of two neighbours that are its best leaves.
    chains: list[tuple[list[int], int]] | None = None
    # Whether the dropped vertices could have relayed, but to no purpose.
    drops_idle: bool = False

    def lower(self, backbone: Mask) -> Mask:
        backbone = backbone.copy()
        if self.replacements is not None:
            for vertex, keeper in self.replacements.tolist():
                if backbone[vertex]:
                    backbone[vertex], backbone[keeper] = False, True
        for chain, best in self.chains or ():
            if not backbone[chain[1:-1]].all():
                backbone[chain] = True
                backbone[chain[best : best + 2]] = False
        if self.image is None:
            return backbone
        lowered = np.zeros(self.image.max() + 1, dtype=bool)
        lowered[self.image[backbone & (self.image != DROPPED)]] = True
        return lowered

    def lift(self, backbone: Mask) -> Mask:
        return backbone if self.image is None else np.append(backbone, False)[self.image]


@dataclass
class Step:
    instance: Instance
    fixed: dict[str, int]
    mapping: Mapping
    offset: int = 0  # the weight of the leaves that were dropped


def with_relays(instance: Instance, relays: Mask) -> Instance:
    """A vertex becomes a relay by losing its weight and being served: any backbone can then take it in."""
    return instance.changed(np.where(relays, 0, instance.weights), served=instance.served | relays)
