"""Positions in a table: of its rows if it lists sites, or of its ends if it lists links."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mlst_exact.formats.geometry.drawing import ONE_END, Drawing, Feature
from mlst_exact.formats.geometry.encodings import Geometry, from_text
from mlst_exact.formats.tables.ends import Columns
from mlst_exact.formats.tables.features import network_of_features
from mlst_exact.formats.tables.names import OPPOSITES, VERTEX, is_measure
from mlst_exact.formats.tables.records import column_named, distinct_columns
from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_of_column
from mlst_exact.problem.angles import angle_of
from mlst_exact.problem.declared import crs_text
from mlst_exact.problem.geography import (
    GEOGRAPHIC,
    coordinate_names,
    names_like,
    pair_of_names,
    squashed,
)
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import NAME_THEM, axes_of, cell_of
from mlst_exact.problem.reference import WGS_84, fit_degrees


def _headless_names(columns: Columns) -> list[str]:
    """Two columns of numbers are x and y, after a name if there is one."""
    first = next((i for i in range(min(columns.width, 3)) if columns.has_fractions(i)), None)
    if first is None or first + 1 >= columns.width or not columns.is_numeric(first + 1):
        return []
    return [*["id", "name"][:first], "x", "y"]


def _geometries(data: dict[str, Sequence[Any]]) -> tuple[str, list[Geometry]] | None:
    """The first column of WKT or WKB."""
    for name, column in data.items():
        found = []
        for cell in column:
            is_geometry = isinstance(cell, str) or hasattr(cell, "wkt")
            geometry = Geometry() if cell is None else from_text(str(cell)) if is_geometry else None
            if geometry is None:
                break
            found.append(geometry)
        else:
            if any(own.points or own.lines for own in found):
                return name, found
    return None


def _crs_of_rows(texts: dict[str, list[str]]) -> str | None:
    """A column may state it. Several systems are then one that is not known."""
    stated = {text for name in names_like("srid|crs|epsg(code)?", texts) for text in texts[name]}
    return crs_text(" or ".join(sorted(stated - {""})))


def _place_rows(source: Source, network: Network, geometries: list[Geometry]) -> None:
    """The geometry beats other columns, unless only they say what their unit is."""
    drawing, data = Drawing(source, geometries, source.own_crs), network.vertex_data
    points = {site: own.points[0][0] for site, own in enumerate(geometries) if own.points}
    degrees = pair_of_names(data, GEOGRAPHIC)
    if degrees and drawing.declared.crs is None:
        if not fit_degrees(np.array(list(points.values()))):
            return
        drawing = Drawing(source, geometries, WGS_84)
    for axis, name in enumerate(drawing.axes):
        data[name] = {site: float(point[axis]) for site, point in points.items()}
    network.declared = drawing.declared


def _names_of_sites(
    source: Source, columns: Columns, names: list[str], placing: set[str]
) -> Sequence[Any]:
    keys = [
        i
        for i, name in enumerate(names)
        if name not in placing
        and not is_measure(name)
        and all(columns.text(i))
        and columns.is_key(i)
        if i == 0 or VERTEX.fullmatch(squashed(name)) or not columns.is_numeric(i)
    ]
    keys.sort(key=lambda i: not names[i])  # a column of row numbers has no name
    if not keys and len(names) > len(placing):
        source.note("no column gives each site its own name, so sites go by their rows, from 1")
    return as_written(columns.text(keys[0])) if keys else range(1, len(columns.text(0)) + 1)


def network_of_sites(source: Source, columns: Columns, decimal_comma: bool) -> Network:
    """Or of lines that name no ends."""
    names = columns.names or _headless_names(columns)
    if source.coordinates and not columns.names:
        names = [str(number) for number in range(1, columns.width + 1)]
    texts = distinct_columns(source, columns, {i: name for i, name in enumerate(names) if name})
    data: dict[str, Sequence[Any]] = {
        name: numbers_of_column(source, name, text, decimal_comma) for name, text in texts.items()
    }
    source.own_crs = source.own_crs or _crs_of_rows(texts)
    holder, geometries = _geometries(data) or ("", [])
    if any(own.lines for own in geometries):
        rows = (
            {name: data[name][at] for name in data if name != holder}
            for at in range(len(geometries))
        )
        return network_of_features(source, list(map(Feature, rows, geometries)), source.own_crs)
    network = Network(
        range(len(columns.text(0))),
        np.zeros((0, 2), dtype=np.int32),
        {name: {v: x for v, x in enumerate(own) if x is not None} for name, own in data.items()},
    )
    placing = {holder, *(coordinate_names(data) or ())[:2]} - {""}
    if source.coordinates:
        source.coordinates = _chosen(source, names)
        placing.update(map(cell_of, source.coordinates))
    if geometries:
        _place_rows(source, network, geometries)
    way_on = f"; if it does list links, {source.way_to_name_ends}"
    if not (axes := axes_of(network)) and not source.coordinates:
        shown = f" ({', '.join(names)[:80]})" if names else ""
        raise source.no_graph(
            f"this looks like a table of nodes{shown}, not of links: no two columns draw on the "
            f"same labels{way_on}. If it gives positions, {NAME_THEM}"
        )
    if squashed(next(reversed(columns.text(0)), "")) in ("total", "sum"):
        raise source.error("its last row is a total, not a site; delete it")
    source.holds_sites("a table of sites", way_on)
    if not columns.names and not source.coordinates:
        source.note("its two columns of decimals were read as x and y")
    network.declared.crs = network.declared.crs or source.own_crs
    network.labels = _names_of_sites(
        source, columns, names, placing | ({*(axes or ())[:2]} & {*names})
    )
    return network


def _chosen(source: Source, names: list[str]) -> tuple[str, ...]:
    """The caller's coordinates, with numbers replaced by names."""
    chosen = []
    for given in source.coordinates or ():
        if given.isdigit() and given not in names:
            if (at := column_named(source, given, names)) >= len(names):
                raise source.error(f"there is no column {given}")
            given = names[at]
        chosen.append(given)
    return tuple(chosen)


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
            return axes.are_degrees, [side[axis] for side in (first, second) for axis in axes[:2]]
    return None


