"""Plans for several values of one term, each from the last."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from mlst_exact.planning.limited import question_of
from mlst_exact.problem.errors import InputError, Interrupted
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.statement import Number
from mlst_exact.problem.trade_off import VARIED, TradeOff
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings

NO_PROOF = "a proof is for one plan; give one value"


def varied_among(arguments: dict[str, Any]) -> tuple[str, list[Any]]:
    """The term that has a list, and its values."""
    names = [
        name
        for name in VARIED
        if isinstance(arguments.get(name), Iterable) and not isinstance(arguments[name], str)
    ]
    if len(names) != 1:
        raise InputError(
            f"a trade-off takes several values for one of {', '.join(VARIED)}"
            + f", and not for {' and '.join(names)}" * bool(names)
        )
    if not (values := list(arguments[names[0]])) or any(own is None for own in values):
        raise InputError(f"the list for {names[0]} lacks a value")
    return names[0], values


def _share_bounds(plans: list[Plan]) -> None:
    """No plan does better than the bound of a question that is easier to meet."""
    for easier, plan in pairwise(reversed(plans)):
        if plan.status != Status.FEASIBLE:
            continue
        if plan.worth_bound is not None and easier.worth_bound is not None:
            plan.worth_bound = max(min(plan.worth_bound, easier.worth_bound), plan.worth or 0)
        if plan.bound is not None and easier.bound is not None:
            plan.bound = min(max(plan.bound, easier.bound), plan.cost or 0)
        if plan.gap == 0 and not plan.reason:
            plan.status = Status.OPTIMAL


def sweep(
    request: Request,
    name: str,
    values: list[Number],
    settings: Settings,
    solve: Callable[[Job[Plan]], Plan],
) -> TradeOff:
    """It starts with the value that is hardest to meet, so that each plan holds for the next."""
    checked = {getattr(request.under(**{name: own}).terms, name) for own in values}
    order, plans = sorted(checked, reverse=name == "share"), list[Plan]()

    def so_far() -> TradeOff:
        if request.terms.limited_by:
            _share_bounds(plans)
        step = -1 if name == "share" else 1
        return TradeOff(name, order[: len(plans)][::step], plans[::step])

    try:
        for value in order:
            request = request.under(**{name: value})
            known = PlanBasis.of(plans[-1]).is_relay if plans else None
            plans.append(solve(Job(question_of(request, settings, known=known))))
    except KeyboardInterrupt as interrupt:
        plans += filter(None, [getattr(interrupt, "result", None)])
        raise Interrupted(so_far() if plans else None) from None
    return so_far()
