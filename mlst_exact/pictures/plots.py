"""Pictures of trees, runs, LP solutions and batches. Each takes `ax=None` and returns its axes."""

from collections.abc import Mapping
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mlst_exact.formats.objects import as_network
from mlst_exact.formats.text.source import PathLike
from mlst_exact.pictures.labels import name_sites
from mlst_exact.problem.arrays import Edges, Mask, Reals
from mlst_exact.problem.drawing import positions, shown_name
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.problem.runs import COUNTS, Runs
from mlst_exact.problem.summary import printable
from mlst_exact.reports.style import BACKBONE, LEAF, UNUSED
from mlst_exact.stored.atomic import check_writable, writing

if TYPE_CHECKING:
    from mlst_exact.solving.lp_bound import LpBound

MOST_LABELLED = 40


def _require_matplotlib() -> None:
    if not (find_spec("matplotlib") and find_spec("scipy")):
        raise InputError(
            "plots need matplotlib and SciPy: install the extra, as in pip install '.[plot]'"
        )


def _as_label(name: object) -> str:
    """A legend would read what stands between two dollar signs as a formula."""
    return printable(str(name)).replace("$", r"\$")


def axes_or_new(ax: Any, size: tuple[float, float]) -> Any:
    if ax is not None:
        return ax
    _require_matplotlib()
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def draw_lines(ax: Any, at: Reals, edges: Edges, **style: Any) -> None:
    from matplotlib.collections import LineCollection

    ax.add_collection(LineCollection(list(at[edges]), **style))


def draw_graph(
    ax: Any,
    network: Network,
    label: str | None,
    named: Mask | None = None,
    bold: Mask | None = None,
) -> tuple[Reals, float]:
    """Returns the positions, and a marker size that suits their number."""
    at = positions(network)
    draw_lines(ax, at, network.edges, color=UNUSED, linewidth=0.7, label=label, zorder=0)
    if named is None:
        named = np.full(network.size, network.size <= MOST_LABELLED)
    is_bold = named & (False if bold is None else bold)
    order = [*np.flatnonzero(is_bold).tolist(), *np.flatnonzero(named & ~is_bold).tolist()]
    name_sites(ax, [shown_name(network, own) for own in order], at[order], int(is_bold.sum()))
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.06)
    ax.set_axis_off()
    return at, float(np.clip(5000 / network.size, 1, 70))


def plot_tree(graph: Any, result: Result, ax: Any = None) -> Any:
    """The tree on its graph, with the backbone picked out. Uses the nodes' own coordinates."""
    if result.value is None:
        raise InputError(f"there is no tree to plot: {result.reason}")
    ax, network = axes_or_new(ax, (8, 6.5)), as_network(graph)
    own = [
        network.vertex(network.label_written_as(v), "the result")
        for v in TreeBasis.of(result).statement.network.labels
    ]
    at, size = draw_graph(ax, network, "unused edge")
    at, (_, tree, is_leaf, *_) = at[own], TreeBasis.of(result)
    inner, width = ~is_leaf[tree].any(axis=1), 0.3 + size**0.5 / 4
    draw_lines(ax, at, tree[~inner], color=LEAF, linewidth=width / 2, zorder=1)
    draw_lines(ax, at, tree[inner], color=BACKBONE, linewidth=width * 1.2, zorder=2)
    ax.scatter(
        *at[~is_leaf].T,
        s=size,
        color=BACKBONE,
        marker="s",
        zorder=3,
        label=f"backbone ({(~is_leaf).sum()})",
    )
    ax.scatter(*at[is_leaf].T, s=size, color=LEAF, zorder=3, label=f"leaves ({is_leaf.sum()})")
    verdict = "proved optimal" if result.status == "optimal" else f"bound {result.bound:.10g}"
    ax.set_title(f"{result.objective}: {result.value:.10g}, {verdict}")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    return ax


def plot_trace(results: Result | Mapping[str, Result], ax: Any = None) -> Any:
    """Best value (solid) and bound (dashed) over time, for one result or for several by name."""
    ax = axes_or_new(ax, (7, 4.2))
    for name, result in (
        {results.method: results} if isinstance(results, Result) else results
    ).items():
        if not result.stats.get("trace"):
            raise InputError(f"the result {name!r} has no trace")
        seconds, values, bounds = np.array(
            [*result.stats["trace"], [result.seconds, result.value, result.bound]]
        ).T
        [line] = ax.step(
            seconds, values, where="post", marker=".", label=f"{_as_label(name)}: best"
        )
        ax.step(
            seconds,
            bounds,
            where="post",
            linestyle="--",
            color=line.get_color(),
            label=f"{_as_label(name)}: bound",
        )
    ax.set(xscale="log", xlabel="seconds", ylabel="objective", title="Best value and bound")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.legend(fontsize="small")
    return ax


