"""Coordinates: the names that they go by, and distances on the Earth."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088  # the mean radius
DEGREES = r"(?:deg(?:rees)?|dd|wgs84)?"
GEOGRAPHIC = (f"(?:lon|lng|long|longitude){DEGREES}", f"(?:lat|latitude){DEGREES}")
PLANAR = tuple(
    f"(?:pos|position|coord|point|utm)?(?:{axis})(?:pos|coord|coordinate|m|km)?"
    for axis in ("x|easting|east", "y|northing|north")
)
LENGTH = "(fibre|fiber|link|line|shape)?(length|len|distance|dist)(k?m|mi|miles|ft)?|km|miles"
Points = NDArray[np.float64]  # a row for each: x and y, or longitude and latitude


def squashed(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).lower())


def is_length(name: object) -> bool:
    return re.fullmatch(LENGTH, squashed(name)) is not None


def coordinate_names(names: Iterable[str]) -> tuple[str, str, bool] | None:
    """The two of these names that hold a position, and whether they are longitude and latitude."""
    plain = {name: squashed(name) for name in names}
    for axes in (GEOGRAPHIC, PLANAR):
        across, up = ([name for name in plain if re.fullmatch(axis, plain[name])] for axis in axes)
        if across and up:
            return across[0], up[0], axes is GEOGRAPHIC
    return None


def great_circle_km(first: Points, second: Points) -> NDArray[np.float64]:
    (lon1, lat1), (lon2, lat2) = np.radians(first).T, np.radians(second).T
    haversine = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
