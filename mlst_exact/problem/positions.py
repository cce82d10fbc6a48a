"""Where the sites are: which attributes say so, and what their values mean."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mlst_exact.problem.angles import Angle, angle_of, two_angles
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import (
    EITHER_FIRST,
    GEOGRAPHIC,
    LATITUDE_FIRST,
    LONGITUDE_FIRST,
    PLANAR,
    Axes,
    Points,
    coordinate_names,
    names_like,
    pair_of_names,
    squashed,
    unit_named,
)
from mlst_exact.problem.network import Network
from mlst_exact.problem.reference import (
    SPHERE,
    Reference,
    fit_degrees,
    is_planar,
    look_like_degrees,
    reference_of,
    title,
)
from mlst_exact.problem.statement import as_number

DEGREES = {"longitude": (-180, 360), "latitude": (-90, 90)}
WHOLE_DEGREES = {"e7": 1e7, "e6": 1e6, "i": 1e7}  # by how a heading ends
PART = re.compile(r"(.*)#([12])")  # of a cell that holds both
NAME_THEM = "--coordinates X,Y names the two, x or longitude first (coordinates= of read_graph)"


@dataclass(frozen=True)
class Positions:
    points: Points  # as they are measured
    stated: Points
    headings: tuple[str, str]  # for the stated ones
    reference: Reference
    origin: str
    notes: tuple[str, ...]

    @property
    def is_geographic(self) -> bool:
        return self.reference.is_geographic

    def distances(self, pairs: Edges) -> Reals:
        return self.reference.distances(self.points[pairs[:, 0]], self.points[pairs[:, 1]])

    @property
    def in_space(self) -> Reals:
        return self.reference.in_space(self.points)

    @property
    def noise(self) -> float:
        """What writing the coordinates in binary can add to a distance."""
        if self.is_geographic:
            return 4 * float(np.spacing(self.reference.earth_radius * np.pi))
        return 4 * float(np.spacing(np.abs(self.points).max()))


def cell_of(name: str) -> str:
    part = PART.fullmatch(name)
    return part[1] if part else name


def axes_of(network: Network) -> Axes | None:
    data, declared = network.vertex_data, network.declared
    across, up = declared.x_attribute, declared.y_attribute
    if across and up and all(name in data or cell_of(name) in data for name in (across, up)):
        named = coordinate_names([across, up])
        return Axes(across, up, bool(named and named.are_degrees))
    if named := coordinate_names(data):
        return named
    if "pos" in data:
        return Axes("pos", "pos", False)
    for name in names_like(EITHER_FIRST, data):
        if data[name] and all(map(two_angles, data[name].values())):
            return Axes(name, name, False)
    return None


def has_positions(network: Network) -> bool:
    return axes_of(network) is not None


def _angles(network: Network, name: str, what: str) -> Reals | list[Angle]:
    """Plain numbers as they are, and else each value with what its writing says."""
    values = list(map(network.vertex_data[name].get, range(network.size)))
    if all(type(value) is float for value in values) and np.isfinite(values).all():  # type: ignore[arg-type]
        return np.array(values)
    angles = []
    for label, value in zip(network.labels, values, strict=True):
        if value is None:
            raise InputError(f"site {label!r} has no {what}")
        angle = angle_of(value)
        if angle is None or (what not in DEGREES and not angle.is_marked):
            angle = Angle(float(as_number(value, f"the {what} of site {label!r}")), None, False)
        angles.append(angle)
    return angles


def _cells(network: Network, name: str) -> list[tuple[Angle, Angle]]:
    pairs = []
    for site, label in enumerate(network.labels):
        value = network.vertex_data[name].get(site)
        parts: Any = value.strip('"!()[]').split(",") if isinstance(value, str) else value
        if name == "pos" and hasattr(parts, "__len__") and len(parts) == 2:
            x, y = (
                Angle(
                    float(as_number(part, f"the {axis} coordinate of site {label!r}")), None, False
                )
                for axis, part in zip("xy", parts, strict=True)
            )
            pairs.append((x, y))
        elif pair := two_angles(value):
            pairs.append(pair)
        else:
            raise InputError(f"the {name} of site {label!r} is {value!r}, not two coordinates")
    return pairs


def _from_one_cell(network: Network, axes: Axes, notes: list[str]) -> list[list[Angle]]:
    name = cell_of(axes.across)
    columns = [list(column) for column in zip(*_cells(network, name), strict=True)]
    if name != axes.across:
        return columns if axes.across.endswith("1") else columns[::-1]
    if name == "pos" or re.fullmatch(LONGITUDE_FIRST, squashed(name)):
        return columns
    if re.fullmatch(LATITUDE_FIRST, squashed(name)):
        return columns[::-1]
    if columns[0][0].axis is not None:
        return columns  # the letters settle it
    if max(abs(angle.degrees) for angle in columns[0]) > 90:
        return columns
    if max(abs(angle.degrees) for angle in columns[1]) <= 90:
        notes.append(
            f"{name} was read as latitude, then longitude; for the other order, pass "
            f"--coordinates '{name}#1,{name}#2'"
        )
    return columns[::-1]


def _stated(network: Network, axes: Axes, notes: list[str]) -> tuple[Points, bool]:
    """The points, and whether they are written as degrees."""
    whats = list(DEGREES) if axes.are_degrees else ["x coordinate", "y coordinate"]
    columns: list[Any]
    if axes.across not in network.vertex_data or axes.across == axes.up:
        columns = _from_one_cell(network, axes, notes)
    else:
        columns = [_angles(network, *pair) for pair in zip(axes[:2], whats, strict=True)]
    written = [angle for own in columns if isinstance(own, list) for angle in own]
    points = np.column_stack(
        [[angle.degrees for angle in own] if isinstance(own, list) else own for own in columns]
    )
    says = [
        {angle.axis for angle in own} - {None} if isinstance(own, list) else set()
        for own in columns
    ]
    if says[0] == {1} and says[1] == {0}:
        points = points[:, ::-1]
    elif 1 in says[0] or 0 in says[1]:
        raise InputError(f"the letters N, S, E and W are mixed within {axes.across} or {axes.up}")
    for ending, steps in WHOLE_DEGREES.items() if axes.are_degrees else ():
        if squashed(axes.up).endswith(ending) and not fit_degrees(points):
            points = points / steps
    return points, any(angle.is_marked for angle in written)


def _reference(network: Network, axes: Axes, points: Points, are_degrees: bool) -> Reference:
    declared = network.declared
    crs, is_chosen = declared.crs, declared.x_attribute == axes.across
    if are_degrees and crs and is_planar(crs) and is_chosen and not fit_degrees(points):
        return reference_of(crs, points)  # headings that belie their values
    if are_degrees:
        return (
            reference_of(crs, points)
            if crs and not is_planar(crs) and fit_degrees(points)
            else SPHERE
        )
    is_named_planar = axes.across == "pos" or pair_of_names(axes[:2], PLANAR)
    if crs is None and not is_named_planar and look_like_degrees(points) and fit_degrees(points):
        return replace(
            SPHERE,
            doubt="the coordinates were taken as degrees; if they are not, pass --crs planar",
        )
    unit = re.search("k?m$|ft$", squashed(axes.across)) if is_named_planar and crs is None else None
    if unit:
        return Reference("straight lines", unit_named(unit[0]))
    return reference_of(crs, points, declared.metric)


def _rivals(network: Network, axes: Axes, reference: Reference) -> list[str]:
    """Notes on other attributes that might have been meant."""
    data, crs = network.vertex_data, network.declared.crs
    degrees, planar = (pair_of_names(data, patterns) for patterns in (GEOGRAPHIC, PLANAR))
    if axes.are_degrees and planar and crs and is_planar(crs) and not network.declared.x_attribute:
        return [
            f"distances are in km, by {axes.across} and {axes.up}; --crs {title(crs)} measures by "
            f"{planar.across} and {planar.up} instead, in their unit"
        ]
    if degrees and reference.unit != "km" and degrees[:2] != axes[:2]:
        return [
            f"distances are by {axes.across} and {axes.up}, in {reference.unit or 'their unit'} (see --crs); "
            f"--coordinates {degrees.across},{degrees.up} measures in km instead"
        ]
    patterns = () if network.declared.x_attribute else GEOGRAPHIC if axes.are_degrees else PLANAR
    return [
        f"the sites have both {used} and {other}, and {used} was used; {NAME_THEM}"
        for pattern, used in zip(patterns, axes, strict=False)
        for other in names_like(pattern, data)
        if used in data and data[other] != data[used]
    ]


def _check_range(network: Network, points: Points, is_geographic: bool) -> None:
    names = list(DEGREES) if is_geographic else ["x coordinate", "y coordinate"]
    for name, axis in zip(names, points.T, strict=True):
        least, most = DEGREES.get(name, (-1e150, 1e150))
        for site in np.flatnonzero((axis < least) | (axis > most))[:1]:
            way_on = f"; --crs names another reference system, or planar, and {NAME_THEM}"
            raise InputError(
                f"the {name} of site {network.labels[site]!r} is {axis[site]:.12g}, outside "
                f"{least:g} to {most:g}{way_on * is_geographic}"
            )


def _positions(network: Network) -> Positions:
    if not (axes := axes_of(network)):
        known = ", ".join(map(str, network.vertex_data)) or "none"
        raise InputError(
            "the sites have no positions: give them the attributes x and y, lon and lat, or pos "
            f"(they have: {known}). In a file, {NAME_THEM}"
        )
    notes: list[str] = []
    stated, is_marked = _stated(network, axes, notes)
    _check_range(network, stated, False)
    reference = _reference(network, axes, stated, axes.are_degrees or is_marked)
    points = reference.measured(stated)
    _check_range(network, points, reference.is_geographic)
    at_zero = int((points == 0).all(axis=1).sum()) if reference.is_geographic else 0
    if at_zero == network.size > 1:
        raise InputError(
            "the sites have no positions: all lie at 0, 0, which programs write for none"
        )
    if at_zero > 1:
        notes.append(f"{at_zero} sites lie at 0, 0, which often stands for no position")
    notes += [*filter(None, [reference.doubt]), *_rivals(network, axes, reference)]
    names = " and ".join(dict.fromkeys(map(cell_of, axes[:2])))
    is_planar_name = axes.across == "pos" or pair_of_names(axes[:2], PLANAR)
    headings = (
        ("x", "y")
        if is_planar_name or not reference.is_geographic or reference.converts
        else ("lon", "lat")
    )
    return Positions(
        points, stated, headings, reference, f"{reference.how}, by {names}", tuple(notes)
    )


def positions_of(network: Network) -> Positions:
    with network.naming_its_file():
        return _positions(network)


def apply_crs(network: Network, crs: str) -> None:
    """The caller's word settles which coordinates are meant, too."""
    declared = network.declared
    declared.crs, declared.metric = crs, None
    if declared.x_attribute:
        return
    wanted = pair_of_names(network.vertex_data, PLANAR if is_planar(crs) else GEOGRAPHIC)
    if axes := wanted or axes_of(network):
        declared.x_attribute, declared.y_attribute = axes[:2]