def plot_lp(graph: Any, bound: "LpBound", ax: Any = None) -> Any:
    """A fractional solution: colour for how far a vertex relays, width for how far an edge is used."""
    if not bound.solution:
        raise InputError("the bound has no solution: time ran out before its first LP")
    ax, network, solution = axes_or_new(ax, (8, 6)), as_network(graph), bound.solution
    at, size = draw_graph(ax, network, None)
    used: dict[tuple[int, ...], float] = {}
    for ends, value in solution.get("edge", solution.get("arc", {})).items():
        key = tuple(sorted(network.vertex(end, "the bound") for end in ends))
        used[key] = used.get(key, 0) + value
    draw_lines(
        ax,
        at,
        np.array(list(used), dtype=int).reshape(-1, 2),
        color="#444444",
        linewidth=[3 * max(x, 0) for x in used.values()],
        zorder=1,
    )
    relay = solution.get("relay") or {label: 1 - value for label, value in solution["leaf"].items()}
    shares = [relay[label] for label in network.labels]
    points = ax.scatter(
        *at.T, s=1.6 * size, c=shares, cmap="Oranges", vmin=0, vmax=1, edgecolors="black", zorder=3
    )
    ax.figure.colorbar(points, ax=ax, shrink=0.7, label="relay share (0 is a leaf)")
    ax.set_title(
        f"{bound.formulation}: LP bound {bound.value:.2f}"
        + ("\nline width is the edge's value" if used else "")
    )
    return ax


def _costs(runs: Runs, measure: str) -> Any:
    """Of each run, and infinite where it does not count."""
    frame = runs.frame
    if measure == "value":
        return (1 + runs.shortfall).fillna(np.inf)
    if measure not in frame and measure not in COUNTS:
        numbers = frame.select_dtypes("number").columns
        raise unknown_choice("measure", measure, numbers)
    given = frame[measure] if measure in frame else frame["value"] * np.nan
    # A run that was proved before its search began has no count, or one of 0. It ties with 1.
    is_count = measure.startswith("stats.") and (given.dropna() % 1 == 0).all()
    cost = given.astype(float).fillna(0).clip(lower=1 if is_count else 1e-6)
    return cost.where(frame["status"] == "optimal", np.inf)


def plot_profile(
    runs: Any, ax: Any = None, *, measure: str | None = None, by: str = "variant"
) -> Any:
    """A performance profile of a batch's DataFrame.

    `measure` names a column. With "value", a run counts by how near it comes to the best value;
    with any other, only if it has proved its optimum. The default is "seconds", or "value" if
    only heuristics ran. LP bounds are left out.
    """
    from mlst_exact.methods import METHODS

    frame = Runs(runs).frame
    if (is_bound := frame["method"].astype(str).str.startswith("lp:")).all():
        raise InputError("a profile compares methods, and these runs are all LP bounds")
    solves = Runs(frame[~is_bound])
    if measure is None:
        has_exact = any(name in METHODS and METHODS[name].exact for name in solves.frame["method"])
        measure = "seconds" if has_exact or solves.nodes.count() else "value"
    keyed = solves.frame.assign(cost=_costs(solves, measure), question=solves.question)
    table = keyed.groupby(["question", "seed", by])["cost"].min().unstack(by).fillna(np.inf)
    is_value = measure == "value"
    ratios = (100 * (table - 1) if is_value else table.div(table.min(axis=1), axis=0)).fillna(
        np.inf
    )
    start, ax = int(not is_value), axes_or_new(ax, (7, 4.2))
    widest = max(ratios.to_numpy()[np.isfinite(ratios.to_numpy())], default=1)
    widest = (1.1 * widest or 1) if is_value else 1.5 * widest
    for name, style in zip(ratios, cycle(["-", "--", "-.", ":"])):  # curves often coincide
        steps = np.unique([start, widest, *ratios[name][np.isfinite(ratios[name])]])
        shares = [(ratios[name] <= step).mean() for step in steps]
        ax.step(steps, shares, style, where="post", label=_as_label(name))
    ax.set(ylim=(0, 1.03), title="Performance profile")
    if is_value:
        ax.set(xlabel="value, in % off the best", ylabel="share of runs")
    else:
        ax.set(xscale="log", ylabel="share of runs proved")
        ax.set(xlabel=f"{_as_label(measure.removeprefix('stats.'))}, as a multiple of the best")
    ax.legend()
    return ax


def check_plot_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg"):
        raise InputError(f"cannot write {path}: a picture ends in .png or .svg")
    _require_matplotlib()
    check_writable(path)


def save_plot(path: PathLike, plot: Any, *arguments: Any) -> None:
    """Draws on a figure of its own, which needs no display."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6.5), layout="constrained")
    plot(*arguments, ax=figure.subplots())
    with writing(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=120)
