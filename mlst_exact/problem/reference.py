"""Decides what coordinates mean: how distances are measured between them, and in which unit."""

import math
import re
import warnings
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import EARTH_RADIUS_KM, UNITS, Points, great_circle_km, unit_named

WGS_84 = "EPSG:4326"
# These two need no pyproj, which is slow to load.
SAYS_WGS_84 = re.compile(r"(.*[:/= ])?(4326|CRS:?84)/?|WGS[ _-]?(19)?84", re.IGNORECASE)
SAYS_PLANAR = re.compile(r'planar|none|LOCAL_CS\["planar",UNIT\["(\w+)".*', re.IGNORECASE)
# A projection whose scale is off by more than this, at some site, is measured on the ground.
MOST_DISTORTION, SAMPLED_SITES = 0.004, 200
AS_PLANAR = "so the coordinates were taken as planar; --crs names their reference system"
IF_DEGREES = f"pass --crs {WGS_84} (crs= of read_graph, or the graph's attribute crs)"


@dataclass(frozen=True)
class Reference:
    how: str  # completes "measured as ..."
    unit: str | None = None
    is_geographic: bool = False  # whether distances are great circles
    scale: float = 1.0  # the units in a km, or on a plane in a step of the coordinates
    crs: str | None = None  # if it is known
    converts: bool = False  # whether the coordinates must first become degrees
    doubt: str | None = None

    def measured(self, stated: Points) -> Points:
        """The points that the other methods take."""
        return self.in_wgs_84(stated) if self.converts else stated

    def distances(self, first: Points, second: Points) -> Reals:
        if self.is_geographic:
            return np.asarray(great_circle_km(first, second) * self.scale)
        return np.asarray(np.hypot(*(first - second).T) * self.scale)

    @property
    def earth_radius(self) -> float:
        return EARTH_RADIUS_KM * self.scale

    def in_space(self, points: Points) -> Reals:
        """Points whose straight distances are ordered as the true ones are, and no greater."""
        if not self.is_geographic:
            return points * self.scale
        lon, lat = np.radians(points).T
        axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        return np.column_stack([self.earth_radius * axis for axis in axes])

    @property
    def is_on_earth(self) -> bool:
        return self.is_geographic or bool(self.crs and _parsed(self.crs).is_projected)

    def in_wgs_84(self, stated: Points) -> Points:
        points = stated if self.crs in (None, WGS_84) else transformed(stated, self.crs, WGS_84)
        return np.where(points > (180, math.inf), points - 360, points)


SPHERE = Reference("great circles", "km", True)


def plane_in(unit: str | None) -> str:
    """The reference system of a drawing that has no place on the Earth."""
    return f'LOCAL_CS["planar",UNIT["{unit or "unknown"}",{UNITS[unit][1] if unit else 1}]]'


@cache
def _parsed(crs: str) -> Any:
    """None if pyproj does not know it."""
    import pyproj

    if " or " in crs and "[" not in crs:
        return None
    spellings = [crs]
    if code := re.search(r"(?i)\b(epsg|esri|srid)\D*(?:[0-9.]*[:/])?([0-9]{4,6})\D*$", crs):
        spellings += [
            f"{'ESRI' if code[1].lower() == 'esri' else 'EPSG'}:{code[2]}",
            f"ESRI:{code[2]}",
        ]
    for spelling in spellings:
        try:
            with warnings.catch_warnings(action="ignore"):
                return pyproj.CRS.from_user_input(spelling)
        except (pyproj.exceptions.CRSError, ValueError):
            continue
    return None


def transformed(points: Points, source: Any, target: Any) -> Points:
    import pyproj

    ends = [_parsed(crs) if isinstance(crs, str) else crs for crs in (source, target)]
    try:
        transformer = pyproj.Transformer.from_crs(*ends, always_xy=True)
        moved = np.column_stack(transformer.transform(*points.T.tolist()))
    except pyproj.exceptions.ProjError:
        moved = np.full((1, 2), math.nan)
    if not np.isfinite(moved).all():
        raise InputError(
            f"some positions lie outside the reference system {title(source)}; --crs names the "
            "right one, and --crs planar takes them as they are"
        )
    return moved


def well_known(crs: str) -> str:
    """As other programs read it, however it was spelled."""
    return str(_parsed(crs).to_wkt())


def title(crs: str) -> str:
    if len(crs) < 20 or not (known := _parsed(crs)):
        return crs[:60].replace("epsg", "EPSG")
    return ":".join(known.to_authority() or ()) or str(known.name)


