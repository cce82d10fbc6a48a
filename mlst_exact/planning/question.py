"""The question of `plan`, as an instance; and its outcome as a Plan."""

from fractions import Fraction
from typing import Any

import numpy as np

from mlst_exact.certify.plan import check_plan
from mlst_exact.formats.text.source import PathLike
from mlst_exact.planning.cut_off import least_limit
from mlst_exact.planning.feasibility import Feasibility
from mlst_exact.portfolio.figures import CHECK_SECONDS_PER_SITE
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance, Wishes
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.prohibitive import Suffices, priced
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import Scaling, as_written
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.proving import require_provable
from mlst_exact.solving.question import Outcome, Question
from mlst_exact.solving.settings import Settings


def _required(instance: Instance, wishes: Wishes, allowed: Mask, forced: Mask) -> Mask:
    """The sites that some cheapest plan has, for a simple reason."""
    choices = instance.neighbour_counts(allowed)
    required = forced | (choices < wishes.coverage)
    if wishes.coverage >= wishes.connectivity:
        required |= instance.weights == 0  # any plan can take them in
    if wishes.connectivity == 1:
        required |= instance.native.blocks(allowed)[0]
    least = min(wishes.connectivity, wishes.coverage)
    need = np.where(required, wishes.connectivity, np.where(allowed, least, wishes.coverage))
    if wishes.connectivity == 1:
        need[allowed & (instance.degrees == instance.size - 1)] = 0  # it may be the only relay
    return np.asarray((required | (instance.neighbour_counts(choices == need) > 0)) & allowed)


class PlanQuestion(Question[Plan]):
    def __init__(self, request: Request, settings: Settings, proof: PathLike | None = None) -> None:
        super().__init__(settings, proof, None)
        self.request, self._forced = request, request.mask(request.force_relays)
        if proof is not None:
            if request.beyond_proofs:
                raise InputError(request.beyond_proofs)
            require_provable(Statement(request.network, weights=request.costs), settings, proof)
        self.statement = Statement(request.talking, forced_leaves=request.force_leaves)
        self.scaling, self._paid = Scaling.counting(request.network.size, 1), Fraction(0)
        if request.needs_no_relay:
            self._price(None)
            return
        links = Instance.from_edges(request.talking.edges, self.scaling.weights)
        asked = request.terms
        wishes = Wishes(
            asked.connectivity, asked.coverage, (asked.max_hops or 0) * request.limits_hops
        )
        feasible = Feasibility(request, links, wishes, ~request.mask(request.force_leaves))
        if feasible.reason:
            self.obstacle = feasible.reason + least_limit(request, links)
            return
        barred = self._price(lambda sites: not Feasibility(request, links, wishes, sites).reason)
        self.instance = plain = Instance(links.native, self.scaling.weights, barred)
        if not wishes.names:
            return
        if barred.sum() > len(request.force_leaves):
            feasible = Feasibility(request, links, wishes, ~barred)
        left = self.budget.remaining
        self.budget = self.budget.slice(
            max(left - CHECK_SECONDS_PER_SITE * links.size, left * 0.75)
        )
        allowed = np.logical_or.reduce(feasible.widest_plans)
        required = _required(plain, wishes, allowed, self._forced)
        self.instance = Instance(
            links.native,
            plain.weights * ~required,
            ~allowed,
            wishes,
            required,
            feasible.widest_plans,
        )

    def _price(self, suffices: Suffices | None) -> Mask:
        """Returns the sites that no cheapest plan has. A forced relay is paid for in any case."""
        request, barred = self.request, self.request.mask(self.request.force_leaves)
        if request.costs is None and not request.force_relays:
            return barred
        costs = list(request.costs or [1] * request.network.size)
        for site in request.force_relays:
            self._paid += as_written(costs[site])
            costs[site] *= 0
        pricing = priced(costs, 1, barred, suffices, self.proof is not None)
        self.scaling = pricing.scaling
        return pricing.barred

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
        relays = self._forced | (outcome.relays if outcome else False)
        check_plan(request, relays)
        cost = request.cost_of(relays)
        status, bound = Status.OPTIMAL, cost
        if outcome and not outcome.is_proved:
            least = scaling.least_loss(scaling.ideal - outcome.bound, scaling.ideal - outcome.value)
            status, bound = Status.FEASIBLE, min(scaling.number(self._paid + least, -1), cost)
        stats["trace"] = stats["trace"] or [[self.seconds, cost, bound]]
        labels = {request.network.labels[site] for site in np.flatnonzero(relays).tolist()}
        reason, width = (outcome.reason, None) if outcome else (None, request.width())
        return Plan(status, labels, cost, bound, self.seconds, request, reason, stats, _width=width)
