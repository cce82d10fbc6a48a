"""Checks relays against a budget or a share."""

import numpy as np

from mlst_exact.certify.plan import check_plan, small_cut, widest_sets
from mlst_exact.certify.proof_format import require
from mlst_exact.certify.service import backbone_links, relays_heard
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.request import Request

PLAN_EXISTS = "the plan says infeasible, but a plan exists"


def served_by(request: Request, relays: Mask) -> Mask:
    """The gateways are among the relays."""
    if not relays.any():
        return request.asked & request.needs_no_relay(request.asked)
    return request.asked & (relays | (relays_heard(request, relays) > 0))


def _meets_share(request: Request, served: Mask) -> bool:
    return int(request.worth_steps[served].sum()) >= request.needed_steps


def check_limited(request: Request, relays: Mask, served: Mask) -> None:
    check_plan(request, relays, served)
    require(
        (served == served_by(request, relays | request.is_gateway)).all(),
        "the plan's unserved sites are not those that its relays leave out",
    )
    require(_meets_share(request, served), "the plan fails: it serves less than the share")
    require(
        request.terms.budget is None or request.is_within_budget(relays),
        "the plan fails: it costs more than the budget",
    )


def spare_relays(request: Request, relays: Mask) -> list[int]:
    """Those that could be dropped at no loss of worth. The gateways are among the relays."""
    import networkx as nx

    pairs = request.accesses if request.terms.access is not None else request.talking.simple_edges
    if request.terms.access is None:
        pairs = np.concatenate([pairs, pairs[:, ::-1]])
    own = np.flatnonzero(relays)
    pairs = np.concatenate([pairs[relays[pairs[:, 1]]], np.column_stack([own, own])])
    is_alone = (np.bincount(pairs[:, 0], minlength=len(relays)) == 1) & (request.worth_steps > 0)
    is_alone &= len(own) > 1 or not request.needs_no_relay(request.asked)
    needed = {*pairs[is_alone[pairs[:, 0]], 1].tolist(), *request.force_relays}
    needed.update(nx.articulation_points(nx.Graph(backbone_links(request, relays).tolist())))
    return sorted(set(own.tolist()).difference(needed, request.roles.gateways))


def check_beyond_limit(request: Request) -> bool:
    """That no plan meets the budget or the share. False if only a search could show it."""
    fixed = request.mask(request.force_relays) | request.is_gateway
    nothing = fixed & False
    widest = [
        *widest_sets(request, lambda relays: bool((fixed & ~relays).any() or not relays.any()))
    ]
    if request.terms.budget is None:
        plans = widest if fixed.any() else [*widest, nothing]
        require(
            not any(_meets_share(request, served_by(request, own)) for own in plans), PLAN_EXISTS
        )
        return True
    require(fixed.any(), PLAN_EXISTS)
    if not widest or not request.is_within_budget(fixed):
        return True
    require(small_cut(request, fixed) is not None, PLAN_EXISTS)
    return False