def _is_plain(crs: str, pattern: re.Pattern[str]) -> bool:
    return pattern.fullmatch(crs) is not None and "+" not in crs and " or " not in crs


def is_planar(crs: str) -> bool:
    """Whether its coordinates are lengths, and not angles."""
    if _is_plain(crs, SAYS_PLANAR) or _is_plain(crs, SAYS_WGS_84):
        return _is_plain(crs, SAYS_PLANAR)
    return not (_parsed(crs) and _parsed(crs).is_geographic)


def check_crs(crs: str) -> None:
    if not (_is_plain(crs, SAYS_PLANAR) or _is_plain(crs, SAYS_WGS_84) or _parsed(crs)):
        raise InputError(
            f"unknown reference system {crs!r}; give a code such as {WGS_84}, WKT, or planar"
        )


def fit_degrees(points: Points) -> bool:
    return bool((np.abs(points) <= (360, 90)).all())


def look_like_degrees(points: Points) -> bool:
    """Drawings lie in the unit square, or on whole numbers from 0."""
    if not len(points) or np.abs(points).max() <= 1:
        return False
    is_drawing = (points % 1 == 0).all() and np.abs(points).min(axis=0).max() <= 1
    return not is_drawing and (fit_degrees(points) or bool((np.abs(points) <= (90, 180)).all()))


def _distortion(crs: str, points: Points, metres: float) -> float:
    """The greatest error of a short step's length on the plane, as a share of the true one."""
    ordered = points[np.lexsort(points.T)]
    extremes = [points[:, 0].argmin(), points[:, 0].argmax(), points[:, 1].argmax()]
    sample = np.concatenate([ordered[:: len(points) // SAMPLED_SITES + 1], points[extremes]])
    start, worst = transformed(sample, crs, WGS_84), 0.0
    for angle in np.arange(4) * np.pi / 4:
        end = transformed(
            sample + 100 / metres * np.array([np.cos(angle), np.sin(angle)]), crs, WGS_84
        )
        ground = _parsed(WGS_84).get_geod().inv(*start.T.tolist(), *end.T.tolist())[2]
        worst = max(worst, float(np.abs(np.array(ground) / 100 - 1).max()))
    return worst


def _of_system(crs: str, points: Points) -> Reference:
    system = _parsed(crs)
    axis = system.axis_info[0]
    if system.is_geocentric or (system.is_vertical and not system.is_compound):
        raise InputError(f"the reference system {title(crs)} has no map coordinates; see --crs")
    if system.is_geographic:
        is_usual = math.isclose(axis.unit_conversion_factor, math.radians(1))
        return replace(SPHERE, crs=crs, converts=not is_usual)
    unit = None if axis.unit_name == "unknown" else unit_named(axis.unit_name) or axis.unit_name
    if not system.is_projected:
        return Reference("straight lines", unit, crs=crs)
    doubt = None
    if look_like_degrees(points) and fit_degrees(points):
        doubt = f"the coordinates are declared as {title(crs)}, but look like degrees; if so, {IF_DEGREES}"
    metres = axis.unit_conversion_factor
    if len(points) and _distortion(crs, points, metres) > MOST_DISTORTION:
        how = f"ground distances in {title(crs)}"
        return Reference(how, unit, True, 1000 / metres, crs, True, doubt)
    return Reference(f"straight lines in {title(crs)}", unit, crs=crs, doubt=doubt)


def reference_of(crs: str | None, points: Points, metric: str | None = None) -> Reference:
    """For coordinates that nothing but `crs` says to be degrees."""
    plane = Reference("straight lines")
    if metric == "ATT":
        return Reference("TSPLIB's ATT distances", scale=10**-0.5)
    if crs is None:
        if not look_like_degrees(points):
            return plane
        order = "" if fit_degrees(points) else ", and name longitude first with --coordinates"
        return replace(
            plane,
            doubt="the coordinates were taken as planar, but look like degrees. If they are, "
            f"{IF_DEGREES}{order}; if not, --crs planar says so",
        )
    if found := SAYS_PLANAR.fullmatch(crs):
        return replace(plane, unit=unit_named(found[1] or ""))
    if not _is_plain(crs, SAYS_WGS_84) and not _parsed(crs):
        return replace(plane, doubt=f"the reference system {crs[:60]!r} is not known, {AS_PLANAR}")
    reference = SPHERE if _is_plain(crs, SAYS_WGS_84) else _of_system(crs, points)
    if not is_planar(crs) and (np.abs(points) > 360).any():
        return replace(plane, doubt=f"the numbers are too large for degrees, {AS_PLANAR}")
    return reference
