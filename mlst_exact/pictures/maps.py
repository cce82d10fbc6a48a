"""A plan on a map."""

from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.pictures.plots import BACKBONE, LEAF, axes_or_new, draw_graph, draw_lines
from mlst_exact.problem.plan import Plan, PlanBasis, plan_figures, require_whole
from mlst_exact.problem.summary import printable

MOST_NAMED = 150
OTHER, FIXED, UNSERVED = "#b0b0b0", "#222222", "#cc0066"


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
    backbone, unserved = relays | request.is_gateway, basis.is_unserved
    inner, width = pairs[backbone[pairs].all(axis=1)], 0.3 + size**0.5 / 8
    draw_lines(ax, at, inner, color=BACKBONE, linewidth=width, label="relays that talk", zorder=1)
    existing, served = relays & request.mask(request.roles.existing), request.asked & ~unserved
    new = "new relay" if request.roles.existing else "relay"
    kinds = {
        "site" if request.is_plain else "served site": (served & ~backbone, size / 3, LEAF, "o"),
        "other site": (~request.asked & ~backbone, size / 6, OTHER, "o"),
        new: (relays & ~existing, size, BACKBONE, "s"),
        "existing relay": (existing, size, FIXED, "s"),
        "gateway": (request.is_gateway, 3 * max(size, 20), FIXED, "^"),
        "unserved": (unserved, max(size, 20), UNSERVED, "x"),
    }
    for layer, (name, (sites, area, colour, marker)) in enumerate(kinds.items(), 2):
        if sites.any() or name in ("site", new):
            label = f"{name} ({sites.sum()})"
            ax.scatter(
                *at[sites].T,
                s=area,
                color=colour,
                marker=marker,
                zorder=1.5 if name == "other site" else layer,
                label=label,
            )
    asked = [
        f"{name.replace('_', ' ')} {value if isinstance(value, str) else format(value, '.10g')}"
        for name, value in wishes.stated.items()
        if name
        in ("connectivity", "coverage", "max_hops", "max_stretch", "survive", "budget", "share")
    ]
    verdict = (
        "proved optimal" if plan.status == "optimal" else f"bound {plan_figures(plan)[1]:.10g}"
    )
    worth = (
        f"cost {plan.cost:.10g}"
        if request.given_costs or request.roles.existing
        else f"{plan.cost} relay{'s' * (plan.cost != 1)}"
    )
    worth += f", serving {plan.worth:.10g}" * bool(wishes.limited_by)
    limit = "".join(f"\n{name} {printable(text)}" for name, text in request.limit.items())
    title = f"{worth}, {verdict}" + f" ({', '.join(asked)})" * bool(asked) + limit
    ax.set_title(title, fontsize="medium", parse_math=False)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    return ax
