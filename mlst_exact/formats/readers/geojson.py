"""GeoJSON, and sequences of its features."""

from collections.abc import Iterator
from typing import Any

from mlst_exact.formats.geometry.drawing import Feature
from mlst_exact.formats.geometry.encodings import from_geojson
from mlst_exact.formats.tables.features import network_of_features
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.json_document import (
    expecting,
    json_document,
    looks_like_json,
    top_level,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import crs_text
from mlst_exact.problem.network import Network
from mlst_exact.problem.reference import WGS_84

CONTAINERS = ("FeatureCollection", "Feature", "GeometryCollection", "MultiLineString", "Topology")
GEOMETRIES = ("Point", "MultiPoint", "LineString", "Polygon", "MultiPolygon")


def _document(source: Source) -> Any:
    document = json_document(source)
    if isinstance(document, list):
        return {"type": "FeatureCollection", "features": document}
    return document


def _evidence(source: Source) -> Evidence:
    document = json_document(source) if looks_like_json(source) else None
    first = document[0] if isinstance(document, list) and document else document
    kind = first.get("type") if isinstance(first, dict) else None
    if first is document:
        is_geojson = kind in CONTAINERS or (
            kind in GEOMETRIES and "coordinates" in top_level(source)
        )
    else:
        is_geojson = kind == "Feature"
    return Evidence.SIGNED if is_geojson else Evidence.NONE


def _features(source: Source, item: Any) -> Iterator[Feature]:
    if item["type"] in ("FeatureCollection", "GeometryCollection"):
        for part in item["features" if "features" in item else "geometries"]:
            yield from _features(source, part)
        return
    is_feature = item["type"] == "Feature"
    for own in filter(None, [item["geometry"] if is_feature else item]):
        if own["type"] not in (*GEOMETRIES, "MultiLineString", "GeometryCollection"):
            raise source.error(f"GeoJSON has no type {str(own['type'])[:40]!r}")
    try:
        geometry = from_geojson(item["geometry"] if is_feature else item)
    except ValueError:
        raise source.error("a coordinate is not a number") from None
    named = {"id": item["id"]} if is_feature and "id" in item else {}
    yield Feature(named | (item.get("properties") or {}), geometry)


def _is_of_a_plan(feature: Feature) -> bool:
    """The lines that follow a plan's sites show its hops, routes and failures. They are no links."""
    known = feature.properties
    return (
        known.get("role") in ("link", "route", "failure") and known.get("relays_heard", 0) is None
    )


def _read(source: Source) -> Network:
    with expecting(source, "GeoJSON features, each with a geometry"):
        document = _document(source)
        if document["type"] == "Topology":
            raise source.no_graph("this is TopoJSON, which is not read; save it as GeoJSON")
        features = [own for own in _features(source, document) if not _is_of_a_plan(own)]
        network = network_of_features(source, features, crs_text(document.get("crs")) or WGS_84)
        network.declared.metric = "ATT" if document.get("metric") == "ATT" else None
        return network


EXAMPLE = """{"type": "MultiLineString", "coordinates":
  [[[6, 50], [7, 50]], [[6, 50], [7, 51]], [[7, 50], [7, 51]], [[7, 51], [8, 52]]]}
"""
FORMAT = Format(("geojson",), "GeoJSON", ("geojson",), _evidence, _read, EXAMPLE)
