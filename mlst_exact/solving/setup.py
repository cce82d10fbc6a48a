"""From the caller's statement of the problem to the engines' instance."""

import numpy as np

from mlst_exact.problem.arrays import Ints, positions_by_label
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Statement


def instance_of(statement: Statement) -> tuple[Instance, Scaling]:
    network = statement.network
    if statement.weights is None:
        scaling = Scaling.counting(network.size, statement.sign)
    else:
        scaling = Scaling.of(statement.weights, statement.sign)
    forced = np.zeros(network.size, dtype=bool)
    forced[list(statement.forced_leaves)] = True
    return Instance.from_edges(network.edges, scaling.weights, forced), scaling


def component_vertices(instance: Instance) -> list[Ints]:
    labels = instance.native.components(np.ones(instance.size, dtype=bool))
    return positions_by_label(labels, int(labels.max()) + 1)


def require_connected(components: list[Ints], way_on: str = "") -> None:
    if len(components) == 1:
        return
    sizes = sorted(map(len, components), reverse=True)
    listed = ", ".join(map(str, sizes[:8])) + (", ..." if len(sizes) > 8 else "")
    raise InputError(
        f"the graph is disconnected, so it has no spanning tree: "
        f"its {len(sizes)} components have {listed} vertices{way_on}"
    )
