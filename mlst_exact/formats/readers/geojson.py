"""GeoJSON. Lines are links, joined by the ends that they name or else by where they end."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from mlst_exact.formats.tables.edges import chosen_ends
from mlst_exact.formats.tables.ends import ends_by_name
from mlst_exact.formats.tables.frames import columns_of, frame_of_records
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.json_document import expecting, json_document, top_level
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.arrays import component_leaders
from mlst_exact.problem.geography import Points, great_circle_km, is_length
from mlst_exact.problem.network import Network

# As shares of the network's extent: what rounding leaves of one place, and what may be a slip.
SAME_PLACE, NEAR_MISS = 1e-7, 1e-4


@dataclass
class _Shape:
    properties: dict[str, Any]
    points: Points


def _evidence(source: Source) -> Evidence:
    kinds = ("FeatureCollection", "Feature", "GeometryCollection", "MultiLineString", "Topology")
    return Evidence.SIGNED if top_level(source).get("type") in kinds else Evidence.NONE


def _geometries(item: Any, properties: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], Any]]:
    """Kind, properties and coordinates."""
    if item["type"] == "Feature":
        own = {"id": item["id"]} if "id" in item else {}
        geometry = item["geometry"] or {"type": "LineString", "coordinates": []}
        yield from _geometries(geometry, own | (item.get("properties") or {}))
    elif item["type"].endswith("Collection"):
        for part in item["features" if "features" in item else "geometries"]:
            yield from _geometries(part, properties)
    else:
        yield item["type"], properties, item["coordinates"]


class _Map:
    def __init__(self, source: Source, document: dict[str, Any]) -> None:
        self.source = source
        self.sites: list[_Shape] = []
        self.lines: list[list[_Shape]] = []  # the parts of each feature
        for kind, properties, coordinates in _geometries(document, {}):
            parts = coordinates if kind.startswith("Multi") else [coordinates]
            if kind.endswith("Point"):
                self.sites += [_Shape(properties, self._points([part])) for part in parts]
            elif kind.endswith("LineString"):
                self.lines.append(
                    [_Shape(properties, self._points(part)) for part in parts or [[]]]
                )
            else:
                source.note(f"features of the kind {kind} were left out")
        shapes = self.sites + [part for line in self.lines for part in line]
        if not shapes:
            raise source.no_graph("this GeoJSON file has neither lines nor points")
        everything = np.concatenate([shape.points for shape in shapes])
        self.extent = float(np.ptp(everything, axis=0).max()) if len(everything) else 0.0
        system = str(document.get("crs") or "4326")
        says_degrees = any(code in system for code in ("4326", "CRS84", "4258", "4269"))
        self.is_geographic = says_degrees and bool((np.abs(everything) <= 360).all())
        if says_degrees and not self.is_geographic:
            source.note("its coordinates are too large for degrees, so they were read as planar")

    def _points(self, coordinates: Any) -> Points:
        points = np.array([(place[0], place[1]) for place in coordinates], dtype=float)
        if not (np.abs(points) < 1e100).all():
            raise self.source.error("a coordinate is not a number")
        return points.reshape(-1, 2)

    def place(self, point: Points) -> dict[str, float]:
        return dict(
            zip(("lon", "lat") if self.is_geographic else "xy", point.tolist(), strict=True)
        )

    def length(self, points: Points) -> float:
        if self.is_geographic:
            return float(great_circle_km(points[:-1], points[1:]).sum())
        return float(np.hypot(*np.diff(points, axis=0).T).sum())

    def site_names(self, wanted: set[str]) -> list[str] | None:
        """By the property that tells the points apart and has the most of the wanted names."""
        columns = columns_of(
            frame_of_records(self.source, [site.properties for site in self.sites])
        )
        keys = [i for i in range(columns.width) if columns.is_key(i) and all(columns.text(i))]
        usual = {"name": 2, "id": 1}

        def merit(i: int) -> tuple[int, int]:
            return len(wanted.intersection(columns.text(i))), usual.get(columns.name(i).lower(), 0)

        keys = [i for i in keys if any(merit(i)) or not columns.is_numeric(i)]
        return columns.text(max(keys, key=merit)) if keys else None


def _by_names(drawn: _Map, pairs: list[tuple[str, str]]) -> Assembly:
    graph, labels = Assembly(drawn.source), {end for pair in pairs for end in pair}
    if "" in labels:
        raise drawn.source.error("a line does not name both of its ends")
    names = drawn.site_names(labels)
    if names and not labels.isdisjoint(names):
        for name, site in zip(names, drawn.sites, strict=True):
            graph.vertex(name, site.properties | drawn.place(site.points[0]))
    elif drawn.sites:
        drawn.source.note("its points were left out, as none has a name that a line ends at")
    stated: dict[str, list[Points]] = {}
    for pair, parts in zip(pairs, drawn.lines, strict=True):
        data = dict(parts[0].properties)
        if len(parts[0].points) and len(parts[-1].points):
            data.setdefault("length", sum(drawn.length(part.points) for part in parts))
            for end, point in zip(pair, (parts[0].points[0], parts[-1].points[-1]), strict=True):
                stated.setdefault(end, []).append(point)
        graph.link(*pair, data)
    graph.admit_unlisted()
    if all(
        np.ptp(points, axis=0).max() <= 10 * NEAR_MISS * drawn.extent for points in stated.values()
    ):
        for label, points in stated.items():
            graph.vertices[label] = drawn.place(points[0]) | graph.vertices[label]
    return graph


def _junctions(drawn: _Map, parts: list[_Shape]) -> tuple[Points, list[np.ndarray]]:
    """The points and the lines' ends, and for each point of each line the one that it lies on."""
    from scipy.spatial import KDTree

    places = np.concatenate(
        [site.points for site in drawn.sites] + [part.points[[0, -1]] for part in parts]
    )
    distinct, first_at = np.unique(places, axis=0, return_index=True)
    tree, tolerance = KDTree(distinct), SAME_PLACE * drawn.extent
    touching = tree.query_pairs(tolerance, output_type="ndarray").astype(np.int32)
    group = component_leaders(len(distinct), touching)
    earliest = np.full(len(distinct), len(places))
    np.minimum.at(earliest, group, first_at)
    near = tree.query_pairs(NEAR_MISS * drawn.extent, output_type="ndarray")
    near = near[
        (group[near[:, 0]] != group[near[:, 1]]) & (first_at[near].max(axis=1) >= len(drawn.sites))
    ]
    if len(near):
        x, y = distinct[near[0, 0]]
        drawn.source.note(
            f"line ends come close without meeting, as at {x:.9g} {y:.9g}, and were kept apart; "
            "snap them together if they are one place"
        )
    distances, nearest = tree.query(np.concatenate([part.points for part in parts]))
    lies_on = np.where(distances <= tolerance, earliest[group[nearest]], -1)
    return places, np.split(lies_on, np.cumsum([len(part.points) for part in parts])[:-1])


