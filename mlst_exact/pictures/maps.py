"""A plan on a map."""

from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.pictures.plots import BACKBONE, LEAF, axes_or_new, draw_graph, draw_lines
from mlst_exact.problem.plan import Plan, PlanBasis, require_whole
from mlst_exact.problem.summary import printable

MOST_NAMED = 150


def plot_plan(plan: Plan, ax: Any = None) -> Any:
    """The relays among the sites, at their own positions if they have them.

    Grey lines are the links, or under a radius the pairs that talk. Relays that talk are joined.
    """
    require_whole(plan, "a map")
    ax, basis = axes_or_new(ax, (9, 7.5)), PlanBasis.of(plan)
    request, relays = basis.request, basis.is_relay
    network, wishes, pairs = request.network, request.terms, request.talking.simple_edges
    by_radius = wishes.radius is not None
    shown = replace(network, edges=pairs, edge_data={}) if by_radius else network
    named = np.ones(network.size, dtype=bool) if network.size <= MOST_NAMED else relays
    named = named & (named.sum() <= MOST_NAMED)
    at, size = draw_graph(ax, shown, "within the radius" if by_radius else "link", named, relays)
    inner, width = pairs[relays[pairs].all(axis=1)], 0.3 + size**0.5 / 8
    draw_lines(ax, at, inner, color=BACKBONE, linewidth=width, label="relays that talk", zorder=1)
    ax.scatter(*at[~relays].T, s=size / 3, color=LEAF, zorder=2, label=f"site ({(~relays).sum()})")
    ax.scatter(
        *at[relays].T, s=size, color=BACKBONE, marker="s", zorder=3, label=f"relay ({relays.sum()})"
    )
    asked = [
        f"{name.replace('_', ' ')} {value:.10g}"
        for name, value in vars(wishes).items()
        if name not in ("length", "reach", "radius") and value != getattr(type(wishes), name)
    ]
    verdict = "proved optimal" if plan.status == "optimal" else f"bound {plan.bound:.10g}"
    worth = (
        f"cost {plan.cost:.10g}" if request.costs else f"{plan.cost} relay{'s' * (plan.cost != 1)}"
    )
    limit = "".join(f"\n{name} {printable(text)}" for name, text in request.limit.items())
    title = f"{worth}, {verdict}" + f" ({', '.join(asked)})" * bool(asked) + limit
    ax.set_title(title, fontsize="medium", parse_math=False)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    return ax
