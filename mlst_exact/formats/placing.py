"""The caller's word on positions: the reference system, the coordinates and the snapping distance."""

import re
from typing import Any

from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import crs_text
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import ANY_UNIT, name_among, unit_named
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import apply_crs, axes_of, cell_of, positions_of
from mlst_exact.problem.reference import SPHERE, check_crs, is_planar


def checked_crs(crs: Any) -> str | None:
    if text := crs_text(crs):
        check_crs(text)
    return text


def checked_coordinates(coordinates: Any) -> tuple[str, ...] | None:
    if coordinates is None:
        return None
    names = coordinates.split(",") if isinstance(coordinates, str) else coordinates
    if not isinstance(names, list | tuple) or len(names) not in (1, 2):
        raise InputError(
            "coordinates names two columns, x or longitude first, or one that holds both"
        )
    return tuple(str(name).strip() for name in names)


def checked_snap(snap: Any) -> tuple[float, str | None] | None:
    if snap is None:
        return None
    found = re.fullmatch(
        rf"([0-9]*\.?[0-9]+(?:e[-+]?[0-9][0-9]?)?) *({ANY_UNIT})?", str(snap).strip().lower()
    )
    if not found:
        raise InputError(f"snap must be a distance, such as 0.002 or '2 m', not {snap!r}")
    return float(found[1]), unit_named(found[2] or "")


def _apply_coordinates(source: Source, network: Network, given: tuple[str, ...]) -> None:
    data, declared = network.vertex_data, network.declared
    if len(given) == 2 and (whole := name_among(",".join(given), data)) in data:
        given = (whole,)  # a heading such as "lat,lon"
    names = [name if cell_of(name) in data else name_among(name, data) for name in given]
    for name in names:
        if name not in data and cell_of(name) not in data:
            known = ", ".join(map(str, data)) or "none"
            raise source.error(f"no site has the coordinate {name!r} (they have: {known})")
    if declared.x_attribute and {declared.x_attribute, declared.y_attribute} != set(names):
        declared.crs = None  # which was that of the geometry
    declared.x_attribute, declared.y_attribute = names[0], names[-1]


def apply_options(source: Source, network: Network) -> None:
    if source.coordinates:
        _apply_coordinates(source, network, source.coordinates)
    if not source.crs:
        return
    apply_crs(network, source.crs)
    axes = axes_of(network)
    is_belied = axes and axes.are_degrees and is_planar(source.crs)
    if axes and is_belied and positions_of(network).reference == SPHERE:
        raise source.error(
            f"--crs says what the coordinates are in, but {axes.across} and {axes.up} are "
            "degrees by their names and values; leave it out, or rename them x and y"
        )
