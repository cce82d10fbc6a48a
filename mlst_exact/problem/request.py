"""The planner's question: the sites, who talks to whom, the costs and the wishes."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mlst_exact.problem.amounts import amounts_of, in_whole_steps, least_fraction, written_sum
from mlst_exact.problem.arrays import NO_EDGES, Edges, Mask, Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.fingerprint import fingerprint
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.lengths import Measure, link_lengths, measure_of_links
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import Positions, has_positions, positions_of
from mlst_exact.problem.roles import NO_ROLES, Pair, Roles, pairs_named, sites_named
from mlst_exact.problem.scaling import require_summable
from mlst_exact.problem.statement import Number, WeightSource, exact_sum
from mlst_exact.problem.talking import (
    Between,
    along_links,
    width_along_links,
    width_of,
    within_radius,
    within_reach,
)
from mlst_exact.problem.terms import Terms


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
    given_worths: list[Number | None] | None = None
    worth_attribute: str | None = None

    @classmethod
    def of(
        cls,
        network: Network,
        terms: Terms,
        cost: WeightSource = None,
        force_relays: Iterable[Hashable] = (),
        force_leaves: Iterable[Hashable] = (),
        demands: Iterable[tuple[Hashable, Hashable]] | None = None,
        worth: WeightSource = None,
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
        if demands is not None and terms.limited_by:
            raise InputError(f"{terms.limited_by} cannot be combined with demands")
        if demands is not None and terms.connectivity > 1:
            raise InputError(
                "with demands the relays need not be connected; ask to survive relays instead"
            )
        pairs = None if demands is None else pairs_named(network, demands)
        request = cls(network, terms, None, None, relays, leaves, measure, roles, pairs)
        return request.priced(cost, worth)

    def priced(self, cost: WeightSource, worth: WeightSource) -> Self:
        network = self.network
        by_cost, by_worth = (
            name_among(own, network.vertex_data) if isinstance(own, str) else None
            for own in (cost, worth)
        )
        worths = amounts_of(network, by_worth or worth, "worth", self.unvalued)
        require_summable([own for own in worths or () if own is not None])
        return replace(
            self,
            given_costs=amounts_of(network, by_cost or cost, "cost", self.unpriced),
            cost_attribute=by_cost,
            given_worths=worths,
            worth_attribute=by_worth,
        )

    def under(self, **changes: Any) -> Self:
        """With other figures in its terms. Who talks is not worked out again if that stays."""
        other = replace(self, terms=replace(self.terms, **changes))
        for name in ("talking", "accesses", "identity", "_positions"):
            if name in vars(self) and other.terms.limit == self.terms.limit:
                vars(other)[name] = vars(self)[name]
        return other

    @property
    def is_plain(self) -> bool:
        """Whether all sites are served, and only `force_leaves` says which may relay."""
        return (
            self.roles == NO_ROLES
            and self.terms.access is None
            and not (self.terms.skips or self.has_routes or self.terms.limited_by)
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
    def unvalued(self) -> set[int]:
        """The sites that need no service, and the gateways, whose worth is 0 unless it is given."""
        return {*np.flatnonzero(~self.asked).tolist(), *self.roles.gateways}

    @cached_property
    def worths(self) -> list[Number]:
        given = self.given_worths or [1] * self.network.size
        return [
            (own or 0) * is_asked for own, is_asked in zip(given, self.asked.tolist(), strict=True)
        ]

    @cached_property
    def worth_steps(self) -> NDArray[Any]:
        """Whole numbers in exact proportion to the worths."""
        steps = in_whole_steps(self.worths)[0]
        return np.array(steps, dtype=np.int64 if sum(steps) < 2**53 else object)

    @property
    def needed_steps(self) -> int:
        """To meet the share."""
        return math.ceil(least_fraction(self.terms.share or 0) * int(self.worth_steps.sum()))

    def fewest_worth(self, steps: int) -> int:
        """How many sites it takes to be worth so many steps. More than all if none are."""
        return int((np.cumsum(np.sort(self.worth_steps)[::-1]) < steps).sum()) + 1

    def is_within_budget(self, relays: Mask) -> bool:
        costs = compress(self.costs or [1] * len(relays), relays.tolist())
        budget, *steps = in_whole_steps([self.terms.budget or 0, *costs])[0]
        return sum(steps) <= budget

    def worth_of(self, served: Mask) -> Number:
        return written_sum(list(compress(self.worths, served.tolist())))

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
            f"a {terms.limited_by}": terms.limited_by,
            "skipping by worth": terms.skips and self.given_worths and self.demands is None,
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
        costs = [self.costs[site] for site in np.flatnonzero(relays).tolist()]
        # A sum of floats could seem to pass a budget that it meets.
        return written_sum(costs) if self.terms.limited_by else exact_sum(costs)
