"""Judges any set of relays under any question, and names every fault."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from mlst_exact.certify.nearest import Nearest, nearest_relays
from mlst_exact.certify.outages import Outages
from mlst_exact.certify.route_survey import RouteSurvey
from mlst_exact.certify.routes import RouteChecks
from mlst_exact.certify.service import Routes, backbone_links, relays_heard
from mlst_exact.certify.skipped import served_by_better, served_without_relays, within_hops
from mlst_exact.certify.weak_spots import small_cuts
from mlst_exact.problem.amounts import written_sum
from mlst_exact.problem.arrays import Mask, component_leaders, positions_by_label
from mlst_exact.problem.audit import Audit, Failure, Load
from mlst_exact.problem.network import Network
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import counted, listed

AUDIT_WORK = 6e7  # edges to read for the routes, and as many for the failures: a minute or two
MOST_CLIENTS = 3000  # for which it is found out who talks directly, if the question does not ask


class Survey:
    """The routes, failures and load of some relays, which have the gateways among them."""

    def __init__(self, request: Request, relays: Mask) -> None:
        self.request, self.relays = request, relays
        self.notes: list[str] = []

    @cached_property
    def nearest(self) -> Nearest:
        return nearest_relays(self.request, self.relays)

    @cached_property
    def graph(self) -> RouteChecks:
        request, both = self.request, self.request.may_relay | self.request.asked
        has_all = (
            request.terms.access is not None
            or request.roles.gateways
            or (request.talkers[0] == both).all()
        )
        if has_all:
            return RouteChecks(request)
        if (both & ~request.may_relay).sum() > MOST_CLIENTS:
            self.notes.append("sites that cannot relay were taken not to talk to each other")
            return RouteChecks(request)
        talking = Network(request.network.labels, request.pairs((both, both))).simple_edges
        return RouteChecks(request, talking=talking)

    def _labels(self, sites: Mask) -> list[Hashable]:
        return list(compress(self.request.network.labels, sites.tolist()))

    def _load(self, served: Mask, routes: RouteSurvey) -> dict[Hashable, Load]:
        request, owners, passes = self.request, self.nearest.relay, routes.passes
        sites = np.flatnonzero(served & (owners >= 0))
        groups = positions_by_label(
            (np.cumsum(self.relays) - 1)[owners[sites]], int(self.relays.sum())
        )
        return {
            request.network.labels[relay]: Load(
                len(own),
                written_sum([request.worths[site] for site in sites[own].tolist()]),
                None if passes is None else int(passes[relay]),
            )
            for relay, own in zip(np.flatnonzero(self.relays).tolist(), groups, strict=False)
        }

    def report(
        self,
        causes: dict[Hashable, str],
        served: Mask,
        work: float,
        routes: RouteSurvey | None = None,
        known: list[Failure] | None = None,
    ) -> Audit:
        """Without faults. The failures that are `known` are listed in any case."""
        request, padded = self.request, self.graph.padded(self.relays)
        routes = routes or RouteSurvey(self.graph, padded, served, work)
        outages = Outages(self.graph, padded, served, self.nearest.relay)
        failures = {own.sites: own for own in (*outages.survey(work), *(known or ()))}
        paid = self.relays & ~request.is_gateway
        return Audit(
            [],
            set(self._labels(paid)),
            request.cost_of(paid),
            request.worth_of(served),
            set(self._labels(served)),
            causes,
            routes.routes,
            sorted(failures.values(), key=lambda own: (-own.pairs, not own.preventable)),
            self._load(served, routes),
            [*self.notes, *routes.notes, *outages.notes],
            request,
            frozenset(["detour"] * (not routes.is_whole) + ["failure"] * len(outages.notes)),
        )


class _Judge(Survey):
    def __init__(self, request: Request, relays: Mask) -> None:
        super().__init__(request, relays)
        self.causes: dict[int, str] = {}
        self.served = request.asked.copy()
        self._leaders = component_leaders(len(relays), backbone_links(request, relays))
        if request.demands is None:
            self._serve_sites()
        else:
            self._serve_demands()

    def _lose(self, sites: Mask, cause: str) -> None:
        self.causes |= dict.fromkeys(np.flatnonzero(sites & self.served).tolist(), cause)
        self.served &= ~sites

    def _serve_demands(self) -> None:
        request, graph = self.request, self.graph
        hops = graph.lengths_of(
            graph.end_of[request.demanded], graph.padded(self.relays), graph.hops
        )
        met = graph.is_joinable & (hops <= (request.terms.max_hops or graph.size))
        self._lose(
            ~request.mask(request.demanded[met].ravel().tolist()), "none of its demands is met"
        )

    def _short_of_relays(self, relays: Mask) -> Mask:
        return ~relays & (relays_heard(self.request, relays) < self.request.terms.coverage)

    def _serve_sites(self) -> None:
        request, relays, terms = self.request, self.relays, self.request.terms
        if not relays.any() and request.needs_no_relay(request.asked):
            return
        if not relays.any() and terms.skips and not terms.limited_by:
            self._lose(
                ~served_without_relays(request, 1), "it does not talk to all the served sites"
            )
            return
        few = "no relay is" if terms.coverage == 1 else f"fewer than {terms.coverage} relays are"
        self._lose(self._short_of_relays(relays), f"{few} in its range")
        if gateways := request.roles.gateways:
            joined = relays & (self._leaders == self._leaders[gateways[0]])
            self._lose(self._short_of_relays(joined), "its relays do not reach a gateway")
        if request.limits_hops and gateways:
            near = Routes(request, relays).near_gateways(terms.max_hops or 0)
            self._lose(~near, f"it is over {terms.max_hops} hops from each gateway")
        if not terms.skips or terms.limited_by:
            return
        if request.limits_hops or request.has_routes:
            self._lose(request.worth_steps == 0, "it is worth nothing")
        if request.limits_hops and not gateways and self.served.any():
            kept = within_hops(request, Routes(request, relays), self.served, 1)
            self._lose(~kept, f"it is over {terms.max_hops} hops from some served site")

    def _names(self, sites: Mask) -> str:
        return listed(list(map(repr, self._labels(sites))), 12)

    def _of_service(self) -> Iterator[str]:
        request, terms, labels = self.request, self.request.terms, self.request.network.labels
        worth, paid = int(request.worth_steps[self.served].sum()), self.relays & ~request.is_gateway
        if request.demands is not None:
            counted_ends = request.mask(
                request.demanded[self.graph.is_joinable | (not terms.skips)].ravel().tolist()
            )
            short = self._short_of_relays(self.relays) & counted_ends & (terms.coverage > 1)
            yield from (
                f"{own!r} talks to fewer than {terms.coverage} relays"
                for own in self._labels(short)
            )
        elif terms.budget is not None and not request.is_within_budget(paid):
            yield f"they cost {request.cost_of(paid)}, more than the budget of {terms.budget}"
        elif worth < request.needed_steps:
            total = request.worth_of(request.asked)
            yield f"they serve {request.worth_of(self.served)} of {total}, less than the share of {terms.share}"
        elif terms.skips and not terms.limited_by:
            better = served_by_better(request, worth, True)
            best = max(better, key=lambda own: request.worth_steps[own].sum(), default=self.served)
            yield from (
                f"{own!r} is skipped, though a plan that serves more has it"
                for own in self._labels(best & ~self.served & (request.worth_steps > 0))
            )
        elif not terms.limited_by:
            yield from (
                f"{labels[site]!r} is not served: {cause}" for site, cause in self.causes.items()
            )

    def _of_backbone(self, work: float) -> Iterator[str]:
        request, relays, leaders, paths = (
            self.request,
            self.relays,
            self._leaders,
            self.request.terms.connectivity,
        )
        if request.demands is not None or (
            not relays.any() and request.needs_no_relay(self.served)
        ):
            return
        if 1 < paths >= relays.sum():
            yield f"there are {counted(int(relays.sum()), 'relay')}, and more than {paths} are needed"
        parts = np.bincount(leaders[relays], minlength=len(relays))
        chief = leaders[request.roles.gateways[0]] if request.roles.gateways else parts.argmax()
        goal = "a gateway" if request.roles.gateways else "the other relays"
        for leader in np.flatnonzero(parts).tolist():
            if leader != chief:
                yield f"no relays join {self._names(leaders == leader)} to {goal}"
        if paths == 1:
            return
        cuts, is_all = small_cuts(self.graph, relays, work)
        if not is_all:
            self.notes.append(
                "there are too many sets of relays to try each; more may part the others"
            )
        for cut in cuts:
            yield f"the relays fall apart without {self._names(request.mask(cut))}"

    def audit(self, barred: Mask, work: float) -> Audit:
        request, terms, graph = self.request, self.request.terms, self.graph
        faults = [f"{own!r} cannot relay" for own in self._labels(barred)]
        faults += [
            f"{own!r} must relay"
            for own in self._labels(request.mask(request.force_relays) & ~self.relays)
        ]
        apart, padded = list(self._of_backbone(work)), graph.padded(self.relays)
        routes = RouteSurvey(
            graph, padded, self.served, math.inf if terms.max_hops or terms.max_stretch else work
        )
        faults += [*self._of_service(), *apart, *routes.faults]
        preventable = []
        if terms.survive and not apart:
            preventable = Outages(graph, padded, self.served, self.nearest.relay).preventable()
        causes = {request.network.labels[site]: self.causes[site] for site in sorted(self.causes)}
        report = self.report(causes, self.served, work, routes, preventable)
        report.faults = faults + [
            f"the loss of {own.name} parts {counted(own.pairs, 'pair')}, and other relays could lessen that"
            for own in report.failures
            if own.preventable
            and (terms.survives_relays if len(own.sites) == 1 else terms.survives_links)
        ]
        return report


def audit_of(request: Request, sites: Mask, work: float = AUDIT_WORK) -> Audit:
    """A relay that is not allowed is a fault, and is then taken to relay."""
    if (barred := sites & ~request.may_relay).any():
        roles, named = request.roles, np.flatnonzero(sites).tolist()
        candidates = (
            None if roles.candidates is None else tuple(sorted({*roles.candidates, *named}))
        )
        leaves = tuple(site for site in request.force_leaves if not sites[site])
        request = replace(request, force_leaves=leaves, roles=replace(roles, candidates=candidates))
    return _Judge(request, sites | request.is_gateway).audit(barred, work)
