"""From the caller's statement of the problem to the engines' instance."""

from dataclasses import replace

import numpy as np

from mlst_exact.problem.arrays import Edges, Mask, positions_by_label
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import has_positions
from mlst_exact.problem.prohibitive import Pricing, priced
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Number, Statement


def instance_of(statement: Statement) -> tuple[Instance, Scaling]:
    network = statement.network
    if statement.weights is None:
        scaling = Scaling.counting(network.size, statement.sign)
    else:
        scaling = Scaling.of(statement.weights, statement.sign)
    forced = np.zeros(network.size, dtype=bool)
    forced[list(statement.forced_leaves)] = True
    return Instance.from_edges(network.edges, scaling.weights, forced), scaling


def priced_instance(
    statement: Statement,
    may_bar: bool = True,
    is_recorded: bool = False,
    ceiling: Number | None = None,
) -> tuple[Instance, Pricing]:
    """With the same optimal trees as `instance_of` gives, and no weight that drowns the others."""
    plain, scaling = instance_of(replace(statement, weights=None))
    forced = plain.forced_leaves
    if statement.weights is None:
        return plain, Pricing(scaling, forced, ~forced)
    is_lone = plain.degrees == 0  # and so no leaf, whatever it weighs

    def parts(vertices: Mask) -> int:
        return int(plain.native.components(vertices & ~is_lone).max())

    def suffices(relays: Mask) -> bool:
        is_served = relays | plain.boundary(relays)
        return bool(is_served.all()) and parts(relays) == parts(~is_lone)

    pricing = priced(
        statement.weights,
        statement.sign,
        forced & ~is_lone,
        suffices if may_bar else None,
        is_recorded,
        ceiling,
    )
    return Instance(plain.native, pricing.scaling.weights, pricing.barred | forced), pricing


def require_links(network: Network) -> None:
    if network.size > 1 and not len(network.edges) and has_positions(network):
        raise InputError("the graph has positions, but no links; plan takes it with a radius")


def require_connected(instance: Instance, way_on: str = "") -> None:
    sizes = np.bincount(instance.native.components(np.ones(instance.size, dtype=bool)))
    if len(sizes) == 1:
        return
    listed = ", ".join(map(str, np.sort(sizes)[::-1][:8])) + (", ..." if len(sizes) > 8 else "")
    raise InputError(
        f"the graph is disconnected, so it has no spanning tree: "
        f"its {len(sizes)} components have {listed} vertices{way_on}"
    )


class Partition:
    """The components of an instance, each as its vertices and as an instance of its own."""

    def __init__(self, instance: Instance) -> None:
        self._labels = instance.native.components(np.ones(instance.size, dtype=bool))
        self.vertices = positions_by_label(self._labels, int(self._labels.max()) + 1)
        self.instances = [instance]
        if len(self.vertices) > 1:
            self.instances = [
                instance.part(edges, vertices)
                for vertices, edges in zip(self.vertices, self.divide(instance.edges), strict=True)
            ]

    def divide(self, edges: Edges) -> list[Edges]:
        if len(self.vertices) == 1:
            return [edges]
        groups = positions_by_label(self._labels[edges[:, 0]], len(self.vertices))
        return [
            np.searchsorted(vertices, edges[group]).astype(np.int32)
            for vertices, group in zip(self.vertices, groups, strict=True)
        ]
