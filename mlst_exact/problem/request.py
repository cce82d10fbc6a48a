"""The planner's question: the sites, who talks to whom, the costs and the wishes."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from mlst_exact.problem.arrays import NO_EDGES, Edges, Mask, Reals
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.fingerprint import fingerprint
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.lengths import Measure, link_lengths, measure_of_links
from mlst_exact.problem.network import Network
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.positions import Positions, has_positions, positions_of
from mlst_exact.problem.roles import NO_ROLES, Pair, Roles, pairs_named, site_of, sites_named
from mlst_exact.problem.statement import Number, WeightSource, as_number, exact_sum, is_number
from mlst_exact.problem.talking import (
    Between,
    along_links,
    width_along_links,
    width_of,
    within_radius,
    within_reach,
)

Distance = Annotated[float, Range(0, 1e300)]
Factor = Annotated[float, Range(1, 1e9)]
Several = Annotated[int, Range(1, 10**9)]
FAILURES = ("relays", "links", "both")


@dataclass(frozen=True)
class Terms:
    """Who talks to whom, and the wishes."""

    reach: float | None = None
    length: str | None = None
    radius: float | None = None
    connectivity: int = 1
    coverage: int = 1
    max_hops: int | None = None
    access: float | None = None
    unreachable: str = "refuse"
    max_stretch: float | None = None
    survive: str | None = None

    def __post_init__(self) -> None:
        optional = {
            "reach": Distance,
            "radius": Distance,
            "access": Distance,
            "max_stretch": Factor,
            "max_hops": Several,
        }
        for name, kind in (optional | {"connectivity": Several, "coverage": Several}).items():
            if getattr(self, name) is not None or name not in optional:
                object.__setattr__(self, name, checked_value(name, getattr(self, name), kind))
        if self.reach is not None and self.radius is not None:
            raise InputError("give a reach along links or a radius between positions, not both")
        if self.length is not None and self.reach is None:
            raise InputError("length only serves a reach; give one")
        if self.access is not None and self.reach is None and self.radius is None:
            raise InputError("access is measured as a reach or a radius is; give one of those too")
        if self.unreachable not in ("refuse", "skip"):
            raise unknown_choice("value of unreachable", self.unreachable, ("refuse", "skip"))
        if self.survive not in (None, *FAILURES):
            raise unknown_choice("value of survive", self.survive, FAILURES)
        if self.survives_links and self.radius is not None:
            raise InputError(
                "a radius ignores the links, so none can be cut; ask to survive relays"
            )
        if not isinstance(self.length, str | None):
            raise InputError("length must be the name of an attribute of the links")

    @property
    def limit(self) -> float | None:
        return self.radius if self.reach is None else self.reach

    @property
    def survives_links(self) -> bool:
        return self.survive in ("links", "both")

    @property
    def survives_relays(self) -> bool:
        return self.survive in ("relays", "both")

    @property
    def skips(self) -> bool:
        return self.unreachable == "skip"

    @property
    def stated(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != getattr(Terms, name)}

    @property
    def asks_for_spares(self) -> bool:
        return self.connectivity > 1 or self.coverage > 1


def _costs(network: Network, cost: WeightSource, unpriced: set[int]) -> list[Number | None] | None:
    """The unpriced sites need none."""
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
        if site in unpriced and not is_number(given.get(site)):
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
    roles: Roles = NO_ROLES
    demands: tuple[Pair, ...] | None = None

    @classmethod
    def of(
        cls,
        network: Network,
        terms: Terms,
        cost: WeightSource = None,
        force_relays: Iterable[Hashable] = (),
        force_leaves: Iterable[Hashable] = (),
        demands: Iterable[tuple[Hashable, Hashable]] | None = None,
        **sets: Iterable[Hashable] | None,
    ) -> Self:
        """`sets` are the fields of Roles, by label."""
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
        relays = sites_named(network, force_relays, "force_relays")
        leaves = sites_named(network, force_leaves, "force_leaves")
        roles = Roles(
            **{
                name: sites_named(network, own, name)
                for name, own in sets.items()
                if own is not None
            }
        )
        if roles.gateways and terms.connectivity > 1:
            raise InputError(
                "connectivity cannot be asked for with gateways, which are joined by other means"
            )
        for site in {*relays, *roles.gateways}.intersection(leaves):
            raise InputError(f"site {network.labels[site]!r} is forced both to relay and not to")
        attribute = name_among(cost, network.vertex_data) if isinstance(cost, str) else None
        if demands is not None and terms.connectivity > 1:
            raise InputError(
                "with demands the relays need not be connected; ask to survive relays instead"
            )
        pairs = None if demands is None else pairs_named(network, demands)
        request = cls(network, terms, None, attribute, relays, leaves, measure, roles, pairs)
        return replace(request, given_costs=_costs(network, attribute or cost, request.unpriced))

    @property
    def is_plain(self) -> bool:
        """Whether all sites are served, and only `force_leaves` says which may relay."""
        return (
            self.roles == NO_ROLES
            and self.terms.access is None
            and not (self.terms.skips or self.has_routes)
        )

    @property
    def has_routes(self) -> bool:
        return not (
            self.demands is None and self.terms.max_stretch is None and self.terms.survive is None
        )

    @cached_property
    def demanded(self) -> Edges:
        """The demands between sites that are to be served."""
        pairs = np.array(self.demands or (), dtype=np.int32).reshape(-1, 2)
        return (
            pairs
            if self.roles.serve is None
            else pairs[self.mask(self.roles.serve)[pairs].all(axis=1)]
        )

    @cached_property
    def asked(self) -> Mask:
        """The sites that need service."""
        if self.demands is not None:
            return self.mask(self.demanded.ravel().tolist())
        return ~self.mask(()) if self.roles.serve is None else self.mask(self.roles.serve)

    @cached_property
    def may_relay(self) -> Mask:
        roles = self.roles
        if roles.candidates is None:
            return ~self.mask(self.force_leaves)
        named = self.mask([*roles.candidates, *roles.gateways, *roles.existing, *self.force_relays])
        return named & ~self.mask(self.force_leaves)

    @cached_property
    def is_gateway(self) -> Mask:
        return self.mask(self.roles.gateways)

    @property
    def unpriced(self) -> set[int]:
        """The sites that cannot relay, or cost nothing."""
        return {
            *np.flatnonzero(~self.may_relay).tolist(),
            *self.roles.gateways,
            *self.roles.existing,
        }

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
        stated = {name: self.measure.describe(distance) if self.measure else f"{distance:.10g}"}
        if terms.access is not None:
            stated["access"] = (
                self.measure.shown(terms.access) if self.measure else f"{terms.access:.10g}"
            )
        return stated

    def width(self) -> float | None:
        """About the greatest distance between two sites, as the reach or the radius measures it."""
        network = self.network
        if not self.measure:
            return None
        if self.terms.radius is not None:
            return width_of(self._positions)
        return width_along_links(network.size, *link_lengths(network, self.terms.length))

    @cached_property
    def costs(self) -> list[Number] | None:
        """None if each relay costs 1."""
        free = {*self.roles.gateways, *self.roles.existing}
        if self.given_costs is None and not free:
            return None
        given = self.given_costs or [1] * self.network.size
        return [0 if cost is None or site in free else cost for site, cost in enumerate(given)]

    @cached_property
    def _positions(self) -> Positions:
        return positions_of(self.network)

    def pairs(self, between: Between | None, limit: float | None = None) -> Edges:
        """Those within the limit, which is by default the reach or the radius."""
        network, terms = self.network, self.terms
        limit = terms.limit if limit is None else limit
        if limit is not None and terms.radius is not None:
            return within_radius(self._positions, limit, between)
        if limit is not None and len(network.edges):
            return within_reach(network.size, *link_lengths(network, terms.length), limit, between)
        if not between:
            return network.edges
        arcs = np.concatenate([network.simple_edges, network.simple_edges[:, ::-1]])
        return np.asarray(arcs[between[0][arcs[:, 0]] & between[1][arcs[:, 1]]])

    def hop_lengths(self, pairs: Edges) -> Reals:
        """Of pairs that talk, or that `access` joins."""
        network, terms = self.network, self.terms
        if terms.limit is None or not len(pairs):
            return np.ones(len(pairs))
        if terms.radius is not None:
            return self._positions.distances(pairs)
        most = max(terms.limit, terms.access or 0)
        return along_links(network.size, *link_lengths(network, terms.length), pairs, most)

    @property
    def talkers(self) -> Between:
        """A pair matters only if it has a site of each of these."""
        if self.terms.access is not None:
            return self.may_relay, self.may_relay
        both = self.may_relay | self.asked
        has_pairs = (self.limits_hops or self.has_routes) and not self.roles.gateways
        return both if has_pairs or self.demands else self.may_relay, both

    @cached_property
    def talking(self) -> Network:
        """The sites, with an edge for each pair that talks and matters."""
        return Network(self.network.labels, self.pairs(None if self.is_plain else self.talkers))

    @cached_property
    def accesses(self) -> Edges:
        """Each site that needs service, with each other one that could give it by `access`."""
        if self.terms.access is None:
            return NO_EDGES
        return self.pairs((self.asked & ~self.is_gateway, self.may_relay), self.terms.access)

    @cached_property
    def identity(self) -> tuple[str, int, int]:
        """What a stored plan knows of who talks."""
        talking = self.talking
        if self.terms.access is None:
            return talking.identity
        labels = [*talking.labels, *(f"{label}\1" for label in talking.labels)]
        pairs = np.concatenate([talking.simple_edges, self.accesses + np.array([talking.size, 0])])
        return fingerprint(labels, pairs), talking.size, len(pairs)

    @property
    def allows_direct_talk(self) -> bool:
        """Whether served sites that all talk to each other need no relay."""
        is_fixed = self.roles.gateways or (self.force_relays and not self.is_plain)
        return not (self.terms.asks_for_spares or self.terms.access is not None or is_fixed)

    def needs_no_relay(self, served: Mask) -> bool:
        """Beyond the forced ones, and while no link is cut."""
        if self.demands is not None:
            return False
        count = int(served.sum())
        if not self.allows_direct_talk:
            return not (count or self.force_relays or self.roles.gateways)
        if self.is_plain:
            return len(self.talking.simple_keys) == count * (count - 1) // 2
        one = self.mask(np.flatnonzero(served)[:1].tolist())
        hears_all = len(self.pairs((one, served))) >= count - 1
        return hears_all and len(self.pairs((served, served))) == count * (count - 1)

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