def _by_places(drawn: _Map) -> Assembly:
    graph, parts = Assembly(drawn.source), [part for line in drawn.lines for part in line]
    if any(len(part.points) < 2 for part in parts):
        raise drawn.source.error("a line has neither coordinates nor the names of its ends")
    names = drawn.site_names(set())
    if drawn.sites and not names:
        drawn.source.note("no property gives each point its own name, so they go by number, from 1")
    labels: dict[int, Hashable] = dict(enumerate(names or range(1, len(drawn.sites) + 1)))
    for label, site in zip(labels.values(), drawn.sites, strict=True):
        graph.vertex(label, site.properties | drawn.place(site.points[0]))
    if not parts:
        drawn.source.holds_sites("GeoJSON with points only")
        return graph
    places, junctions = _junctions(drawn, parts)
    for part, lies_on in zip(parts, junctions, strict=True):
        stops, whole = np.flatnonzero(lies_on >= 0).tolist(), drawn.length(part.points)
        for junction in lies_on[stops].tolist():
            if junction not in labels:
                labels[junction] = " ".join(f"{x:.12g}" for x in places[junction])
                graph.vertex(labels[junction], drawn.place(places[junction]))
        for start, stop in pairwise(stops):
            length = drawn.length(part.points[start : stop + 1])
            shared_out = {
                name: value * length / whole
                for name, value in part.properties.items()
                if len(stops) > 2 and whole and is_length(name) and isinstance(value, int | float)
            }
            data = {"length": length} | part.properties | shared_out
            if lies_on[start] != lies_on[stop] or len(stops) == 2:
                graph.link(labels[lies_on[start]], labels[lies_on[stop]], data)
    drawn.source.note(
        "lines were joined where they end or pass a point; crossings are no junctions"
    )
    return graph


def _read(source: Source) -> Network:
    with expecting(source, "GeoJSON features, each with a geometry"):
        if json_document(source)["type"] == "Topology":
            raise source.no_graph("this is TopoJSON, which is not read; save it as GeoJSON")
        drawn = _Map(source, json_document(source))
        columns = columns_of(frame_of_records(source, [line[0].properties for line in drawn.lines]))
        ends = chosen_ends(source, columns.names) if source.columns else ends_by_name(columns)
        if not ends:
            return _by_places(drawn).network()
        return _by_names(drawn, list(zip(*map(columns.text, ends), strict=True))).network()


EXAMPLE = """{"type": "MultiLineString", "coordinates":
  [[[6, 50], [7, 50]], [[6, 50], [7, 51]], [[7, 50], [7, 51]], [[7, 51], [8, 52]]]}
"""
FORMAT = Format(("geojson",), "GeoJSON", ("geojson",), _evidence, _read, EXAMPLE)
