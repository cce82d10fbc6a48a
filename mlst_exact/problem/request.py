"""The planner's question: the sites, who talks to whom, the costs and the wishes."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.lengths import Measure, link_lengths, measure_of_links
from mlst_exact.problem.network import Network
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.positions import has_positions, positions_of
from mlst_exact.problem.statement import Number, WeightSource, as_number, exact_sum, is_number
from mlst_exact.problem.talking import width_along_links, width_of, within_radius, within_reach

Distance = Annotated[float, Range(0, 1e300)]
Several = Annotated[int, Range(1, 10**9)]


@dataclass(frozen=True)
class Terms:
    """Who talks to whom, and the wishes."""

    reach: float | None = None
    length: str | None = None
    radius: float | None = None
    connectivity: int = 1
    coverage: int = 1
    max_hops: int | None = None

    def __post_init__(self) -> None:
        optional = {"reach": Distance, "radius": Distance, "max_hops": Several}
        for name, kind in (optional | {"connectivity": Several, "coverage": Several}).items():
            if getattr(self, name) is not None or name not in optional:
                object.__setattr__(self, name, checked_value(name, getattr(self, name), kind))
        if self.reach is not None and self.radius is not None:
            raise InputError("give a reach along links or a radius between positions, not both")
        if self.length is not None and self.reach is None:
            raise InputError("length only serves a reach; give one")
        if not isinstance(self.length, str | None):
            raise InputError("length must be the name of an attribute of the links")

    @property
    def asks_for_spares(self) -> bool:
        return self.connectivity > 1 or self.coverage > 1


def site_of(network: Network, label: object, role: str) -> int:
    try:
        return network.index[label]
    except (KeyError, TypeError):
        raise InputError(f"{role} names {label!r}, which is not a site") from None


def _sites(network: Network, labels: Iterable[Hashable], role: str) -> tuple[int, ...]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"{role} must be a collection, such as [{labels!r}]")
    return tuple(sorted({site_of(network, label, role) for label in labels}))


def _costs(network: Network, cost: WeightSource, barred: set[int]) -> list[Number | None] | None:
    """A site that cannot relay needs none."""
    if cost is None:
        return None
    given: dict[int, Any]
    if isinstance(cost, str):
        if cost not in network.vertex_data:
            known = ", ".join(map(str, network.vertex_data)) or "none"
            raise InputError(f"no site has the cost {cost!r} (they have: {known})")
        given = network.vertex_data[cost]
    elif hasattr(cost, "items"):
        given = {site_of(network, label, "a cost"): value for label, value in cost.items()}
    else:
        raise InputError("cost must be the name of a node attribute, or a mapping from sites")
    costs: list[Number | None] = []
    for site, label in enumerate(network.labels):
        if site in barred and not is_number(given.get(site)):
            costs.append(None)
            continue
        if given.get(site) is None:
            raise InputError(f"site {label!r} has no cost")
        costs.append(number := as_number(given[site], f"the cost of site {label!r}"))
        if number < 0:
            raise InputError(f"the cost of site {label!r} is negative: {number}")
    return costs


@dataclass(frozen=True)
class Request:
    network: Network
    terms: Terms
    given_costs: list[Number | None] | None = None
    cost_attribute: str | None = None
    force_relays: tuple[int, ...] = ()
    force_leaves: tuple[int, ...] = ()
    measure: Measure | None = None  # of the reach or the radius

    @classmethod
    def of(
        cls,
        network: Network,
        terms: Terms,
        cost: WeightSource = None,
        force_relays: Iterable[Hashable] = (),
        force_leaves: Iterable[Hashable] = (),
    ) -> Self:
        if network.size == 0:
            raise InputError("the graph is empty: it has no sites")
        is_unlinked = network.size > 1 and not len(network.edges)
        if is_unlinked and terms.radius is None and has_positions(network):
            raise InputError("the sites have positions, but no links; give a radius (--radius)")
        measure = None
        if terms.radius is not None:
            positions = positions_of(network)
            measure = Measure(positions.reference.unit, positions.origin, positions.notes)
        elif terms.reach is not None and len(network.edges):
            length, measure = measure_of_links(network, terms.length)
            terms = replace(terms, length=length)
        relays = _sites(network, force_relays, "force_relays")
        leaves = _sites(network, force_leaves, "force_leaves")
        for site in set(relays).intersection(leaves):
            raise InputError(f"site {network.labels[site]!r} is forced both to relay and not to")
        attribute = name_among(cost, network.vertex_data) if isinstance(cost, str) else None
        costs = _costs(network, attribute or cost, set(leaves))
        return cls(network, terms, costs, attribute, relays, leaves, measure)

    @property
    def notes(self) -> tuple[str, ...]:
        """Guesses that change who talks to whom."""
        return self.measure.notes if self.measure else ()

    @property
    def limit(self) -> dict[str, str]:
        """The reach or the radius by its name, with its unit and the origin of the lengths."""
        terms = self.terms
        name, distance = ("radius", terms.radius) if terms.reach is None else ("reach", terms.reach)
        if distance is None:
            return {}
        return {name: self.measure.describe(distance) if self.measure else f"{distance:.10g}"}

    def width(self) -> float | None:
        """About the greatest distance between two sites, as the reach or the radius measures it."""
        network = self.network
        if not self.measure:
            return None
        if self.terms.radius is not None:
            return width_of(positions_of(network))
        return width_along_links(network.size, *link_lengths(network, self.terms.length))

    @cached_property
    def costs(self) -> list[Number] | None:
        if self.given_costs is None:
            return None
        return [0 if cost is None else cost for cost in self.given_costs]

    @cached_property
    def talking(self) -> Network:
        """The sites, with an edge for each pair that talks."""
        network, terms = self.network, self.terms
        pairs = network.edges
        if terms.radius is not None:
            pairs = within_radius(positions_of(network), terms.radius)
        elif terms.reach is not None and len(pairs):
            pairs = within_reach(network.size, *link_lengths(network, terms.length), terms.reach)
        return Network(network.labels, pairs)

    @property
    def needs_no_relay(self) -> bool:
        size = self.network.size
        all_talk = len(self.talking.simple_keys) == size * (size - 1) // 2
        return all_talk and not self.terms.asks_for_spares

    @property
    def limits_hops(self) -> bool:
        return (self.terms.max_hops or self.network.size) < self.network.size - 1

    @property
    def beyond_proofs(self) -> str | None:
        """Why no proof can be written, or None if one can."""
        terms = self.terms
        asked = {
            "connectivity": terms.connectivity > 1,
            "coverage": terms.coverage > 1,
            "a hop limit": self.limits_hops,
        }
        if any(asked.values()):
            return f"proofs do not cover {' or '.join(filter(asked.get, asked))}"
        if any(cost != int(cost) for cost in self.costs or ()):
            return "proofs cover only whole costs; give them in a smaller unit, such as cents"
        return None

    def mask(self, sites: Iterable[int]) -> Mask:
        marked = np.zeros(self.network.size, dtype=bool)
        marked[list(sites)] = True
        return marked

    def cost_of(self, relays: Mask) -> Number:
        if self.costs is None:
            return int(relays.sum())
        return exact_sum([self.costs[site] for site in np.flatnonzero(relays).tolist()])
