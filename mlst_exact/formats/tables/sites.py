"""Positions in a table: of its rows if it lists sites, or of its ends if it lists links."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from mlst_exact.formats.tables.ends import Columns
from mlst_exact.formats.tables.names import OPPOSITES, VERTEX, is_measure
from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.geography import coordinate_names, squashed
from mlst_exact.problem.network import Network

NUMBER = r"([-+]?[0-9]{1,20}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?)"
POINT = re.compile(rf"(SRID=4326;)?POINT ?Z? ?\( *{NUMBER} +{NUMBER}", re.IGNORECASE)
LINE = re.compile(
    rf"(SRID=4326;)?LINESTRING ?Z? ?\( *{NUMBER} +{NUMBER}.*, *{NUMBER} +{NUMBER}[^,]*\)",
    re.IGNORECASE,
)
SAME_PLACE = 1e-3  # of the network's extent


def _headless_names(columns: Columns) -> list[str]:
    """Two columns of numbers are x and y, after a name if there is one."""
    first = next((i for i in range(min(columns.width, 3)) if columns.has_fractions(i)), None)
    if first is None or first + 1 >= columns.width or not columns.is_numeric(first + 1):
        return []
    return [*["id", "name"][:first], "x", "y"]


def network_of_sites(source: Source, columns: Columns, decimal_comma: bool) -> Network:
    names = columns.names or _headless_names(columns)
    data = {
        name: numbers_where_possible(columns.text(i), decimal_comma)
        for i, name in enumerate(names)
        if name
    }
    for texts in list(data.values()):
        points = [POINT.match(str(text)) for text in texts[:1]]
        if all(points) and all(points := [POINT.match(str(text)) for text in texts]):
            found = [point for point in points if point]
            for group, axis in enumerate(("lon", "lat") if found[0][1] else ("x", "y"), 2):
                data.setdefault(axis, [float(point[group]) for point in found])
    way_on = f"; if it does list links, {source.way_to_name_ends}"
    axes = coordinate_names(data)
    if not axes:
        shown = f" ({', '.join(names)[:80]})" if names else ""
        raise source.no_graph(
            f"this looks like a table of nodes{shown}, not of links: "
            f"no two columns draw on the same labels{way_on}"
        )
    if squashed(next(reversed(columns.text(0)), "")) in ("total", "sum"):
        raise source.error("its last row is a total, not a site; delete it")
    source.holds_sites("a table of sites", way_on)
    if not columns.names:
        source.note("its two columns of decimals were read as x and y")
    keys = [
        i
        for i, name in enumerate(names)
        if name not in axes and not is_measure(name) and all(columns.text(i)) and columns.is_key(i)
        if i == 0 or VERTEX.fullmatch(squashed(name)) or not columns.is_numeric(i)
    ]
    keys.sort(key=lambda i: not names[i])  # a column of row numbers has no name
    size = len(columns.text(0))
    if not keys and len(names) > 2:
        source.note("no column gives each site its own name, so sites go by their rows, from 1")
    return Network(
        as_written(columns.text(keys[0])) if keys else range(1, size + 1),
        np.zeros((0, 2), dtype=np.int32),
        {
            name: {v: x for v, x in enumerate(values) if x is not None}
            for name, values in data.items()
        },
    )


def _from_geometry(column: Sequence[Any]) -> tuple[bool, list[list[Any]]] | None:
    lines = []
    for text in column:
        if not (line := LINE.match(text) if isinstance(text, str) else None):
            return None
        lines.append(line)
    return bool(lines[0][1]), [[line[group] for line in lines] for group in range(2, 6)]


def _from_coordinates(data: dict[str, Sequence[Any]]) -> tuple[bool, list[Sequence[Any]]] | None:
    """Columns such as from_lon, from_lat, to_lon and to_lat."""
    plain = {squashed(name): column for name, column in data.items()}
    for words in OPPOSITES:
        first, second = (
            {
                name.removeprefix(word)
                if name.startswith(word)
                else name.removesuffix(word): column
                for name, column in plain.items()
                if name.startswith(word) or name.endswith(word)
            }
            for word in words
        )
        if axes := coordinate_names(name for name in first if name in second):
            return axes[2], [side[axis] for side in (first, second) for axis in axes[:2]]
    return None


def place_ends(network: Network) -> None:
    """Gives the vertices the positions that their links state, if all of these agree."""
    if not len(network.edges) or not network.edge_data:
        return
    geometries = filter(None, map(_from_geometry, network.edge_data.values()))
    found = _from_coordinates(network.edge_data) or next(geometries, None)
    if not found:
        return
    try:
        stated = np.array(found[1], dtype=float).T.reshape(-1, 2)
    except (TypeError, ValueError):
        return
    ends, points = network.edges.ravel(), np.zeros((network.size, 2))
    points[ends] = stated
    if (
        np.isfinite(stated).all()
        and np.abs(points[ends] - stated).max() <= SAME_PLACE * np.ptp(stated, axis=0).max()
    ):
        for axis, values in zip(("lon", "lat") if found[0] else ("x", "y"), points.T, strict=True):
            network.vertex_data[axis] = dict(enumerate(values.tolist()))