def _place_by_columns(network: Network) -> None:
    if not (found := _from_coordinates(network.edge_data)):
        return
    columns = [[angle.degrees if (angle := angle_of(x)) else x for x in own] for own in found[1]]
    try:
        stated = np.array(columns, dtype=float).T.reshape(-1, 2)
    except (TypeError, ValueError):
        return
    ends, points = network.edges.ravel(), np.zeros((network.size, 2))
    points[ends] = stated
    if (
        np.isfinite(stated).all()
        and np.abs(points[ends] - stated).max() <= ONE_END * np.ptp(stated, axis=0).max()
    ):
        for axis, values in zip(("lon", "lat") if found[0] else ("x", "y"), points.T, strict=True):
            network.vertex_data[axis] = dict(enumerate(values.tolist()))


def place_ends(source: Source, network: Network) -> None:
    """Gives the vertices the positions that their links state, if all of these agree."""
    if not len(network.edges) or not network.edge_data:
        return
    _place_by_columns(network)
    network.declared.crs = source.own_crs
    _, geometries = _geometries(network.edge_data) or ("", [])
    if not any(own.lines for own in geometries):
        return
    drawing = Drawing(source, geometries, source.own_crs)
    if "lon" in network.vertex_data and drawing.declared.crs is None:
        if not fit_degrees(np.concatenate([line for own in geometries for line in own.lines])):
            return
        drawing = Drawing(source, geometries, WGS_84)
    stated: dict[int, list[Any]] = {}
    for ends, own in zip(network.edges.tolist(), geometries, strict=True):
        for end, point in zip(
            ends, own.lines and (own.lines[0][0], own.lines[-1][-1]), strict=False
        ):
            stated[end] = [point, *stated.get(end, ())]
    for vertex, place in drawing.agreed_ends(stated).items():
        for axis, value in place.items():
            network.vertex_data.setdefault(axis, {})[vertex] = value
    drawing.with_lengths(network.edge_data, drawing.lengths(geometries))
    network.declared = drawing.declared
