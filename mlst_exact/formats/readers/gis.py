"""GeoPackage, shapefiles, KML and FlatGeobuf, through pyogrio."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from mlst_exact.formats.geometry.drawing import Feature
from mlst_exact.formats.geometry.encodings import from_wkb
from mlst_exact.formats.tables.features import network_of_features
from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.unpacking import load_bytes
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.formats.text.xml_document import root_name, xml_root
from mlst_exact.problem.network import Network
from mlst_exact.problem.reference import transformed

SIGNATURES = {
    rb"(?s)SQLite format 3\0.{52}GP(KG|1[01])": "a GeoPackage",
    rb"\0\0\x27\x0a": "a shapefile",
    rb"fgb\x03fgb": "FlatGeobuf",
}
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# What GDAL adds to every feature of KML.
OF_KML = (
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
)


@dataclass
class _Layer:
    name: str
    crs: str | None
    features: list[Feature]

    @property
    def has_links(self) -> bool:
        if any(own.geometry.points or own.geometry.lines for own in self.features):
            return any(own.geometry.lines for own in self.features)
        names = list(self.features[0].properties) if self.features else []
        return any(ends.is_plain for ends in named_ends(names))

    @property
    def has_sites(self) -> bool:
        return any(own.geometry.points for own in self.features)


def _binary_kind(data: bytes) -> str | None:
    return next((kind for mark, kind in SIGNATURES.items() if re.match(mark, data[:100])), None)


def _evidence(source: Source) -> Evidence:
    is_gis = _binary_kind(source.data) or (
        not source.data.startswith(b"PK") and root_name(source) == "kml"
    )
    return Evidence.SIGNED if is_gis else Evidence.NONE


def _pyogrio(source: Source, kind: str) -> Any:
    if not find_spec("pyogrio"):
        raise source.error(
            f"this is {kind}, which needs pyogrio: install the extra gis, as in "
            "pip install 'mlst-exact[gis]', or save it as GeoJSON"
        )
    import pyogrio.raw

    return pyogrio


def _values(column: Any, source_is_text: bool) -> list[Any]:
    values = (column.astype(str) if column.dtype.kind == "M" else column).tolist()
    values = [x.tolist() if isinstance(x, np.ndarray) else None if x != x else x for x in values]
    if (
        source_is_text
        and column.dtype.kind == "O"
        and all(isinstance(x, str | None) for x in values)
    ):
        numbers = numbers_where_possible([x or "" for x in values])
        if all(
            str(number) == text or isinstance(number, float | None)
            for number, text in zip(numbers, values, strict=True)
        ):
            return numbers
    return list(values)


def _layers(source: Source, data: bytes, kind: str) -> list[_Layer]:
    """GDAL gets only bytes whose kind is known, and so opens no other file or address."""
    pyogrio, layers = _pyogrio(source, kind), []
    with source.library_errors(f"as {kind}"), warnings.catch_warnings(action="ignore"):
        for number, (name, _) in enumerate(pyogrio.list_layers(data)):
            encoding = source.encoding if kind == "a shapefile" else None
            about, _, shapes, fields = pyogrio.raw.read(data, number, encoding=encoding)
            columns = {
                str(field): _values(column, kind == "KML" and field != "Name")
                for field, column in zip(about["fields"], fields, strict=True)
                if not (kind == "KML" and field in OF_KML and column.dtype.kind != "O")
            }
            columns = {
                field: own for field, own in columns.items() if any(x is not None for x in own)
            }
            count = (
                len(fields[0])
                if shapes is None and len(fields)
                else len(shapes if shapes is not None else ())
            )
            source.check_cells(count * len(columns))
            features = [
                Feature(
                    {field: own[at] for field, own in columns.items() if own[at] is not None},
                    from_wkb(None if shapes is None else shapes[at]),
                )
                for at in range(count)
            ]
            is_undefined = "undefined" in str(about["crs"]).lower()[:60]
            layers.append(_Layer(str(name), None if is_undefined else about["crs"], features))
    return layers


def _chosen(source: Source, layers: list[_Layer]) -> list[_Layer]:
    """One layer of links, with all of sites; or else one of sites."""
    links = [layer for layer in layers if layer.has_links]
    sites = [layer for layer in layers if layer.has_sites and not layer.has_links]
    among = links or sites
    if not among:
        return layers
    chosen = source.one_of(among, f"layers ({', '.join(layer.name for layer in among)})")
    if links and len(sites) > 1:
        source.note(f"the layers {', '.join(layer.name for layer in sites)} were all read as sites")
    return [*sites, chosen] if links else [chosen]


def _network(source: Source, layers: list[_Layer]) -> Network:
    crs = next((layer.crs for layer in reversed(layers) if layer.crs), None)
    for layer in layers:
        if crs and layer.crs and layer.crs != crs and not source.crs:
            source.note(
                f"the layer {layer.name} was brought into the reference system of the lines"
            )
            parts = [
                part for own in layer.features for part in own.geometry.points + own.geometry.lines
            ]
            moved = transformed(np.concatenate(parts), layer.crs, crs)
            for part, after in zip(parts, np.cumsum([len(part) for part in parts]), strict=True):
                part[:] = moved[after - len(part) : after]
    return network_of_features(source, [own for layer in layers for own in layer.features], crs)


def read_shapefiles(source: Source, files: Mapping[str, bytes]) -> Network:
    """Each .shp among these files is a layer."""
    by_name = {name.lower(): data for name, data in files.items()}
    layers = []
    for name in (PurePosixPath(name) for name in files if name.lower().endswith(".shp")):
        parts = {end: by_name.get(str(name.with_suffix(end)).lower()) for end in SHAPEFILE_PARTS}
        if parts[".shx"] is None or parts[".dbf"] is None:
            raise source.error(
                f"a shapefile is several files, and {name.name} lacks its .shx or .dbf"
            )
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for ending, data in parts.items():
                if data is not None:
                    archive.writestr(f"layer{ending}", data)
        [layer] = _layers(source, packed.getvalue(), "a shapefile")
        layers.append(_Layer(name.stem, layer.crs, layer.features))
    return _network(source, _chosen(source, layers))


def _files_beside(source: Source) -> dict[str, bytes]:
    path = Path(source.name)
    if path.suffix.lower() != ".shp" or not path.is_file():
        raise source.no_graph(
            "this is a part of a shapefile; name its .shp file, or a zip file of all"
        )
    own = (other for other in path.parent.iterdir() if other.stem == path.stem)
    return {
        other.name: load_bytes(str(other))
        for other in own
        if other.suffix.lower() in SHAPEFILE_PARTS
    }


def _read(source: Source) -> Network:
    kind = _binary_kind(source.data)
    if kind == "a shapefile":
        _pyogrio(source, kind)
        return read_shapefiles(source, _files_beside(source))
    if kind:
        return _network(source, _chosen(source, _layers(source, source.data, kind)))
    if root_name(source) != "kml":
        raise source.no_graph("this is no GeoPackage, shapefile, KML or FlatGeobuf")
    if xml_root(source).find(".//NetworkLink") is not None:
        raise source.error("part of this KML is in another file, which a <NetworkLink> names")
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", source.text, count=1)
    folders = _layers(
        source, f'<?xml version="1.0" encoding="UTF-8"?>{text}'.encode(errors="replace"), "KML"
    )
    return _network(source, _chosen(source, folders) if source.pick else folders)


NAMES = ("gpkg", "shapefile", "kml", "flatgeobuf")
FORMAT = Format(NAMES, "a GIS file", (), _evidence, _read, None)
