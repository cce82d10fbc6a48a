"""Answers one request, and can give the best plan so far at any moment."""

from contextlib import closing

import numpy as np

from mlst_exact.certify.plan import check_plan
from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.planning.backbone import BackboneSearch, backbone_problem
from mlst_exact.planning.feasibility import Feasibility
from mlst_exact.planning.wish_search import WishSearch
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.proving import NO_PROOF, ProofWriter, require_provable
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
        size, costs = request.network.size, request.costs
        self._scaling = Scaling.counting(size, 1) if costs is None else Scaling.of(costs, 1)
        self._search: BackboneSearch | WishSearch | None = None
        self._obstacle: str | None = None
        if request.needs_no_relay:
            return
        steps = self._scaling.weights
        instance = Instance.from_edges(
            request.talking.edges, steps, request.mask(request.force_leaves)
        )
        feasibility = Feasibility(request, instance)
        if feasibility.reason:
            self._obstacle = feasibility.reason
        elif request.wishes.asks_for_spares or request.limits_hops:
            tolerance = self._scaling.tolerance(steps)
            self._search = WishSearch(
                request, instance, feasibility.plans, settings, self.budget, tolerance
            )
        else:
            self._search = BackboneSearch(request, steps, settings, self.budget, proof)

    def run(self) -> None:
        if self._search:
            self.caveats += self._search.run()
        if self._proof is not None and self._obstacle:
            self.caveats.append(f"{NO_PROOF}: {self._obstacle}")
        elif self._proof is not None and not self._search:
            self.caveats += self._write_empty_proof(self._proof)

    def _write_empty_proof(self, path: PathLike) -> list[str]:
        """All sites talk, which the checker sees by itself."""
        statement = backbone_problem(self.request, self._scaling.weights)
        with closing(ProofWriter(statement, instance_of(statement)[1].weights, path)) as writer:
            return writer.write({})

    @property
    def can_be_left(self) -> bool:
        return self.has_answer and self._proof is None and not self.settings.repeatable

    @property
    def has_answer(self) -> bool:
        return not self._search or self._search.has_answer

    def _bound(self, steps: int) -> Number:
        """Rounding may have raised each cost by half a step."""
        scaling = self._scaling
        return scaling.value(max(steps - len(scaling.weights) * scaling.rounded, 0))

    def standing(self) -> tuple[Number, Number]:
        cost, bound = self._search.standing() if self._search else (0, 0)
        return self._scaling.value(cost), self._bound(bound)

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
        proved = bound is None or bound >= int(self._scaling.weights[relays].sum())
        return Plan(
            Status.OPTIMAL if proved else Status.FEASIBLE,
            {request.network.labels[site] for site in np.flatnonzero(relays).tolist()},
            cost,
            cost if proved else min(self._bound(bound or 0), cost),
            clock_seconds() - self.started,
            request,
            search.reason if search and not proved else None,
            stats,
        )
