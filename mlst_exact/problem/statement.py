"""The question that was asked, in the caller's terms: graph, objective, weights, forced leaves."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, Self

import numpy as np

from mlst_exact.problem.arrays import Edges, component_leaders, edge_keys, leaf_mask
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.network import Network

OBJECTIVES = ("max-leaves", "min-leaves")
# Of a Pyomo model whose objective the caller has set. No tree tells its value.
OWN_OBJECTIVES = ("max-own", "min-own")
MAXIMISED = ("max-leaves", "max-own")
COMPONENTS = ("largest", "each")
Number = int | float
WeightSource = str | Mapping[Any, Any] | None


def as_number(value: Any, owner: str) -> Number:
    """A finite int or float. Numeric text counts, since file formats keep attributes as text."""
    if isinstance(value, Integral):
        return int(value)
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{owner} is {value!r}, which is not a number") from None
    if not math.isfinite(number):
        raise InputError(f"{owner} is {value!r}; it must be finite")
    if isinstance(value, str) and value.strip().lstrip("+-").isdigit():
        return int(value)
    return number


def is_number(value: Any) -> bool:
    try:
        as_number(value, "")
    except InputError:
        return False
    return True


def _read_weights(network: Network, weight: WeightSource) -> list[Number] | None:
    if weight is None:
        return None
    if isinstance(weight, str):
        given, source = network.vertex_data.get(weight, {}), f"attribute {weight!r}"
    elif hasattr(weight, "items"):
        given = {network.vertex(label, "a weight"): value for label, value in weight.items()}
        source = "weight"
    else:
        raise InputError("weight must be the name of a node attribute, or a mapping from vertices")
    weights = []
    for vertex, label in enumerate(network.labels):
        if given.get(vertex) is None:
            raise InputError(f"vertex {label!r} has no {source}")
        weights.append(as_number(given[vertex], f"the weight of vertex {label!r}"))
    return weights


def costs_where_needed(
    network: Network, weight: WeightSource, barred: Iterable[Hashable]
) -> WeightSource:
    """As the cost of a relay, a vertex that cannot relay needs no weight."""
    if isinstance(weight, str) and weight in network.vertex_data:
        given = {network.labels[v]: value for v, value in network.vertex_data[weight].items()}
    elif weight is not None and hasattr(weight, "items"):
        given = dict(weight.items())
    else:
        return weight
    unpriced = {label: 0 for label in barred if not is_number(given.get(label))}
    return given | unpriced if unpriced else weight


def largest_component(network: Network, holding: int | None = None) -> Network:
    """Among several of the greatest size, the one that holds this vertex, or else the first."""
    leaders = component_leaders(network.size, network.edges)
    sizes = np.bincount(leaders)
    leader = sizes.argmax()
    if holding is not None and sizes[leaders[holding]] == sizes.max():
        leader = leaders[holding]
    return network.restricted_to(np.flatnonzero(leaders == leader))


@dataclass(frozen=True)
class Statement:
    network: Network
    objective: str = "max-leaves"
    weights: list[Number] | None = None
    weight_attribute: str | None = None
    forced_leaves: tuple[int, ...] = ()
    components: str | None = None  # with "largest", `network` is that component alone
    # Only for the objective "min-cost", which cheapest_tree states:
    cost_attribute: str | None = None
    leaf_range: tuple[int, int] | None = None
    has_side_constraints: bool = False  # of the caller's own, which solve_model takes

    @classmethod
    def of(
        cls,
        network: Network,
        objective: str = "max-leaves",
        weight: WeightSource = None,
        force_leaves: Iterable[Hashable] = (),
        components: str | None = None,
    ) -> Self:
        if objective not in OBJECTIVES:
            raise unknown_choice("objective", objective, OBJECTIVES)
        if network.size == 0:
            raise InputError("the graph is empty: it has no vertices")
        if isinstance(force_leaves, str) or not isinstance(force_leaves, Iterable):
            raise InputError(f"force_leaves must be a collection, such as [{force_leaves!r}]")
        forced = sorted({network.vertex(label, "a forced leaf") for label in force_leaves})
        if components not in (None, *COMPONENTS):
            raise unknown_choice("components", components, COMPONENTS)
        if components == "largest":
            whole, network = network, largest_component(network)
            names = (whole.labels[vertex] for vertex in forced)
            forced = [network.index[label] for label in names if label in network.index]
            if weight is not None and hasattr(weight, "items"):
                dropped = whole.index.keys() - network.index.keys()
                weight = {label: value for label, value in weight.items() if label not in dropped}
        attribute = name_among(weight, network.vertex_data) if isinstance(weight, str) else None
        return cls(
            network,
            objective,
            _read_weights(network, attribute or weight),
            attribute,
            tuple(forced),
            components,
        )

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to maximise."""
        return 1 if self.objective in MAXIMISED else -1

    def better(self, one: Number, other: Number) -> Number:
        return max(one, other) if self.sign > 0 else min(one, other)

    def require_costs(self) -> None:
        """Only without a negative weight is the best tree that of a cheapest dominating set."""
        for label, weight in zip(self.network.labels, self.weights or (), strict=False):
            if weight < 0:
                raise InputError(
                    f"the weight of vertex {label!r} is negative; only solve takes that"
                )

    @cached_property
    def edge_costs(self) -> dict[int, Number]:
        """By `edge_keys`. Of repeated edges the cheapest counts."""
        network, name = self.network, self.cost_attribute
        given = network.edge_data.get(
            name_among(name or "", network.edge_data), [None] * len(network.edges)
        )
        keys = edge_keys(network.size, network.edges).tolist()
        costs: dict[int, Number] = {}
        for key, (u, v), value in zip(keys, network.label_pairs(network.edges), given, strict=True):
            if u == v:
                continue
            if value is None:
                raise InputError(f"the edge {u!r} - {v!r} has no cost {name!r}")
            costs[key] = min(
                as_number(value, f"the cost of {u!r} - {v!r}"), costs.get(key, math.inf)
            )
        return costs

    def value_of(self, tree: Edges) -> Number:
        if self.objective == "min-cost":
            keys = edge_keys(self.network.size, tree).tolist()
            return exact_sum([self.edge_costs[key] for key in keys])
        leaves = np.flatnonzero(leaf_mask(self.network.size, tree))
        if self.weights is None:
            return len(leaves)
        return exact_sum([self.weights[leaf] for leaf in leaves.tolist()])


def exact_sum(numbers: list[Number]) -> Number:
    return sum(numbers) if all(isinstance(n, int) for n in numbers) else math.fsum(numbers)
