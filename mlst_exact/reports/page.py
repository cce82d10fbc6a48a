"""One HTML file that shows a plan or an audit. Leaflet, which it holds, draws the map."""

import json
import re
from html import escape
from importlib import metadata, resources
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from mlst_exact.certify.route_survey import preferring_few_hops
from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.audit import doubts_of
from mlst_exact.problem.drawing import (
    drawn_positions,
    in_one_piece,
    positions,
    shown_name,
    step_length,
)
from mlst_exact.problem.fibre import paths_of_hops
from mlst_exact.problem.geography import UNITS
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.summary import as_html, printable
from mlst_exact.reports import style
from mlst_exact.reports.handout import Handout
from mlst_exact.stored.atomic import writing_text

MOST_IN_NOTEBOOK = 20_000  # sites
MOST_LATITUDE = 85  # of the Mercator projection


def _own_file(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _leaflet(ending: str) -> str:
    path = metadata.distribution("XStatic-Leaflet").locate_file(
        f"xstatic/pkg/leaflet/data/leaflet.{ending}"
    )
    return re.sub(r"//# sourceMappingURL=.*", "", Path(str(path)).read_text("utf-8"))


def _places(handout: Handout) -> dict[str, Any]:
    """As north and east: in degrees on the Earth, and else in metres if the unit is known."""
    network = handout.request.network
    own = drawn_positions(network)
    if own and own.reference.is_on_earth:
        degrees = in_one_piece(own.reference.in_wgs_84(own.stated))
        if np.abs(degrees[:, 1]).max() < MOST_LATITUDE:
            return {"ground": "earth", "points": degrees[:, ::-1].round(7).tolist()}
    points, unit = positions(network), own and UNITS.get(own.reference.unit or "")
    points = points - points.min(axis=0)
    factor = step_length(own) * unit[1] if own and unit else 1000 / (points.max() or 1)
    return {
        "ground": "plane" if unit else None,
        "points": (points * factor)[:, ::-1].round(3).tolist(),
    }


def _towards(handout: Handout) -> Ints:
    """For each site, the next on its route to the gateways, or else to the busiest relay; or -1."""
    from scipy.sparse.csgraph import dijkstra

    graph, load = handout.survey.graph, handout.report.load
    if not load:
        return np.full(graph.sites, -1)
    busiest = max(load, key=lambda own: (load[own].routes or 0, load[own].sites))
    root = np.array(
        [graph.hub] if handout.request.roles.gateways else handout.sites_named([busiest])
    )
    matrix = graph.route_matrix(
        graph.padded(handout.backbone), preferring_few_hops(graph), root[:0]
    )
    before = dijkstra(matrix, indices=root[0], return_predecessors=True)[1]
    onward = before[np.where(handout.backbone, np.arange(graph.sites), graph.end_of)]
    return np.where((onward < 0) | (onward >= graph.sites), -1, onward)


def _unrounded(cell: Any) -> Any:
    """A script has only floats."""
    return str(cell) if type(cell) is int and abs(cell) > 2**53 else cell


def _data(handout: Handout) -> dict[str, Any]:
    request, network, onward = handout.request, handout.request.network, _towards(handout)
    steps = np.column_stack([np.arange(network.size), onward])[onward >= 0]
    hops = {*map(tuple, steps.tolist()), *(hop for way in handout.ways for hop in pairwise(way))}
    paths = paths_of_hops(request, np.array(sorted(hops), dtype=int).reshape(-1, 2))
    kinds = [
        {"name": name, "sites": np.flatnonzero(sites).tolist(), **mark._asdict()}
        for (name, sites), mark in zip(handout.kinds.items(), style.MARKS, strict=True)
    ]
    failures = [
        {"sites": handout.sites_named(own.sites), "cutOff": handout.sites_named(own.cut_off)}
        for own in handout.report.failures
    ]
    tables = {
        own.name: {
            "columns": list(own.columns),
            "rows": [list(map(_unrounded, row)) for row in own.rows()],
        }
        for own in handout.tables()
    }
    return _places(handout) | {
        "names": [shown_name(network, site) for site in range(network.size)],
        "kinds": kinds,
        "colours": {
            "link": "#bbbbbb",
            "last": style.LEAF,
            "backbone": style.BACKBONE,
            "route": style.ROUTE,
            "loss": style.CUT_OFF,
        },
        "links": network.simple_edges.tolist() if request.terms.radius is None else [],
        "backbone": handout.links.shapes,
        "lastHops": paths_of_hops(request, handout.last_hops),
        "onward": onward.tolist(),
        "passed": {f"{path[0]} {path[-1]}": path[1:-1] for path in paths if len(path) > 2},
        "routes": [
            way if route.relays is not None else way[:1]
            for way, route in zip(handout.ways, handout.report.routes, strict=True)
        ],
        "routesAre": "demands"
        if request.demands is not None
        else "to gateways"
        if request.roles.gateways
        else "pairs",
        "failures": failures,
        "hasFewerFailures": "failure" in doubts_of(handout.report),
        "tables": tables,
    }


def _items(lines: list[str]) -> str:
    return "".join(f"<li>{escape(printable(line))}</li>" for line in lines)


def page_of(handout: Handout, is_framed: bool = False) -> str:
    notes = [f"{own[0].upper()}{own[1:]}." for own in handout.report.notes]
    if not drawn_positions(handout.request.network):
        notes.append(
            "The sites have no positions, so the map places them by their distances in the network."
        )
    parts = {
        "verdict": escape(handout.verdict),
        "headline": escape(
            printable(
                "; ".join(
                    f"{name} {handout.summary[name]}"
                    for name in ("cost", "worth")
                    if name in handout.summary
                )
            )
        ),
        "question": _items(handout.question),
        "summary": as_html(handout.findings),
        "claim": escape(handout.claim),
        "notes": _items(notes),
        "mode": "framed" * is_framed,
        "styles": _leaflet("css") + _own_file("page.css"),
        "leaflet": _leaflet("js"),
        "script": _own_file("page.js"),
        # Without "<", no name can end the script.
        "data": json.dumps(_data(handout), separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], _own_file("page.html"))


def write_page(handout: Handout, path: PathLike) -> None:
    page = page_of(handout)
    with writing_text(path) as stream:
        stream.write(page)


def framed_page(plan: Plan) -> str:
    """For a notebook, which shows the summary above it."""
    handout = Handout.of(plan, "a page")
    if handout.request.network.size > MOST_IN_NOTEBOOK:
        return '<p>The map is too large for a notebook; <code>write_result(plan, "plan.html")</code> has it.</p>'
    page = escape(page_of(handout, is_framed=True))
    size = "width: 100%; height: 720px; border: 0"
    return (
        f'<iframe title="The plan" sandbox="allow-scripts" style="{size}" srcdoc="{page}"></iframe>'
    )
