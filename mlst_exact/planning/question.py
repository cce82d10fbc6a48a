"""The question of `plan`, as an instance; and its outcome as a Plan."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from mlst_exact.certify.plan import check_plan
from mlst_exact.formats.text.source import PathLike
from mlst_exact.planning.choices import choices_of
from mlst_exact.planning.cut_off import least_limit
from mlst_exact.planning.feasibility import Feasibility
from mlst_exact.planning.layout import Layout
from mlst_exact.planning.skipping import MostServed, causes
from mlst_exact.portfolio.figures import CHECK_SECONDS_PER_SITE
from mlst_exact.problem.arrays import NO_EDGES, Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.fingerprint import fingerprint
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.prohibitive import Suffices, priced
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import Scaling, as_written
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.proving import require_provable
from mlst_exact.solving.question import Choice, Outcome, Question
from mlst_exact.solving.settings import Settings

MAY_SKIP = "; --unreachable skip serves as many sites as can be served"
NOT_MOST = "it was stopped before it had tried every largest set of sites that a plan can serve"


class PlanQuestion(Question[Plan]):
    def __init__(self, request: Request, settings: Settings, proof: PathLike | None = None) -> None:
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
        self._options, self._serves_most = [layout.ends], True
        if request.terms.skips:
            most = MostServed(layout, self.budget)
            self._options, self._serves_most = most.options or [layout.ends & False], most.is_proved
        self.service = None if request.is_plain else self._service()
        if request.needs_no_relay(layout.served_by(self._options[0])):
            self._price(None)
        else:
            self._pose()

    def _service(self) -> str:
        """Tells this question from others on the same graph."""
        layout, sites = self._layout, self.request.network.labels
        marked = (np.flatnonzero(own[:-1]).tolist() for own in (layout.ends, layout.required))
        names = [
            f"{role} {sites[site % len(sites)]}" for role, own in enumerate(marked) for site in own
        ]
        return fingerprint([self.request.identity[0], *names], NO_EDGES)

    def _feasible(self, allowed: Mask) -> Iterator[Feasibility]:
        return (Feasibility(self._layout, allowed, ends) for ends in self._options)

    def _pose(self) -> None:
        layout, request = self._layout, self.request
        first = next(self._feasible(layout.allowed))
        if first.reason:
            is_forced = request.terms.skips or first.reason.endswith("forced to")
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
            self.choices += choices_of(feasible, weights)
        self.instance = self.choices[0].instance
        if layout.wishes.names:
            left = self.budget.remaining
            self.budget = self.budget.slice(
                max(left - CHECK_SECONDS_PER_SITE * layout.sites, left * 0.75)
            )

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

    def answer(self, outcome: Outcome | None) -> Plan:
        request, scaling = self.request, self.scaling
        stats: dict[str, Any] = {"members": {}, "trace": [], **(outcome.stats if outcome else {})}
        if self.obstacle:
            return Plan(
                Status.INFEASIBLE, set(), None, None, self.seconds, request, self.obstacle, stats
            )
        vertices, ends = self._relays_and_ends(outcome)
        relays = vertices[: request.network.size] & ~request.is_gateway
        check_plan(request, relays, self._layout.served_by(ends))
        cost = request.cost_of(relays)
        status, bound = Status.OPTIMAL, cost
        if outcome and not outcome.is_proved:
            least = scaling.least_loss(scaling.ideal - outcome.bound, scaling.ideal - outcome.value)
            status, bound = Status.FEASIBLE, min(scaling.number(self._paid + least, -1), cost)
        reason, width = (outcome.reason, None) if outcome else (None, request.width())
        if not self._serves_most:
            status, bound, reason, stats["trace"] = Status.FEASIBLE, 0, NOT_MOST, []
        stats["trace"] = stats["trace"] or [[self.seconds, cost, bound]]
        labels = {request.network.labels[site] for site in np.flatnonzero(relays).tolist()}
        skipped = causes(self._layout, ends, vertices)
        return Plan(
            status,
            labels,
            cost,
            bound,
            self.seconds,
            request,
            reason,
            stats,
            _width=width,
            causes=skipped,
        )
