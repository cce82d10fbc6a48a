"""The answer to a planner's question."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple, Self

from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status, relative_gap
from mlst_exact.problem.roles import site_of
from mlst_exact.problem.routing import Routing
from mlst_exact.problem.statement import Number
from mlst_exact.problem.summary import as_html, as_text, listed


class Views(NamedTuple):
    """What takes the network and the checker to show. A stored plan has none."""

    findings: Callable[["Plan"], dict[str, str]]
    page: Callable[["Plan"], str]


@dataclass(repr=False, eq=False)
class Plan:
    """Where the relays go, and how far from the cheapest that can be.

    Attributes
    ----------
    status
        "optimal" (proved), "feasible" (stopped early) or "infeasible".
    relays
        The set of sites that relay. Empty when infeasible.
    cost
        Of the relays, forced ones included. None when infeasible.
    bound
        No plan costs less. Equal to `cost` when optimal. None under a budget.
    worth
        Of the served sites. None when infeasible.
    worth_bound
        Under a budget, no plan serves more worth. Equal to `worth` when optimal.
    reason
        Why there is no plan, or why the search gave up.
    served, unserved
        Of the sites that need service, those that get it and those that were skipped.
    causes
        For each unserved site, why.
    unrouted
        The demands that were skipped.
    losses
        Under `survive`, the failures that part some pair whatever the relays: a site, or a link's two.
    new_relays
        The relays that are not among the existing sites.
    """

    status: Status
    relays: set[Hashable]
    cost: Number | None
    bound: Number | None
    seconds: float
    _request: Request
    reason: str | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    # A stored plan knows who talks only by these: fingerprint, numbers of sites and of pairs.
    _stored_graph: tuple[str, int, int] | None = None
    _unknown_fields: dict[str, Any] = field(default_factory=dict)  # of its file
    _width: float | None = None  # of the network, if all its sites talk
    causes: dict[Hashable, str] = field(default_factory=dict)
    _stored_served: set[Hashable] | None = None
    unrouted: list[tuple[Hashable, Hashable]] = field(default_factory=list)
    losses: list[tuple[Hashable, ...]] = field(default_factory=list)
    worth: Number | None = None
    worth_bound: Number | None = None
    _views: Views | None = None

    @property
    def unserved(self) -> set[Hashable]:
        return set(self.causes)

    @property
    def served(self) -> set[Hashable]:
        if self._stored_served is not None:
            return self._stored_served
        if self.cost is not None and self._stored_graph:
            raise InputError("this stored plan serves all sites, and does not name them")
        request = self._request
        asked = compress(request.network.labels, request.asked.tolist())
        return set() if self.cost is None else set(asked).difference(self.causes)

    @property
    def new_relays(self) -> set[Hashable]:
        labels = self._request.network.labels
        return self.relays.difference(labels[site] for site in self._request.roles.existing)

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost, or under a budget (worth_bound - worth) / worth_bound."""
        value, bound = plan_figures(self)
        return None if value is None or bound is None else relative_gap(value, bound)

    def route(self, a: Hashable, b: Hashable) -> list[Hashable]:
        """The sites at which a signal from a to b is relayed, in order. They are as few as keep
        within any `max_stretch`, and among those routes it is the shortest."""
        require_whole(self, "a route")
        labels = self._request.network.labels
        start, end = (site_of(self._request.network, site, "the route") for site in (a, b))
        if (inner := self._routing.route(start, end)) is None:
            raise InputError(f"the plan gives no route from {a!r} to {b!r}")
        return [labels[site] for site in inner]

    @cached_property
    def _routing(self) -> Routing:
        return Routing(self._request, PlanBasis.of(self).is_relay)

    def _summary(self, findings: dict[str, str]) -> dict[str, str]:
        rows = {"status": self.status + (" (proved)" if self.status == Status.OPTIMAL else "")}
        if self.reason:
            rows["reason"] = self.reason
        if self.cost is not None:
            labels = self._request.network.labels
            sites = self._stored_graph[1] if self._stored_graph else len(labels)
            relays = [label for label in labels if label in self.relays]
            count = f"{len(relays)} relay{'s' * (len(relays) != 1)} among {sites} sites"
            rows["cost"] = f"{self.cost} ({count})"
            rows |= self._worth()
            most = "" if self.worth_bound is None else f"no plan serves over {self.worth_bound}"
            rows["bound"] = f"{most or self.bound} (gap {self.gap:.2%})"
            rows["relays"] = (
                listed(relays) or "none" + ", as all sites already talk" * self._request.is_plain
            )
            rows |= {} if self._request.is_plain else self._service(relays)
        rows |= findings | self._request.limit
        if size := self._beside_the_network():
            rows["size"] = size
        return rows | {"seconds": f"{self.seconds:.3f}"}

    def _worth(self) -> dict[str, str]:
        request, terms = self._request, self._request.terms
        if not (terms.limited_by or request.given_worths) or self.worth is None:
            return {}
        total = request.worth_of(request.asked)
        rows = {terms.limited_by: str(getattr(terms, terms.limited_by))} if terms.limited_by else {}
        return rows | {
            "worth": f"{self.worth} of {total} ({self.worth / total if total else 1:.2%})"
        }

    def _service(self, relays: list[Hashable]) -> dict[str, str]:
        request, new, rows = self._request, self.new_relays, {}
        if request.roles.existing:
            rows["relays"] = listed([label for label in relays if label in new]) or "none"
            rows["relays"] = f"{len(new)} new: {rows['relays']}"
            rows["existing"] = f"{len(relays) - len(new)} of {len(request.roles.existing)} used"
        if request.roles.gateways:
            rows["gateways"] = listed(
                [request.network.labels[site] for site in request.roles.gateways]
            )
        count = len(self.served)
        rows["served"] = f"{count} of the {count + len(self.causes)} sites that need it"
        if request.demands is not None:
            count = len(request.demanded)
            rows["demands"] = f"{count - len(self.unrouted)} of {count} have a route"
        if self.unrouted:
            rows["unrouted"] = listed([f"{a} - {b}" for a, b in self.unrouted], 12)
        if request.terms.survive:
            failures = listed([" - ".join(map(str, own)) for own in self.losses], 12)
            rows["losses"] = (
                f"{len(self.losses)} that nothing prevents: {failures}" if failures else "none"
            )
        if self.causes:
            rows["unserved"] = "; ".join(
                f"{listed([label for label, own in self.causes.items() if own == cause], 12)} ({cause})"
                for cause in dict.fromkeys(self.causes.values())
            )
        return rows

    def _beside_the_network(self) -> str | None:
        """A limit in the wrong unit most often shows as a plan that needs no relay."""
        wishes, measure = self._request.terms, self._request.measure
        if self._width is None or measure is None:
            return None
        name, limit = (
            ("reach", wishes.reach) if wishes.radius is None else ("radius", wishes.radius)
        )
        across = f"the network is about {measure.shown(float(f'{self._width:.3g}'))} across"
        if not self._width or not limit:
            return across
        return f"{across}, and the {name} is {float(f'{limit / self._width:.2g}'):.10g} times that"

    def _repr_html_(self) -> str:
        return as_html(self._summary(self._findings)) + (
            self._views.page(self) if self._views else ""
        )

    def __str__(self) -> str:
        return as_text(self._summary(self._findings))

    @cached_property
    def _findings(self) -> dict[str, str]:
        return self._views.findings(self) if self._views and self.relays else {}

    def __repr__(self) -> str:
        worth = f"worth={self.worth}, worth_bound={self.worth_bound}"
        bound = f"bound={self.bound}" if self.worth_bound is None else worth
        return (
            f"Plan(status={self.status!r}, cost={self.cost}, {bound}, seconds={self.seconds:.3f})"
        )


