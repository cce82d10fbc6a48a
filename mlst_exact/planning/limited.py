"""The question of `plan` under a budget or a share."""

from dataclasses import replace
from itertools import compress

import numpy as np

from mlst_exact.certify.worth import check_limited
from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Incumbent, without_spares
from mlst_exact.planning.clients import Clients
from mlst_exact.planning.question import PlanQuestion
from mlst_exact.planning.skipping import causes
from mlst_exact.problem.amounts import in_whole_steps
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError, Interrupted
from mlst_exact.problem.instance import Limit
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.scaling import TOO_WIDE, Scaling
from mlst_exact.problem.statement import Number
from mlst_exact.solving.job import Job
from mlst_exact.solving.question import Choice, Outcome
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish


def question_of(
    request: Request, settings: Settings, proof: PathLike | None = None, known: Mask | None = None
) -> PlanQuestion:
    kind = PlanQuestion
    if request.terms.limited_by:
        kind = ShareQuestion if request.terms.budget is None else BudgetQuestion
    return kind(request, settings, proof, known)


class _LimitedQuestion(PlanQuestion):
    _clients: Clients

    def _prepare(self) -> None:
        layout = self._layout
        self._all_talk = self.request.needs_no_relay(self.request.asked)
        part = layout.links.native.components(layout.allowed)
        if len(parts := set(part[layout.required].tolist())) > 1:
            apart = layout.names(layout.required & (part != max(parts)))
            self.obstacle = (
                f"no sites that may relay join {apart} to the other relays that are forced"
            )
        elif not self._all_talk:
            self._pose()

    def _joinable(self, allowed: Mask) -> Mask:
        """Those that can be in one backbone with what must relay."""
        part, required = self._layout.links.native.components(allowed), self._layout.required
        return (
            np.asarray(allowed & (part == part[required.argmax()])) if required.any() else allowed
        )

    def _served_by(self, relays: Mask) -> Mask:
        return self._layout.served_by(self._layout.ends & self._layout.covered_by(relays))

    def _merge(self, usable: Mask) -> tuple[Mask, Mask]:
        """Returns the sites that are served in any case, and the others that could be."""
        layout = self._layout
        certain = self._served_by(layout.required)
        open_sites = self._served_by(usable) & ~certain & (self.request.worth_steps > 0)
        self._clients = Clients(layout, usable, layout.ends_of(open_sites))
        return certain, open_sites

    def _choose(self, weights: list[int], limit: Limit, plans: list[Mask]) -> None:
        self.instance = instance = self._clients.instance(weights, limit, plans)
        vertices, offset = np.flatnonzero(self._clients.usable), self.scaling.ideal - sum(weights)
        self.choices = [Choice(instance, vertices, offset, self._layout.ends)]

    def _as_answer(self, choice: Choice, relays: Mask) -> Mask:
        return self._clients.answer_of(relays)

    def _checked_plan(self, outcome: Outcome | None) -> Plan:
        request, layout, vertices = self.request, self._layout, self._layout.required.copy()
        if outcome and (instance := self.instance):
            leanest = without_spares(Incumbent(instance.native), outcome.relays)
            # What a relay serves may be worth less than one step.
            answer = leanest if instance.admits(leanest) else outcome.relays
            vertices[self._clients.usable] = answer[: self._clients.sites]
        relays = vertices[: request.network.size] & ~request.is_gateway
        served = request.asked if self._all_talk else self._served_by(vertices)
        check_limited(request, relays, served)
        plan = self._plan(outcome, relays, served)
        reached = self._served_by(self._joinable(layout.allowed))
        left = (
            "the budget serves more elsewhere"
            if plan.bound is None
            else "the share is met without it"
        )
        plan.causes = dict.fromkeys(
            compress(request.network.labels, (reached & ~served).tolist()), left
        )
        plan.causes |= causes(layout, layout.ends_of(reached | served), vertices)
        return plan


