"""The sites, the backbone's links, the routes of demands and the failures as GeoJSON or a GeoPackage."""

import json
import shutil
import struct
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.positions import positions_of
from mlst_exact.problem.reference import WGS_84, plane_in, well_known
from mlst_exact.problem.summary import storable
from mlst_exact.reports.handout import Handout
from mlst_exact.stored.atomic import writing, writing_text

GEOMETRIES = {"sites": "Point", "failures": "Unknown"}


def write_geojson(handout: Handout, path: PathLike) -> None:
    """In WGS 84 if the sites' place on the Earth is known, and otherwise marked as planar."""
    network = handout.request.network
    positions, members = positions_of(network), dict[str, Any]()
    reference, points = positions.reference, positions.stated.tolist()
    if reference.is_on_earth:
        points = reference.in_wgs_84(positions.stated).tolist()
    else:
        members["crs"] = {
            "type": "name",
            "properties": {"name": reference.crs or plane_in(reference.unit)},
        }
        members |= {"metric": network.declared.metric} if network.declared.metric else {}
    features, blanks = [], dict.fromkeys(handout.site_columns())
    for layer in handout.layers():
        # Only sites are points. Each feature begins with their columns, or GDAL would reorder those.
        marks = {} if layer.name == "sites" else blanks | {"role": layer.name.removesuffix("s")}
        for row, shape in zip(layer.rows(), layer.shapes, strict=True):
            line = [points[site] for site in (shape if len(shape) > 1 else shape * 2)]
            kind, coordinates = ("LineString", line) if marks else ("Point", line[0])
            properties = marks | dict(zip(layer.columns, row, strict=True))
            geometry = {"type": kind, "coordinates": coordinates}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    with writing_text(path) as stream:
        stream.write(
            json.dumps({"type": "FeatureCollection", **members, "features": features}) + "\n"
        )


def column_type(values: list[Any]) -> type:
    """One that holds them all."""
    kinds = {type(own) for own in values if own is not None}
    if kinds == {bool}:
        return bool
    fits = (
        kinds
        and kinds <= {int, float}
        and all(abs(own) < 2**53 for own in values if type(own) is int)
    )
    return (int if kinds == {int} else float) if fits else str


def _field(values: list[Any]) -> Any:
    if (kind := column_type(values)) is str:
        return np.array(
            [None if own is None else storable(str(own)) for own in values], dtype=object
        )
    return np.array([own or 0 for own in values], dtype=kind)


def _well_known_binary(points: Reals) -> bytes:
    heading = (
        struct.pack("<BI", 1, 1) if len(points) == 1 else struct.pack("<BII", 1, 2, len(points))
    )
    return heading + points.astype("<f8").tobytes()


def write_geopackage(handout: Handout, path: PathLike) -> None:
    """In the input's own reference system."""
    from pyogrio import errors, raw

    positions = positions_of(handout.request.network)
    reference, points = positions.reference, positions.stated
    crs = well_known(reference.crs) if reference.crs else plane_in(reference.unit)
    if reference.is_geographic and reference.crs in (None, WGS_84):
        crs, points = WGS_84, reference.in_wgs_84(points)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "plan.gpkg")
        for layer in handout.layers():
            shapes = [_well_known_binary(points[own]) for own in layer.shapes]
            try:
                raw.write(
                    str(draft),
                    np.array(shapes, dtype=object),
                    list(map(_field, layer.columns.values())),
                    list(map(storable, layer.columns)),
                    [
                        np.array([own is None for own in column], dtype=bool)
                        for column in layer.columns.values()
                    ],
                    layer=layer.name,
                    driver="GPKG",
                    geometry_type=GEOMETRIES.get(layer.name, "LineString"),
                    crs=crs,
                    dataset_options={
                        "VERSION": "1.2"
                    },  # which older programs read without a warning
                )
            except (errors.DataSourceError, errors.DataLayerError) as error:
                raise InputError(f"cannot write {path}: {error}") from None
        with draft.open("rb") as source, writing(path) as stream:
            shutil.copyfileobj(source, stream)