def plan_summary(plan: Plan) -> dict[str, str]:
    return plan._summary({})


def plan_figures(plan: Plan) -> tuple[Number | None, Number | None]:
    """What the plan was to make best, and the bound on that."""
    if plan._request.terms.budget is None:
        return plan.cost, plan.bound
    return plan.worth, plan.worth_bound


def require_whole(plan: Plan, wanted: str) -> None:
    if plan.cost is None:
        raise InputError(f"{wanted} needs a plan, and there is none: {plan.reason}")
    if plan._stored_graph:
        raise InputError(f"{wanted} needs the network, which a stored plan does not hold")


class PlanBasis(NamedTuple):
    """What the package's other modules may know of a Plan. It is no part of the public face."""

    request: Request
    relays: set[Hashable]
    stored_graph: tuple[str, int, int] | None
    unknown_fields: dict[str, Any]
    width: float | None
    causes: dict[Hashable, str]
    stored_served: set[Hashable] | None

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(
            plan._request,
            plan.relays,
            plan._stored_graph,
            plan._unknown_fields,
            plan._width,
            plan.causes,
            plan._stored_served,
        )

    @property
    def is_relay(self) -> Mask:
        network = self.request.network
        return self.request.mask(site_of(network, label, "the plan") for label in self.relays)

    @property
    def graph_identity(self) -> tuple[str, int, int]:
        return self.stored_graph or self.request.identity

    @property
    def is_unserved(self) -> Mask:
        network = self.request.network
        return self.request.mask(site_of(network, label, "the plan") for label in self.causes)
