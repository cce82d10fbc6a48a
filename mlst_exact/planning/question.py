"""The question of `plan`, as an instance; and its outcome as a Plan."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from mlst_exact.certify.plan import check_plan
from mlst_exact.certify.routes import RouteChecks
from mlst_exact.formats.text.source import PathLike
from mlst_exact.planning.choices import choices_of
from mlst_exact.planning.cut_off import least_limit
from mlst_exact.planning.feasibility import UNROUTED, Feasibility
from mlst_exact.planning.layout import Layout
from mlst_exact.planning.route_needs import Frame, Routes
from mlst_exact.planning.skipping import MostServed, causes
from mlst_exact.portfolio.figures import CHECK_SECONDS_PER_PAIR, CHECK_SECONDS_PER_SITE
from mlst_exact.problem.arrays import NO_EDGES, Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.fingerprint import fingerprint
from mlst_exact.problem.plan import Plan, Views, plan_figures
from mlst_exact.problem.prohibitive import Suffices, priced
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import Scaling, as_written
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.problem.summary import listed
from mlst_exact.reports.handout import quick_findings
from mlst_exact.reports.page import framed_page
from mlst_exact.solving.proving import require_provable
from mlst_exact.solving.question import Choice, Outcome, Question
from mlst_exact.solving.settings import Settings

MAY_SKIP = "; --unreachable skip serves as many sites as can be served"
MAY_SURVIVE = "; --survive relays asks only for the spares that the network allows"
NO_SKIPPING = "these wishes rule out the most sites that could be served; name those to serve, instead of skipping"
NOT_MOST = "it was stopped before it had tried every largest set of sites that a plan can serve"


class PlanQuestion(Question[Plan]):
    def __init__(
        self,
        request: Request,
        settings: Settings,
        proof: PathLike | None = None,
        known: Mask | None = None,
    ) -> None:
        """The search starts from the `known` relays, if they are a plan."""
        super().__init__(settings, proof, None)
        self.request = request
        if proof is not None:
            if request.beyond_proofs:
                raise InputError(request.beyond_proofs)
            require_provable(Statement(request.network, weights=request.costs), settings, proof)
        barred = tuple(np.flatnonzero(~request.may_relay).tolist())
        self.statement = Statement(request.talking, forced_leaves=barred)
        self.scaling, self._paid = Scaling.counting(request.network.size, 1), Fraction(0)
        self._layout = layout = Layout(request)
        self.choices: list[Choice] = []
        self._prepare()
        if known is None:
            return
        for choice in self.choices:
            start = self._as_answer(choice, layout.padded(known) | layout.required)
            choice.start = start if start is not None and choice.instance.admits(start) else None

    def _as_answer(self, choice: Choice, relays: Mask) -> Mask | None:
        answer = relays[choice.vertices] | choice.instance.required
        return None if (answer & choice.instance.forced_leaves).any() else answer

    def _prepare(self) -> None:
        request, layout, proof = self.request, self._layout, self.proof
        self._routes = routes = Routes(layout) if request.has_routes else None
        self._options, self._serves_most = [layout.ends], True
        self._unrouted = request.demanded[~routes.is_joined] if routes else NO_EDGES
        if routes and request.demands is not None:
            joined = request.demanded[routes.is_joined]
            self._served = request.mask(joined.ravel().tolist())
            self._options = [layout.ends_of(self._served)]
        elif request.terms.skips:
            most = MostServed(layout, self.budget)
            self._options, self._serves_most = most.options or [layout.ends & False], most.is_proved
        self.service = None if request.is_plain or proof is None else self._service()
        self._checker = RouteChecks(request, routes.failures) if routes else None
        if len(self._unrouted) and not request.terms.skips:
            pairs = [f"{a!r} - {b!r}" for a, b in request.network.label_pairs(self._unrouted)]
            named = f"demand{'s' * (len(pairs) > 1)} {listed(pairs, 8)}"
            self.obstacle = f"no plan meets the {named}; --unreachable skip meets the others"
        elif self._needs_no_relay():
            self._price(None)
        else:
            self._pose()

    def _needs_no_relay(self) -> bool:
        layout, request, ends = self._layout, self.request, self._options[0]
        if request.demands is not None:
            return len(self._unrouted) == len(request.demanded)
        if not request.needs_no_relay(layout.served_by(ends)):
            return False
        if all(own.unrouted_pair(layout.required) is None for own in self._frames_serving(ends)):
            return True
        if request.terms.skips and (ends != layout.ends).any():
            raise InputError(NO_SKIPPING)
        return False

    def _frames_serving(self, ends: Mask) -> list[Frame]:
        """Of each backbone that could serve these, if a cut link could make one needed."""
        if not (self._routes and self.request.terms.survives_links and ends.sum() > 1):
            return []
        part = self._layout.links.native.components(self._layout.allowed)
        parts = np.flatnonzero(self._layout.counts_around(part, ends) == ends.sum())
        return [self._routes.frame(ends, part == own) for own in parts]

    def _losses(self, relays: Mask, ends: Mask) -> list[tuple[Hashable, ...]]:
        routes, labels = self._routes, self.request.network.labels
        if not (routes and self.request.terms.survive and self._layout.served_by(ends).any()):
            return []
        frame = routes.frame(ends, relays)
        return [tuple(labels[site] for site in own) for own in routes.losses(frame)]

    def _service(self) -> str:
        """Tells this question from others on the same graph."""
        layout, sites = self._layout, self.request.network.labels
        marked = (np.flatnonzero(own[:-1]).tolist() for own in (layout.ends, layout.required))
        names = [
            f"{role} {sites[site % len(sites)]}" for role, own in enumerate(marked) for site in own
        ]
        terms = self.request.terms
        names += [f"{sites[a]} {sites[b]}" for a, b in self.request.demands or ()]
        return fingerprint(
            [self.request.identity[0], terms.max_stretch, terms.survive, *names], NO_EDGES
        )

    def _feasible(self, allowed: Mask) -> Iterator[Feasibility]:
        return (Feasibility(self._layout, allowed, ends, self._routes) for ends in self._options)

    def _pose(self) -> None:
        layout, request = self._layout, self.request
        tried = self._feasible(layout.allowed)
        first = next(tried)
        if request.terms.skips and UNROUTED in (first.reason or ""):
            first = next((own for own in tried if not own.reason), first)
            if first.reason:
                raise InputError(NO_SKIPPING)
        if first.reason:
            first.reason += MAY_SURVIVE * (request.terms.connectivity > 1)
            is_forced = request.terms.skips or "forced to" in first.reason
            self.obstacle = (
                first.reason + MAY_SKIP * (not is_forced) + least_limit(request, layout.links)
            )
            return

        def suffices(sites: Mask) -> bool:
            return not all(
                own.reason for own in self._feasible(layout.padded(sites, layout.hub >= 0))
            )

        allowed = layout.padded(~self._price(suffices), layout.hub >= 0)
        is_known = len(self._options) == 1 and np.array_equal(allowed, layout.allowed)
        weights, seconds = layout.padded(self.scaling.weights), self.budget.remaining / 2
        for feasible in [first] if is_known else self._feasible(allowed):
            if self.choices and self.budget.remaining < seconds:
                self._serves_most = False
                break
            self.choices += choices_of(feasible, weights, self.proof is not None)
        self.instance = self.choices[0].instance
        if layout.wishes.names:
            terms, left = request.terms, self.budget.remaining
            check_seconds = CHECK_SECONDS_PER_SITE * layout.sites * (1 + request.has_routes)
            if request.has_routes and (terms.max_stretch or terms.reach is not None):
                pairs = layout.ends.sum() ** 2 * (1 + terms.survives_links)
                check_seconds += CHECK_SECONDS_PER_PAIR * pairs
            self.budget = self.budget.slice(max(left - check_seconds, left * 0.75))

    def _price(self, suffices: Suffices | None) -> Mask:
        """Returns the sites that no cheapest plan has. A forced relay is paid for in any case."""
        request, barred = self.request, ~self.request.may_relay
        if request.costs is None and not request.force_relays:
            return barred
        costs = list(request.costs or [1] * request.network.size)
        for site in request.force_relays:
            self._paid += as_written(costs[site])
            costs[site] *= 0
        pricing = priced(costs, 1, barred, suffices, self.proof is not None)
        self.scaling = pricing.scaling
        return pricing.barred

    def _relays_and_ends(self, outcome: Outcome | None) -> tuple[Mask, Mask]:
        """By vertex of the layout."""
        layout, relays = self._layout, self._layout.required.copy()
        if not outcome:
            return relays, self._options[0]
        choice = self.choices[outcome.choice]
        instance, chosen = choice.instance, outcome.relays | relays[choice.vertices]
        if not (self.request.is_plain or instance.wishes.names):
            # A site that costs nothing need not be used.
            ranks = np.where(layout.required[choice.vertices], -1, 1 / (1 + instance.weights))
            chosen = instance.native.peeled(chosen, ranks.astype(np.float32))
        relays[choice.vertices] = chosen
        return relays, choice.ends

    def figure(self, steps: int) -> Number:
        scaling, lost = self.scaling, self.scaling.ideal - steps
        if scaling.integral and not scaling.tiers:
            return self._paid.numerator + lost * scaling.unit.numerator
        return scaling.number(self._paid + scaling.loss(lost))

    def _cost_bound(self, outcome: Outcome | None, cost: Number) -> Number:
        if not outcome or outcome.is_proved:
            return cost
        scaling = self.scaling
        least = scaling.least_loss(scaling.ideal - outcome.bound, scaling.ideal - outcome.value)
        return min(scaling.number(self._paid + least, -1), cost)

    def _plan(self, outcome: Outcome | None, relays: Mask, served: Mask) -> Plan:
        """With the status and the bound of the search."""
        request, cost = self.request, self.request.cost_of(relays)
        return Plan(
            Status.FEASIBLE if outcome and not outcome.is_proved else Status.OPTIMAL,
            set(compress(request.network.labels, relays.tolist())),
            cost,
            None if request.terms.budget is not None else self._cost_bound(outcome, cost),
            self.seconds,
            request,
            outcome.reason if outcome else None,
            {"members": {}, "trace": [], **(outcome.stats if outcome else {})},
            _width=None if outcome or request.terms.limited_by else request.width(),
            worth=request.worth_of(served),
            _views=Views(quick_findings, framed_page),
        )

    def _checked_plan(self, outcome: Outcome | None) -> Plan:
        request, layout = self.request, self._layout
        vertices, ends = self._relays_and_ends(outcome)
        if request.given_worths and not layout.wishes.names:
            ends = ends | (
                layout.ends & layout.covered_by(vertices)
            )  # those that are worth nothing
        relays = vertices[: request.network.size] & ~request.is_gateway
        served = layout.served_by(ends) if request.demands is None else self._served
        check_plan(request, relays, served, self._checker)
        plan = self._plan(outcome, relays, served)
        if not self._serves_most:
            plan.status, plan.bound, plan.reason = Status.FEASIBLE, 0, NOT_MOST
            plan.stats["trace"] = []
        if request.demands is None:
            plan.causes = causes(layout, ends, vertices)
        else:
            unserved = compress(request.network.labels, request.asked & ~served)
            plan.causes = dict.fromkeys(unserved, "no plan meets any of its demands")
        plan.unrouted = request.network.label_pairs(self._unrouted)
        plan.losses = self._losses(vertices, ends)
        return plan

    def answer(self, outcome: Outcome | None) -> Plan:
        if self.obstacle:
            stats: dict[str, Any] = {"members": {}, "trace": []}
            return Plan(
                Status.INFEASIBLE,
                set(),
                None,
                None,
                self.seconds,
                self.request,
                self.obstacle,
                stats,
            )
        plan = self._checked_plan(outcome)
        plan.seconds = self.seconds
        plan.stats["trace"] = plan.stats["trace"] or [[plan.seconds, *plan_figures(plan)]]
        return plan
