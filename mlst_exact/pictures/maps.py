"""A plan on a map."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from mlst_exact.pictures.labels import families_for
from mlst_exact.pictures.plots import axes_or_new, draw_graph, draw_lines
from mlst_exact.problem.arrays import NO_EDGES, Edges, Reals
from mlst_exact.problem.audit import Audit
from mlst_exact.problem.drawing import drawn_positions, step_length
from mlst_exact.problem.fibre import paths_of_hops
from mlst_exact.problem.plan import Plan, plan_figures
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import counted, printable
from mlst_exact.reports.handout import Handout
from mlst_exact.reports.style import BACKBONE, LEAF, MARKS

MOST_NAMED = 150
IN_TITLE = ("connectivity", "coverage", "max_hops", "max_stretch", "survive", "budget", "share")


def _followed(request: Request, hops: Edges) -> Edges:
    """The links that these hops follow, each once."""
    links = [link for path in paths_of_hops(request, hops) for link in pairwise(path)]
    return np.unique(np.sort(np.array(links, dtype=int).reshape(-1, 2)), axis=0)


def _draw_scale(ax: Any, request: Request, at: Reals) -> None:
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

    if not (own := drawn_positions(request.network)):
        return
    about = np.ptp(at, axis=0).max() * step_length(own) / 5
    power = 10 ** math.floor(math.log10(about))
    length = max(factor * power for factor in (1, 2, 5) if factor * power <= about * 1.001)
    text = f"{length:,.10g} {own.reference.unit or 'units'}"
    ax.add_artist(
        AnchoredSizeBar(
            ax.transData, length / step_length(own), text, "lower left", pad=0, frameon=False
        )
    )


def _title(answer: Plan | Audit, handout: Handout) -> str:
    request, cost = handout.request, answer.cost or 0
    text = f"cost {cost:.10g}" if request.costs else counted(int(cost), "relay")
    text += f", serving {answer.worth:,.10g}" * bool(request.terms.limited_by)
    if isinstance(answer, Audit):
        text += (
            ", which holds" if answer.holds else f", with {counted(len(answer.faults), 'fault')}"
        )
    else:
        text += (
            ", proved optimal"
            if answer.status == "optimal"
            else f", bound {plan_figures(answer)[1]:,.10g}"
        )
    asked = [
        f"{name.replace('_', ' ')} {value if isinstance(value, str) else format(value, '.10g')}"
        for name, value in request.terms.stated.items()
        if name in IN_TITLE
    ]
    limit = "".join(f"\n{name} {printable(own)}" for name, own in request.limit.items())
    return text + f" ({', '.join(asked)})" * bool(asked) + limit


def plot_plan(plan: Plan | Audit, ax: Any = None) -> Any:
    """The relays of a plan or an audit among the sites, at their own positions if they have them.

    Relays that talk are joined, and so is each served site to its nearest relay. Under a reach those
    lines follow the links.
    """
    handout = Handout.of(plan, "a map")
    ax, request, backbone = axes_or_new(ax, (9, 7.5)), handout.request, handout.backbone
    network, by_radius = request.network, request.terms.radius is not None
    named = np.ones(network.size, dtype=bool) if network.size <= MOST_NAMED else backbone
    named = (
        named
        if named.sum() <= MOST_NAMED
        else request.is_gateway & (request.is_gateway.sum() <= MOST_NAMED)
    )
    shown = (
        replace(network, edges=NO_EDGES, edge_data={})
        if by_radius and drawn_positions(network)
        else network
    )
    at, size = draw_graph(ax, shown, None if by_radius else "link", named, backbone)
    width = 0.5 + size**0.5 / 6
    draw_lines(
        ax,
        at,
        _followed(request, handout.last_hops),
        color=LEAF,
        alpha=0.6,
        linewidth=width / 2,
        label="to the nearest relay",
        zorder=1,
    )
    draw_lines(
        ax,
        at,
        _followed(request, handout.hops),
        color=BACKBONE,
        linewidth=width,
        label="relays that talk",
        zorder=2.5,
    )
    relay_size = float(np.clip(2500 / max(backbone.sum(), 1), size, max(size, 25)))
    for layer, ((name, sites), mark) in enumerate(zip(handout.kinds.items(), MARKS, strict=True)):
        if sites.any() or name in ("site", "relay", "new relay"):
            area = max(relay_size, 20 * (name == "gateway")) if mark.is_relay else max(size, 8)
            style = {
                "color": mark.colour,
                "marker": mark.shape,
                "linewidths": {"+": width / 2, "x": 0.7}.get(mark.shape, 0),
            }
            ax.scatter(
                *at[sites].T,
                s=area * mark.size,
                zorder=0.5 + 1.5 * layer,
                label=f"{name} ({sites.sum()})",
                **style,
            )
    _draw_scale(ax, request, at)
    title = _title(plan, handout)
    ax.set_title(title, fontsize="medium", parse_math=False, family=families_for(title))
    legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    for handle in legend.legend_handles:
        handle.set_linewidth(1.2)
        if hasattr(handle, "set_sizes") and len(handle.get_sizes()):
            handle.set_sizes([30])
    return ax