class ShareQuestion(_LimitedQuestion):
    def _parts(self, allowed: Mask) -> tuple[Mask, Mask]:
        """The connected parts that could meet the share, and the one that could serve the most."""
        layout, steps = self._layout, self.request.worth_steps
        part = layout.links.native.components(allowed := self._joinable(allowed))
        if not allowed.any() or (layout.required & ~allowed).any():
            return allowed & False, allowed & False
        worths = layout.counts_around(part, layout.ends, steps)
        worths = worths + steps[self.request.is_gateway].sum()
        return allowed & (worths >= self.request.needed_steps)[part], part == worths.argmax()

    def _pose(self) -> None:
        layout, request, steps = self._layout, self.request, self.request.worth_steps
        if not (request.needed_steps or layout.required.any()):
            return
        usable, widest = self._parts(layout.allowed)
        if not usable.any():
            served = self._served_by(widest)
            most = 10**6 * int(steps[served].sum()) // int(steps.sum()) / 10**6
            self.obstacle = (
                f"no plan serves a share of {request.terms.share:.15g}: the most is {most:g}, "
                f"which is {request.worth_of(served)} of {request.worth_of(request.asked)}"
            )
            return

        def parts_within(sites: Mask) -> tuple[Mask, Mask]:
            return self._parts(layout.padded(sites, layout.hub >= 0))

        barred = self._price(lambda sites: bool(parts_within(sites)[0].any()))
        usable, widest = parts_within(~barred)
        certain, open_sites = self._merge(usable)
        spare = int(steps[certain | open_sites].sum()) - request.needed_steps
        limit = Limit(self._clients.sites, False, self._clients.by_client(steps.tolist()), spare)
        self._choose(self._clients.by_site(self.scaling.weights.tolist()), limit, [widest])


class BudgetQuestion(_LimitedQuestion):
    def _pose(self) -> None:
        layout, request, budget = self._layout, self.request, self.request.terms.budget or 0
        *costs, room = in_whole_steps([*(request.costs or [1] * layout.sites), budget])[0]
        room -= sum(costs[site] for site in request.force_relays)
        if room < 0:
            forced = request.cost_of(request.mask(request.force_relays))
            self.obstacle = (
                f"the relays that are forced cost {forced}, more than the budget of {budget}"
            )
            return
        if (start := self._joined(budget)) is None:
            return
        is_affordable = layout.padded(np.array([cost <= room for cost in costs]))
        usable = self._joinable(layout.allowed & (is_affordable | layout.required))
        if not usable.any():
            return
        certain, open_sites = self._merge(usable)
        marks = (certain | open_sites).tolist()
        worths = [own * is_within for own, is_within in zip(request.worths, marks, strict=True)]
        self.scaling = Scaling.ranking(worths, 1, certain)
        limit = Limit(self._clients.sites, True, self._clients.by_site(costs), room)
        self._choose(self._clients.by_client(self.scaling.weights.tolist()), limit, [start])

    def _joined(self, budget: Number) -> Mask | None:
        """Connected relays within the budget that hold all that must relay, if there are any. That is a
        plan which serves no one."""
        layout, request = self._layout, self.request
        if layout.links.native.components(layout.required).max() < 1:
            return layout.required
        bare = replace(
            request,
            terms=replace(request.terms, budget=None, unreachable="refuse"),
            roles=replace(request.roles, serve=()),
            given_worths=None,
        )
        settings = replace(self.settings, time_limit=self.budget.remaining, gap=0)
        job = Job(PlanQuestion(bare, settings))

        def stop_once_known() -> None:
            standing = None if settings.repeatable else job.standing()
            if standing and not standing[1] <= budget < standing[0] * (1 + 1e-9):
                job.budget.stop()

        try:
            plan = finish(job, stop_once_known)
        except Interrupted:
            raise Interrupted(None) from None
        relays = PlanBasis.of(plan).is_relay
        if request.is_within_budget(relays):
            return np.asarray(layout.padded(relays) | layout.required)
        if plan.status != Status.OPTIMAL and (plan.bound or 0) <= budget:
            raise InputError(
                f"it costs from {plan.bound} to {plan.cost} to join the relays that are forced, and the "
                f"search stopped before it knew whether {budget} is enough; allow more time or money"
            )
        self.obstacle = (
            f"it costs at least {plan.bound} to join the relays that are forced, "
            f"more than the budget of {budget}"
        )
        return None

    def figure(self, steps: int) -> Number:
        return self.scaling.value(steps)

    def _checked_plan(self, outcome: Outcome | None) -> Plan:
        plan, scaling = super()._checked_plan(outcome), self.scaling
        plan.worth_bound = plan.worth
        if not outcome:
            return plan
        # Rounding must be slight beside what is served, and not only beside what is lost.
        if outcome.is_proved and scaling.blur(outcome.bound) > 1e-9 * outcome.value:
            plan.status, plan.reason = Status.FEASIBLE, TOO_WIDE
        if plan.status != Status.OPTIMAL:
            plan.worth_bound = max(scaling.bound(outcome.bound), plan.worth or 0)
        return plan
