"""What a set of relays does under a question."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Number
from mlst_exact.problem.summary import as_html, as_text, counted, listed, printable

MOST_SHOWN = 30
SOME_TRIED = " (of those that were tried)"


class Route(NamedTuple):
    """The shortest route of a pair.

    Attributes
    ----------
    a, b
        Its ends. With gateways and no demands, b is the nearest gateway.
    relays
        The inner sites, in order. None if the pair has no route; the figures are then infinite.
    length
        As the reach or the radius is measured. With neither, each hop is 1 long.
    stretch
        The length, over that of the shortest route if every candidate relayed.
    hops
        The fewest of any route of the pair, which `max_hops` limits. A shorter one may have more.
    """

    a: Hashable
    b: Hashable
    relays: list[Hashable] | None
    length: float
    stretch: float
    hops: float


class Failure(NamedTuple):
    """One failure that parts some pair.

    Attributes
    ----------
    sites
        A relay or gateway that stops relaying, or the two sites of a link that is cut.
    cut_off
        The sites that lose the gateways, or the backbone's largest part, or a demand.
    pairs
        The number of pairs that lose their route.
    preventable
        Whether some of those would keep one if every other candidate relayed.
    demands
        Those pairs, if the question has demands.
    """

    sites: tuple[Hashable, ...]
    cut_off: list[Hashable]
    pairs: int
    preventable: bool
    demands: list[tuple[Hashable, Hashable]]

    @property
    def name(self) -> str:
        """As "relay A" or "link A - B"."""
        return f"{'relay' if len(self.sites) == 1 else 'link'} {' - '.join(map(str, self.sites))}"


class Load(NamedTuple):
    """What rests on one relay or gateway.

    Attributes
    ----------
    sites, worth
        Of the served sites whose nearest relay it is. It is its own.
    routes
        The pairs whose shortest route it relays, or ends as their gateway. None if only some pairs
        were measured.
    """

    sites: int
    worth: Number
    routes: int | None


@dataclass(repr=False, eq=False)
class Audit:
    """The findings of `audit`.

    Attributes
    ----------
    holds
        Whether the relays are a plan for the question. It says nothing of cheaper ones.
    faults
        Each way in which they are not, as a sentence.
    relays, cost, worth
        The relays without the gateways, what they cost, and the worth of the served sites.
    served, unserved, causes
        Of the sites that need service, those that get it, the others, and for each of those why.
    routes
        A list of Route: those that are missing, and then from the greatest detour and length down.
    failures
        A list of Failure, the worst first.
    load
        A Load for each relay and gateway.
    notes
        Which of the lists are cut short, and how.
    """

    faults: list[str]
    relays: set[Hashable]
    cost: Number
    worth: Number
    served: set[Hashable]
    causes: dict[Hashable, str]
    routes: list[Route]
    failures: list[Failure]
    load: dict[Hashable, Load]
    notes: list[str]
    _request: Request
    _doubts: frozenset[str]  # "detour" or "failure", if the worst may have been missed

    @property
    def holds(self) -> bool:
        return not self.faults

    @property
    def unserved(self) -> set[Hashable]:
        return set(self.causes)

    def _repr_html_(self) -> str:
        faults = {f"fault {number}": own for number, own in enumerate(self.faults[:MOST_SHOWN], 1)}
        return as_html(audit_summary(self) | faults)

    def __str__(self) -> str:
        lines = [as_text(audit_summary(self))]
        lines += [f"{'note':<9}{own}" for own in self.notes]
        lines += [f"{'fault':<9}{printable(own)}" for own in self.faults]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"Audit(holds={self.holds}, cost={self.cost}, unserved={len(self.causes)}, faults={len(self.faults)})"


def request_behind(report: Audit) -> Request:
    return report._request


def doubts_of(report: Audit) -> frozenset[str]:
    return report._doubts


def _described(request: Request, route: Route) -> str:
    measure, hops = request.measure, counted(len(route.relays or ()) + 1, "hop")
    length = f"{measure.shown(float(f'{route.length:.5g}'))} in {hops}" if measure else hops
    return f"{route.a} - {route.b}: {length}"


def worst_findings(report: Audit) -> dict[str, str]:
    """A line for the worst detour, and one for the worst failure."""
    routed, rows = [own for own in report.routes if own.relays is not None], {}
    if routed:
        route, rows["detour"] = routed[0], "none"
        if route.stretch > 1 + 1e-9:
            rows["detour"] = (
                f"{_described(report._request, route)}, {route.stretch:.3g} times the shortest"
            )
        rows["failure"] = "no single one parts a pair"
    for own in report.failures[:1]:
        lost = [f"{a} - {b}" for a, b in own.demands] or own.cut_off
        count = counted(len(lost), "demand" if own.demands else "site")
        verdict = "other relays could lessen that" if own.preventable else "no plan prevents that"
        rows["failure"] = f"{own.name} cuts off {count} ({listed(lost, 4)}); {verdict}"
    return {name: line + SOME_TRIED * (name in report._doubts) for name, line in rows.items()}


def audit_summary(report: Audit) -> dict[str, str]:
    request, count = report._request, len(report.served)
    rows = {
        "holds": "yes" if report.holds else f"no: {counted(len(report.faults), 'fault')}",
        "cost": f"{report.cost} ({counted(len(report.relays), 'relay')} among {request.network.size} sites)",
        "served": f"{count} of the {count + len(report.causes)} sites that need it",
    }
    if request.given_worths:
        rows["worth"] = f"{report.worth} of {request.worth_of(request.asked)}"
    if report.causes:
        rows["unserved"] = listed(list(report.causes))
    if routed := [own for own in report.routes if own.relays is not None]:
        rows["longest"] = _described(request, max(routed, key=lambda own: own.length))
        rows["longest"] += SOME_TRIED * ("detour" in report._doubts)
    if report.load:
        relay, load = max(report.load.items(), key=lambda own: own[1].sites)
        rows["load"] = f"{relay} serves the most: {counted(load.sites, 'site')}"
    return rows | worst_findings(report) | request.limit
