"""The tables that every file of a plan or an audit shows."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from mlst_exact.certify.audit import Survey
from mlst_exact.certify.nearest import plain_link_lengths
from mlst_exact.problem.arrays import Edges, Mask
from mlst_exact.problem.audit import Audit, audit_summary, doubts_of, request_behind, worst_findings
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.fibre import paths_of_hops
from mlst_exact.problem.lengths import measure_of_links
from mlst_exact.problem.plan import Plan, PlanBasis, plan_summary, require_whole
from mlst_exact.problem.positions import axes_of, cell_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import listed
from mlst_exact.reports.statement import AUDITED, claim_in_words, question_in_words
from mlst_exact.stored.labels import plain_labels

# Edges to read for the routes, and as many for the failures: up to some tens of seconds, and a moment.
FILE_WORK, SUMMARY_WORK = 8e6, 1e6
MOST_FOR_SUMMARY = 1000  # sites
MOST_NAMED = 200  # in one cell


@dataclass
class Table:
    name: str
    columns: dict[str, list[Any]]
    shapes: list[list[int]]  # of each row: one site, or those along a line

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.columns.values(), strict=True)


def plain_cell(value: Any) -> Any:
    """A number, a truth value, text or None."""
    if value is None or type(value) in (int, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return str(value)


def _figures(values: Iterable[float]) -> list[float | None]:
    return [float(f"{own:.8g}") if math.isfinite(own) else None for own in values]


class Handout:
    def __init__(self, request: Request, relays: Mask, causes: dict[Hashable, str]) -> None:
        self.request, self.causes = request, causes
        self.backbone = relays | request.is_gateway
        self.served = request.asked & ~self.mask(causes)
        self.survey = Survey(request, self.backbone)
        self.labels = plain_labels(request.network.labels)
        self.question = question_in_words(request)
        self.verdict, self.claim, self.summary = "", "", dict[str, str]()

    @classmethod
    def of(cls, answer: Plan | Audit, wanted: str) -> Self:
        if isinstance(answer, Audit):
            request = request_behind(answer)
            own = cls(
                request,
                request.mask(map(request.network.index.__getitem__, answer.relays)),
                answer.causes,
            )
            own.report, own.claim, own.summary = answer, AUDITED, audit_summary(answer)
            own.verdict = "The relays hold" if answer.holds else "The relays do not hold"
            return own
        require_whole(answer, wanted)
        basis = PlanBasis.of(answer)
        own = cls(basis.request, basis.is_relay, answer.causes)
        own.claim, own.summary = claim_in_words(answer), plan_summary(answer)
        own.verdict = (
            "Proved optimal"
            if answer.status == "optimal"
            else f"Feasible, within {answer.gap:.2%} of the best"
        )
        return own

    def mask(self, labels: Iterable[Hashable]) -> Mask:
        return self.request.mask(self.sites_named(labels))

    def sites_named(self, labels: Iterable[Hashable]) -> list[int]:
        return list(map(self.request.network.index.__getitem__, labels))

    @cached_property
    def report(self) -> Audit:
        return self.survey.report(self.causes, self.served, FILE_WORK)

    @cached_property
    def findings(self) -> dict[str, str]:
        return self.summary | worst_findings(self.report) | {"unit": self.unit or "none is stated"}

    @cached_property
    def unit(self) -> str | None:
        """Of the distances, and of the lengths of the backbone's links."""
        try:
            return (self.request.measure or measure_of_links(self.request.network, None)[1]).unit
        except InputError:
            return None

    @cached_property
    def kinds(self) -> dict[str, Mask]:
        """Each site is of one."""
        request = self.request
        relays, existing = self.backbone & ~request.is_gateway, request.mask(request.roles.existing)
        return {
            "other site": ~request.asked & ~self.backbone,
            "site" if request.is_plain else "served site": self.served & ~self.backbone,
            "unserved": request.asked & ~self.served & ~self.backbone,
            "existing relay": relays & existing,
            "new relay" if request.roles.existing else "relay": relays & ~existing,
            "gateway": request.is_gateway,
        }

    @cached_property
    def hops(self) -> Edges:
        """The pairs of relays and gateways that talk."""
        pairs = self.request.pairs((self.backbone, self.backbone))
        return np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)

    @cached_property
    def last_hops(self) -> Edges:
        """From each served site that is no relay to its nearest one."""
        owners = self.survey.nearest.relay
        sites = np.flatnonzero(self.served & ~self.backbone & (owners >= 0))
        return np.column_stack([sites, owners[sites]])

    def site_columns(self) -> dict[str, list[Any]]:
        """Those of the CSV."""
        request, nearest, labels = self.request, self.survey.nearest, self.labels
        free, relays = {*request.roles.existing, *request.roles.gateways}, self.backbone.tolist()
        costs = request.given_costs or [
            1 if own or request.is_plain else None for own in request.may_relay
        ]
        roles = np.where(
            request.is_gateway, "gateway", np.where(self.backbone, "relay", "site")
        ).tolist()
        owners = np.where(self.backbone, -1, nearest.relay).tolist()
        columns: dict[str, list[Any]] = {
            "site": list(labels),
            "role": roles,
            "cost": [0 if site in free else own for site, own in enumerate(costs)],
            "relays_heard": nearest.heard.tolist(),
            "via": [None if own < 0 else labels[own] for own in owners],
        }
        if request.is_plain and not self.causes:
            return columns
        service = np.where(self.served, "served", "unserved").tolist()
        return columns | {
            "relay": [
                ("existing" if site in free else "new")
                if relays[site] and role == "relay"
                else None
                for site, role in enumerate(roles)
            ],
            "service": [
                own if asked else None
                for own, asked in zip(service, request.asked.tolist(), strict=True)
            ],
            "cause": list(map(self.causes.get, request.network.labels)),
        }

    def sites(self, with_positions: bool) -> Table:
        """A column of the input whose name is taken gets "input_" before it."""
        network, columns = self.request.network, self.site_columns()
        loads = list(map(self.report.load.get, network.labels))
        columns["distance"] = _figures(
            np.where(self.backbone, np.nan, self.survey.nearest.away).tolist()
        )
        columns["sites_served"] = [own and own.sites for own in loads]
        columns["routes_carried"] = [own and own.routes for own in loads]
        axes, taken = axes_of(network), {*columns, "fid", "geom", "geometry"}
        skipped = () if with_positions or not axes else (cell_of(axes.across), cell_of(axes.up))
        for given, values in network.vertex_data.items():
            cells = [plain_cell(values.get(site)) for site in range(network.size)]
            if given in skipped or cells == columns["site"]:
                continue
            name = str(given)
            while name.casefold() in taken or not name:
                name = f"input_{name}"
            taken.add(name.casefold())
            columns[name] = cells
        return Table("sites", columns, [[site] for site in range(network.size)])

    def _names(self, sites: Iterable[int]) -> str:
        return listed([self.labels[site] for site in sites], MOST_NAMED)

    @cached_property
    def links(self) -> Table:
        request, hops = self.request, self.hops
        paths = paths_of_hops(request, hops)
        lengths = (
            request.hop_lengths(hops) if request.measure else plain_link_lengths(request, hops)
        )
        columns: dict[str, list[Any]] = {
            "from": [self.labels[path[0]] for path in paths],
            "to": [self.labels[path[-1]] for path in paths],
            "length": _figures(lengths.tolist()),
            "passes": [self._names(path[1:-1]) for path in paths],
        }
        return Table("links", columns, paths)

    @cached_property
    def ways(self) -> list[list[int]]:
        """Of each route, its ends with its relays between. One that is missing has at most its ends."""
        routes = self.report.routes
        return [
            self.sites_named([own.a, *(own.relays or ()), *[own.b] * (own.b is not None)])
            for own in routes
        ]

    def along_links(self, ways: list[list[int]]) -> list[list[int]]:
        hops = list({hop: None for way in ways for hop in pairwise(way)})
        paths = paths_of_hops(self.request, np.array(hops, dtype=int).reshape(-1, 2))
        known = dict(zip(hops, paths, strict=True))
        return [
            [way[0], *(site for hop in pairwise(way) for site in known[hop][1:])] for way in ways
        ]

    @cached_property
    def routes(self) -> Table:
        routes, ways = self.report.routes, self.ways
        columns: dict[str, list[Any]] = {
            "from": [self.labels[way[0]] for way in ways],
            "to": [self.labels[way[-1]] if len(way) > 1 else None for way in ways],
            "length": _figures(own.length for own in routes),
            "stretch": _figures(round(own.stretch, 6) for own in routes),
            "fewest_hops": [None if own.relays is None else int(own.hops) for own in routes],
            "relays": [
                "no route" if own.relays is None else self._names(way[1:-1])
                for own, way in zip(routes, ways, strict=True)
            ],
        }
        return Table("routes", columns, self.along_links(ways))

    @cached_property
    def failures(self) -> Table:
        failures = self.report.failures
        columns: dict[str, list[Any]] = {
            "failure": [own.name for own in failures],
            "pairs_parted": [own.pairs for own in failures],
            "sites_cut_off": [len(own.cut_off) for own in failures],
            "preventable": [own.preventable for own in failures],
            "cut_off": [
                listed([f"{a} - {b}" for a, b in own.demands] or own.cut_off, MOST_NAMED)
                for own in failures
            ],
        }
        return Table("failures", columns, [self.sites_named(own.sites) for own in failures])

    def layers(self) -> list[Table]:
        """For a GIS. The routes of all pairs would only draw the backbone many times over."""
        routes = [self.routes] if self.request.demands is not None else []
        return [self.sites(False), self.links, *routes, self.failures]

    def tables(self) -> list[Table]:
        faults = [Table("faults", {"fault": self.report.faults}, [])] * (not self.report.holds)
        return [self.sites(True), self.links, self.routes, self.failures, *faults]


def quick_findings(plan: Plan) -> dict[str, str]:
    """The worst detour and failure, each if it is quick to find for certain."""
    basis = PlanBasis.of(plan)
    request = basis.request
    if request.network.size > MOST_FOR_SUMMARY or len(request.talking.edges) > SUMMARY_WORK / 50:
        return {}
    handout = Handout(request, basis.is_relay, plan.causes)
    report = handout.survey.report(plan.causes, handout.served, SUMMARY_WORK)
    return {
        name: line for name, line in worst_findings(report).items() if name not in doubts_of(report)
    }
