"""A trade-off as a curve."""

from typing import Any

import numpy as np

from mlst_exact.pictures.plots import axes_or_new
from mlst_exact.problem.plan import PlanBasis, plan_figures
from mlst_exact.problem.summary import printable
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.reports.style import BACKBONE, LEAF


def plot_trade_off(curve: TradeOff, ax: Any = None) -> Any:
    """The worth that each budget serves, or else the cost, with the room that the bounds leave."""
    # A stored answer that there is no plan does not name all sites.
    known = min(curve, key=lambda plan: plan.cost is None)
    ax, request = axes_or_new(ax, (7.5, 5)), PlanBasis.of(known).request
    from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

    at = np.array(curve.values, dtype=float)
    found, bounds = np.array(list(map(plan_figures, curve)), dtype=float).T
    status = np.array([plan.status.value for plan in curve])
    ax.plot(at, found, color=LEAF, linewidth=1)
    for kind, label, fill in (
        ("optimal", "proved optimal", LEAF),
        ("feasible", "best found", "white"),
    ):
        if (own := status == kind).any():
            ax.scatter(at[own], found[own], color=fill, edgecolors=LEAF, label=label, zorder=3)
    if (status == "feasible").any():
        ax.plot(at, bounds, color=BACKBONE, linestyle="--", marker="_", linewidth=1, label="bound")
        ax.fill_between(at, found, bounds, color=BACKBONE, alpha=0.15, linewidth=0)
    if (own := status == "infeasible").any():
        at_foot = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(at[own], np.zeros(own.sum()), "kx", label="no plan", **at_foot)
    cost = (
        (request.cost_attribute or "cost")
        if request.given_costs
        else "new relays"
        if request.roles.existing
        else "relays"
    )
    worth = (request.worth_attribute or "worth") if request.given_worths else "sites"
    unit = {"budget": cost, "share": f"of {worth}"}.get(
        curve.term, request.measure and request.measure.unit
    )
    ax.set_xlabel(printable(curve.term + f" ({unit})" * bool(unit)), parse_math=False)
    has_budget = request.terms.budget is not None
    ax.set_ylabel(printable(f"{worth} served" if has_budget else cost), parse_math=False)
    ax.set_ylim(bottom=0)
    for axis, figures in ((ax.xaxis, at), (ax.yaxis, found)):
        axis.set_major_locator(
            MaxNLocator("auto", steps=[1, 2, 5, 10], integer=not (figures % 1 > 0).any())
        )
        axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    if curve.term == "share":
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    if has_budget and (total := request.worth_of(request.asked)):
        shares = ax.secondary_yaxis("right", functions=(lambda y: y / total, lambda y: y * total))
        shares.yaxis.set_major_formatter(PercentFormatter(1))
    fixed = {name: text for name, text in request.limit.items() if name != curve.term}
    fixed |= {
        name: x
        for name, x in request.terms.stated.items()
        if name == request.terms.limited_by != curve.term
    }
    title = "; ".join(f"{name} {text}" for name, text in fixed.items())
    ax.set_title(printable(title), fontsize="medium", parse_math=False, wrap=True)
    ax.grid(alpha=0.3)
    ax.legend(frameon=False)
    return ax
