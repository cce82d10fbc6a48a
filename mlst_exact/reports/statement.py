"""In words: what was asked, and what the answer rests on."""

from pathlib import PurePath

from mlst_exact.problem.plan import Plan
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.summary import counted, listed

CHECKED = "The relays were checked against the question by the checker, which runs no search."
AUDITED = "These relays were judged by the checker alone. It says nothing of whether others would cost less."
IN_FLOATS = {"scip": "SCIP", "highs": "HiGHS"}


def question_in_words(request: Request) -> list[str]:
    network, terms, roles = request.network, request.terms, request.roles

    def named(sites: tuple[int, ...]) -> str:
        return listed([network.labels[site] for site in sites], 8)

    whom = counted(int(request.asked.sum()), "site")
    if request.demands is not None:
        goal = f"Give {counted(len(request.demanded), 'demand')} a route at the least cost."
    elif terms.budget is not None:
        goal = f"Serve the most worth among {whom}, at a cost of at most {terms.budget}."
    elif terms.share is not None:
        goal = f"Serve {100 * terms.share:.10g}% of the worth of {whom} at the least cost."
    else:
        goal = f"Serve {'as many as can be of ' * terms.skips}{whom} at the least cost."
    limit = request.limit
    talk = next(
        (
            f"Sites talk within a {name} of {limit[name]}."
            for name in ("reach", "radius")
            if name in limit
        ),
        None,
    )
    costs = f"its {request.cost_attribute or 'given cost'}" if request.given_costs else "1"
    lines = {
        goal: True,
        talk or "Sites talk if a link joins them.": True,
        f"A served site is within {limit.get('access')} of its relay.": "access" in limit,
        f"{request.may_relay.sum()} of {network.size} sites may relay, and each costs {costs}.": True,
        f"A site is worth its {request.worth_attribute or 'given worth'}.": request.given_worths,
        f"Gateways: {named(roles.gateways)}.": roles.gateways,
        f"Existing, at no cost: {named(roles.existing)}.": roles.existing,
        f"Must relay: {named(request.force_relays)}.": request.force_relays,
        f"Cannot relay: {named(request.force_leaves)}.": request.force_leaves,
        f"The relays stay connected without any {terms.connectivity - 1}.": terms.connectivity > 1,
        f"Each served site hears {terms.coverage} relays.": terms.coverage > 1,
        f"A route has at most {terms.max_hops} hops.": terms.max_hops,
        f"A route is at most {terms.max_stretch} times the shortest.": terms.max_stretch,
        "Routes outlast any one failed relay, where any plan could.": terms.survives_relays,
        "Routes outlast any one cut link, where any plan could.": terms.survives_links,
        f"The network is from {PurePath(network.file_name or '').name}.": network.file_name,
    }
    return [line for line, holds in lines.items() if holds]


def claim_in_words(plan: Plan) -> str:
    if plan.worth_bound is not None:
        claim = (
            "serves more"
            if plan.status == Status.OPTIMAL
            else f"serves more than {plan.worth_bound}"
        )
    else:
        claim = "is cheaper" if plan.status == Status.OPTIMAL else f"costs less than {plan.bound}"
    solver = IN_FLOATS.get(plan.stats.get("bound_by", ""))
    basis = (
        f"{solver}, within its floating-point tolerances"
        if solver
        else "the solver's search, whose bounds allow for rounding"
    )
    stopped = (
        "" if plan.status == Status.OPTIMAL else " It stopped early, so a better plan may exist."
    )
    proof = (
        "A proof was written; mlst-exact verify says how much it shows."
        if "proof_bytes" in plan.stats
        else "No proof was written, so that cannot be checked without solving again."
    )
    return f"{CHECKED} That no plan {claim} rests on {basis}.{stopped} {proof}"
