"""Answers one request, and can give the best plan so far at any moment."""

from contextlib import closing
from fractions import Fraction

import numpy as np

from mlst_exact.certify.plan import check_plan
from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.planning.backbone import BackboneSearch, backbone_problem
from mlst_exact.planning.cut_off import least_limit
from mlst_exact.planning.feasibility import Feasibility
from mlst_exact.planning.wish_search import WishSearch
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.prohibitive import Suffices, priced
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import TOO_WIDE, Scaling, as_written
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.proving import ProofWriter, no_proof, require_provable
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.setup import instance_of


class PlanJob:
    def __init__(self, request: Request, settings: Settings, proof: PathLike | None = None) -> None:
        self.started = clock_seconds()
        self.budget = Budget(settings.time_limit)
        self.request, self.settings, self._proof = request, settings, proof
        self.caveats: list[str] = []
        if proof is not None:
            if request.beyond_proofs:
                raise InputError(request.beyond_proofs)
            require_provable(Statement(request.network, weights=request.costs), settings, proof)
        size = request.network.size
        self._scaling, self._paid = Scaling.counting(size, 1), Fraction(0)
        self._search: BackboneSearch | WishSearch | None = None
        self._obstacle: str | None = None
        if request.needs_no_relay:
            self._price(None)
            return
        self._links = Instance.from_edges(request.talking.edges, self._scaling.weights)
        feasibility = self._feasibility(request.mask(request.force_leaves))
        if feasibility.reason:
            self._obstacle = feasibility.reason + least_limit(request, self._links)
            return
        barred = self._price(lambda allowed: not self._feasibility(~allowed).reason)
        if barred.sum() > len(request.force_leaves):
            feasibility = self._feasibility(barred)
        instance = Instance(self._links.native, self._scaling.weights, barred)
        if request.wishes.asks_for_spares or request.limits_hops:
            self._search = WishSearch(
                request, instance, feasibility.plans, settings, self.budget, self._scaling.tolerance
            )
        else:
            self._search = BackboneSearch(request, instance, settings, self.budget, proof)

    def _feasibility(self, barred: Mask) -> Feasibility:
        return Feasibility(self.request, Instance(self._links.native, self._links.weights, barred))

    def _price(self, suffices: Suffices | None) -> Mask:
        """Returns the sites that no cheapest plan has. A forced relay is paid for in any case."""
        request, barred = self.request, self.request.mask(self.request.force_leaves)
        if request.costs is None:
            return barred
        costs = list(request.costs)
        for site in request.force_relays:
            self._paid += as_written(costs[site])
            costs[site] *= 0
        pricing = priced(costs, 1, barred, suffices, self._proof is not None)
        self._scaling = pricing.scaling
        return pricing.barred

    def run(self) -> None:
        if self._search:
            self.caveats += self._search.run()
        elif self._obstacle:
            self.caveats += no_proof(self._proof, self._obstacle)
        elif self._proof is not None:
            self.caveats += self._write_empty_proof(self._proof)

    def give_up(self, reason: str) -> None:
        self.caveats += (
            self._search.give_up(reason) if self._search else no_proof(self._proof, reason)
        )

    def _write_empty_proof(self, path: PathLike) -> list[str]:
        """All sites talk, which the checker sees by itself."""
        request = self.request
        statement = backbone_problem(
            request, self._scaling.weights, request.mask(request.force_leaves)
        )
        with closing(ProofWriter(statement, instance_of(statement)[1].weights, path)) as writer:
            return writer.write({}, 0, 0)

    @property
    def can_be_left(self) -> bool:
        return self.has_answer and self._proof is None and not self.settings.repeatable

    @property
    def has_answer(self) -> bool:
        return not self._search or self._search.has_answer

    def _bound(self, steps: int, known: int) -> Number:
        return self._scaling.number(self._paid + self._scaling.least_loss(steps, known), -1)

    def standing(self) -> tuple[Number, Number]:
        cost, bound = self._search.standing() if self._search else (0, 0)
        return self._scaling.number(self._paid + self._scaling.loss(cost)), self._bound(bound, cost)

    def authors(self) -> tuple[str, str] | None:
        return self._search.job.authors() if isinstance(self._search, BackboneSearch) else None

    def result(self) -> Plan:
        request, search = self.request, self._search
        if self._obstacle:
            seconds = clock_seconds() - self.started
            return Plan(Status.INFEASIBLE, set(), None, None, seconds, request, self._obstacle)
        relays, bound, stats = (
            search.answer() if search else (request.mask(request.force_relays), None, {})
        )
        check_plan(request, relays)
        cost = request.cost_of(relays)
        steps = int(self._scaling.weights[relays].sum())
        is_closed = bound is None or bound >= steps
        proved = is_closed and (bound is None or self._scaling.is_sharp(steps))
        reason = TOO_WIDE if is_closed else search.reason if search else None
        return Plan(
            Status.OPTIMAL if proved else Status.FEASIBLE,
            {request.network.labels[site] for site in np.flatnonzero(relays).tolist()},
            cost,
            cost if proved else min(self._bound(min(bound or 0, steps), steps), cost),
            clock_seconds() - self.started,
            request,
            None if proved else reason,
            stats,
            _width=request.width() if request.needs_no_relay else None,
        )
