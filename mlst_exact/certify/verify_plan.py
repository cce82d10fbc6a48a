"""Checks a Plan, which may come from a file, against the network that it claims to be for."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

from mlst_exact.certify.plan import check_no_plan, check_plan
from mlst_exact.certify.proof import check_proof
from mlst_exact.certify.proof_format import require
from mlst_exact.certify.routes import RouteChecks
from mlst_exact.certify.skipped import check_serves_most, most_without_relays
from mlst_exact.certify.talking import check_talking
from mlst_exact.certify.terms import plan_terms
from mlst_exact.certify.worth import check_beyond_limit, check_limited, spare_relays
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError, OtherGraphError, VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status, relative_gap
from mlst_exact.problem.roles import site_of
from mlst_exact.problem.statement import Number, Statement, WeightSource

Finding = tuple[str, bool]  # what was checked, and whether that shows the answer to be optimal


def _restated(network: Network, plan: Plan, cost: WeightSource) -> Request:
    claimed = PlanBasis.of(plan).request

    def named(sites: Iterable[int]) -> list[Hashable]:
        return [network.label_written_as(claimed.network.labels[site]) for site in sites]

    def by_label(given: list[Number | None] | None) -> Any:
        return None if given is None else dict(zip(named(range(len(given))), given, strict=True))

    forced = named(claimed.force_relays), named(claimed.force_leaves)
    demands = claimed.demands and [(a, b) for a, b in map(named, claimed.demands)]
    roles: dict[str, Any] = {"demands": demands} | {
        name: own and named(own) for name, own in vars(claimed.roles).items()
    }
    try:
        request = Request.of(network, claimed.terms, None, *forced, **roles)
        request = request.priced(by_label(claimed.given_costs), by_label(claimed.given_worths))
    except InputError as error:
        raise OtherGraphError(str(error)) from None
    _, size, pairs = identity = PlanBasis.of(plan).graph_identity
    if request.identity != identity:
        raise OtherGraphError(
            f"the plan is for another network, or for other lengths or positions: among its {size} "
            f"sites {pairs} pairs talk, and here they are not the same"
        )
    for source in (claimed.cost_attribute, cost):
        if source is not None and request.priced(source, None).costs != request.costs:
            raise VerificationError("the plan is for other costs")
    if (source := claimed.worth_attribute) and request.priced(
        None, source
    ).worths != request.worths:
        raise VerificationError("the plan is for other worths")
    return request


def _as_sites(network: Network, groups: Iterable[Iterable[Hashable]]) -> set[tuple[int, ...]]:
    return {
        tuple(sorted(network.index.get(network.label_written_as(own), -1) for own in group))
        for group in groups
    }


def _claims_most(plan: Plan) -> bool:
    """A plan that was stopped in its search for the most sites has no bound."""
    return plan.bound != 0 or plan.status == Status.OPTIMAL


def _served(request: Request, plan: Plan, routes: RouteChecks | None) -> Mask:
    """As the plan has it. That it may skip the others is derived anew."""
    network, basis = request.network, PlanBasis.of(plan)

    def marked(labels: Iterable[Hashable]) -> Mask:
        return request.mask(
            network.index[own]
            for own in map(network.label_written_as, labels)
            if own in network.index
        )

    served = request.asked & ~marked(basis.causes)
    count, named = int(served.sum()), basis.stored_served
    is_stated = named is None or (len(named) <= count and (marked(named) == served).all())
    require(
        is_stated and count + len(basis.causes) <= request.asked.sum(),
        "the plan's served and unserved sites are not those that need service",
    )
    if routes and request.demands is not None:
        skipped = request.demanded[~routes.is_joinable]
        require(
            request.terms.skips or not len(skipped), "the plan skips demands, which was not allowed"
        )
        is_right = (
            served == request.mask(request.demanded[routes.is_joinable].ravel().tolist())
        ).all()
        require(
            is_right and _as_sites(network, plan.unrouted) == set(map(tuple, skipped.tolist())),
            "the plan's unrouted demands are not those that no plan meets",
        )
    elif basis.causes and not request.terms.limited_by:
        require(request.terms.skips, "the plan skips sites, which was not allowed")
        check_serves_most(
            request, int(request.worth_steps[served].sum()), tries_subsets=_claims_most(plan)
        )
    return served


def _proved(
    request: Request,
    relays: Mask,
    served: Mask,
    plan: Plan,
    proof: str | os.PathLike[str],
    routes: RouteChecks | None,
) -> Finding:
    if obstacle := request.beyond_proofs:
        raise VerificationError(obstacle)
    costs = [int(cost) for cost in request.costs or [1] * request.network.size]
    cost = sum(costs[site] for site in relays.nonzero()[0].tolist())
    bound = sum(costs[site] for site in request.force_relays)
    for site in request.force_relays:
        costs[site] = 0
    barred = tuple((~request.may_relay).nonzero()[0].tolist())
    statement = Statement(request.talking, weights=list(costs), forced_leaves=barred)
    least_cost = check_proof(
        proof, statement, cost - bound, None if request.is_plain else request, routes
    )
    # A backbone is never empty, but a plan is when the sites that it serves all talk.
    count = int(served.sum())
    has_rival = 0 < count < request.asked.sum() and most_without_relays(request, count) >= count
    is_free = request.needs_no_relay(served) and not (
        routes and any(routes.lacks(relays & False, served))
    )
    bound += 0 if is_free or (has_rival and request.demands is None) else least_cost
    if bound >= cost:
        return "no plan is cheaper", True
    if plan.status == Status.OPTIMAL or bound < (plan.bound or 0):
        raise VerificationError(f"the plan claims the bound {plan.bound}; the proof has {bound}")
    return (
        f"no plan costs less than {bound}. The checked gap is {relative_gap(cost, bound):.2%}",
        False,
    )


def _check_bound(
    plan: Plan, name: str, actual: Number, bound: Number | None, other: Number | None
) -> None:
    require(other is None, f"the plan has a bound on something other than its {name}")
    if bound is None or not (bound <= actual if name == "cost" else bound >= actual):
        raise VerificationError(f"the plan, at a {name} of {actual}, beats the bound {bound}")
    if plan.status == Status.OPTIMAL and bound != actual:
        raise VerificationError(f"the status is optimal, but the bound {bound} is not {actual}")


def verify_plan(
    network: Network, plan: Plan, cost: WeightSource, proof: str | os.PathLike[str] | None
) -> Finding:
    try:
        request = _restated(network, plan, cost)
        sites = [site_of(network, network.label_written_as(v), "the plan") for v in plan.relays]
    except InputError as error:
        raise VerificationError(str(error)) from None
    terms = plan_terms(request, PlanBasis.of(plan).request, cost is not None)
    if proof is not None:
        check_talking(request)
    routes = RouteChecks(request) if request.has_routes else None
    if plan.status == Status.INFEASIBLE:
        if sites or {plan.cost, plan.bound, plan.worth, plan.worth_bound} != {None}:
            raise VerificationError("the status is infeasible, but there are relays or figures")
        if not request.terms.limited_by:
            check_no_plan(request, routes)
        elif not check_beyond_limit(request):
            return (
                f"The relays that are forced need others to join them ({terms}). "
                "That those cost more than the budget was not checked.",
                False,
            )
        return f"No plan meets these wishes ({terms}), so they are infeasible as claimed.", False
    relays = request.mask(sites)
    if relays.sum() < len(sites):
        raise VerificationError("the plan names one site in two ways")
    served = _served(request, plan, routes)
    if request.terms.limited_by:
        check_limited(request, relays, served)
    else:
        check_plan(request, relays, served, routes)
    losses = (
        routes.losses(relays | request.is_gateway, served)
        if routes and request.terms.survive
        else set()
    )
    require(
        _as_sites(network, plan.losses) == losses,
        "the plan's losses are not those that nothing prevents",
    )
    if (actual := request.cost_of(relays)) != plan.cost:
        raise VerificationError(f"the plan claims the cost {plan.cost}; its relays cost {actual}")
    if (worth := request.worth_of(served)) != plan.worth:
        raise VerificationError(f"the plan claims the worth {plan.worth}; it serves {worth}")
    if request.terms.budget is None:
        _check_bound(plan, "cost", actual, plan.bound, plan.worth_bound)
    else:
        _check_bound(plan, "worth", worth, plan.worth_bound, plan.bound)
        for site in spare_relays(request, relays | request.is_gateway):
            raise VerificationError(f"the plan fails: {network.labels[site]!r} could be dropped")
    checked = f"The relays meet the wishes ({terms}) and cost {actual}."
    if request.terms.limited_by or request.given_worths:
        checked += f" They serve a worth of {worth}."
    if (skipped := len(plan.causes)) and not request.terms.limited_by:
        least = "less worth" if request.given_worths and request.demands is None else "fewer"
        checked += (
            f" They skip {skipped} sites{f', and no plan skips {least}' * _claims_most(plan)}."
        )
    if proof is None:
        return f"{checked} Only the relays were checked, not the status or the bound.", False
    shown, is_optimal = _proved(request, relays, served, plan, proof, routes)
    return f"{checked} The proof holds: {shown}.", is_optimal
