"""Geometries as GeoJSON objects, WKT and WKB."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mlst_exact.problem.geography import Points

WKT = re.compile(
    r"\s*(?:SRID=([0-9]+)\s*;\s*)?(?:MULTI)?(POINT|LINESTRING)\s*(?:ZM?|M)?\s*(\(.*\)|EMPTY)\s*",
    re.IGNORECASE | re.DOTALL,
)
HEX_WKB = re.compile(r"(?:\\x)?(01[0-9a-f]{8}|00[0-9a-f]{8})(?:[0-9a-f]{2}){16,}", re.IGNORECASE)
WKB_KINDS = {1: "Point", 2: "LineString", 3: "Polygon", 6: "MultiPolygon"}
DEEPEST = 10


@dataclass
class Geometry:
    points: list[Points] = field(default_factory=list)  # each of one row
    lines: list[Points] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # the kinds of what is neither
    srid: str | None = None

    def add(self, kind: str, coordinates: Any) -> None:
        if kind not in ("Point", "LineString"):
            self.others.append(kind)
            return
        places = [coordinates] if kind == "Point" and len(coordinates) else coordinates
        points = np.array([(place[0], place[1]) for place in places], dtype=float).reshape(-1, 2)
        if not (np.abs(points) < 1e100).all():
            raise ValueError("a coordinate is not a number")
        if len(points):
            (self.points if kind == "Point" else self.lines).append(points)


def _simple_parts(item: Any) -> Iterator[tuple[str, Any]]:
    if item["type"] == "GeometryCollection":
        for part in item["geometries"]:
            yield from _simple_parts(part)
    elif item["type"] in ("MultiPoint", "MultiLineString"):
        yield from ((item["type"].removeprefix("Multi"), part) for part in item["coordinates"])
    else:
        yield item["type"], item["coordinates"]


def from_geojson(item: Any) -> Geometry:
    geometry = Geometry()
    for kind, coordinates in _simple_parts(item) if item else ():
        geometry.add(kind, coordinates)
    return geometry


def _read_wkb(data: bytes, at: int, geometry: Geometry, depth: int) -> int:
    """Returns where it ends. Both PostGIS's flags and ISO's thousands tell of a third axis."""
    order = "<" if data[at] else ">"
    (code,), at = struct.unpack_from(f"{order}I", data, at + 1), at + 5
    thousands, kind = divmod(code & 0xFFFF, 1000)
    axes = 2 + (code >> 31) + (code >> 30 & 1) + (thousands + 1) // 2
    if code >> 29 & 1:
        geometry.srid, at = str(struct.unpack_from(f"{order}I", data, at)[0]), at + 4
    count = 1
    if kind != 1:
        (count,), at = struct.unpack_from(f"{order}I", data, at), at + 4
    if kind in (1, 2):
        points = np.frombuffer(data, f"{order}f8", count * axes, at).reshape(-1, axes)
        if not np.isnan(points[:, :2]).all():  # as an empty point is written
            geometry.add(WKB_KINDS[kind], points[0] if kind == 1 else points.tolist())
        return int(at + points.nbytes)
    if kind not in (4, 5, 7) or depth > DEEPEST:
        geometry.others.append(WKB_KINDS.get(kind, "surface"))
        return len(data)
    for _ in range(count):
        at = _read_wkb(data, at, geometry, depth + 1) if at < len(data) else at
        if at >= len(data):
            break
    return at


def from_wkb(data: bytes | None) -> Geometry:
    geometry = Geometry()
    if data:
        _read_wkb(data, 0, geometry, 0)
    return geometry


def from_text(text: str) -> Geometry | None:
    """WKT, or WKB in hexadecimal digits. None if it is neither."""
    try:
        if HEX_WKB.fullmatch(text):
            geometry = from_wkb(bytes.fromhex(text.removeprefix("\\x")))
            return None if geometry.others else geometry
        if not (found := WKT.fullmatch(text)):
            return None
        geometry = Geometry(srid=found[1])
        for part in re.findall(r"\(([^()]*)\)", found[3]):
            places = [place.split() for place in part.split(",")]
            if found[2].upper() == "LINESTRING":
                geometry.add("LineString", places)
            for place in places if found[2].upper() == "POINT" else ():
                geometry.add("Point", place)
    except (ValueError, IndexError, struct.error):
        return None
    return geometry
