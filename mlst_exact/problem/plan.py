"""The answer to a planner's question."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

from mlst_exact.problem.arrays import Mask, neighbour_lists
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.request import Request, site_of
from mlst_exact.problem.result import Status, relative_gap
from mlst_exact.problem.statement import Number
from mlst_exact.problem.summary import as_html, as_text, listed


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
        No plan costs less. Equal to `cost` when optimal.
    reason
        Why there is no plan, or why the search gave up.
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

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost."""
        if self.cost is None or self.bound is None:
            return None
        return relative_gap(self.cost, self.bound)

    def route(self, a: Hashable, b: Hashable) -> list[Hashable]:
        """The sites at which a signal from a to b is relayed, in order and as few as possible."""
        require_whole(self, "a route")
        labels = self._request.network.labels
        start, end = (site_of(self._request.network, site, "the route") for site in (a, b))
        before, waiting = {start: start}, deque([start])
        while end not in before:
            site = waiting.popleft()
            for other in self._neighbours[site]:
                if other not in before and (other == end or labels[other] in self.relays):
                    before[other] = site
                    waiting.append(other)
        inner = []
        while (end := before[end]) != start:
            inner.append(labels[end])
        return inner[::-1]

    @cached_property
    def _neighbours(self) -> list[list[int]]:
        talking = self._request.talking
        return neighbour_lists(talking.size, talking.simple_edges)

    def _summary(self) -> dict[str, str]:
        rows = {"status": self.status + (" (proved)" if self.status == Status.OPTIMAL else "")}
        if self.reason:
            rows["reason"] = self.reason
        if self.cost is not None:
            labels = self._request.network.labels
            sites = self._stored_graph[1] if self._stored_graph else len(labels)
            relays = [label for label in labels if label in self.relays]
            count = f"{len(relays)} relay{'s' * (len(relays) != 1)} among {sites} sites"
            rows["cost"] = f"{self.cost} ({count})"
            rows["bound"] = f"{self.bound} (gap {self.gap:.2%})"
            rows["relays"] = listed(relays) or "none, as all sites already talk"
        rows |= self._request.limit
        if size := self._beside_the_network():
            rows["size"] = size
        return rows | {"seconds": f"{self.seconds:.3f}"}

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
        return as_html(self._summary())

    def __str__(self) -> str:
        return as_text(self._summary())

    def __repr__(self) -> str:
        return (
            f"Plan(status={self.status!r}, cost={self.cost}, bound={self.bound}, "
            f"seconds={self.seconds:.3f})"
        )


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

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls(
            plan._request, plan.relays, plan._stored_graph, plan._unknown_fields, plan._width
        )

    @property
    def is_relay(self) -> Mask:
        network = self.request.network
        return self.request.mask(site_of(network, label, "the plan") for label in self.relays)

    @property
    def graph_identity(self) -> tuple[str, int, int]:
        return self.stored_graph or self.request.talking.identity
