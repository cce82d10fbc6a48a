"""The names that coordinates, lengths and units go by, and distances on the Earth."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088  # the mean radius
Points = NDArray[np.float64]  # a row for each: x and y, or longitude and latitude

LONGITUDE = (
    "longitud(?:e|ine)?|long|lon|lng|l[aä]e?ngengrad|lengtegraad|lengdegrad|долгота|经度|経度"
)
LATITUDE = "latitud(?:e|ine)?|lat|breitengrad|breedtegraad|breddegrad|широта|纬度|緯度"
# With the last three, degrees are written as whole numbers.
DEGREES = r"(?:deg(?:rees)?|dd|dms|dec(?:imal)?|wgs(?:84)?|[ne]|i|e[67])?"
OF_A_SITE = "(?:site|node|stop|station|gps|geo|decimal|dec|position|pos|location|loc|wgs84)?"
GEOGRAPHIC = tuple(f"{OF_A_SITE}(?:{axis}){DEGREES}" for axis in (LONGITUDE, LATITUDE))
PLANAR = tuple(
    f"(?:pos|position|coord|point|utm)?(?:{axis})(?:pos|coord|coordinate|m|km|ft)?"
    for axis in ("x|easting|east|rechtswert", "y|northing|north|hochwert")
)
# Headings of one cell for both coordinates.
LATITUDE_FIRST = f"{OF_A_SITE}(?:{LATITUDE})(?:{LONGITUDE}){DEGREES}"
LONGITUDE_FIRST = f"{OF_A_SITE}(?:{LONGITUDE})(?:{LATITUDE}){DEGREES}"
EITHER_FIRST = "(?:gps|geo)?(?:coordinates?|coords?|position|location|point(?:2d)?)|gps"

UNITS = {
    "km": ("km|kms|kilomet(?:er|re)s?", 1000.0),
    "m": ("m|met(?:er|re)s?", 1.0),
    "mi": ("mi|miles?", 1609.344),
    "ft": ("ft|feet|foot|ussurveyfoot|usft|footus", 0.3048),
    "nmi": ("nmi|nauticalmiles?", 1852.0),
}
ANY_UNIT = "|".join(spellings for spellings, _ in UNITS.values())
LENGTH = (
    "(?:fibre|fiber|link|line|shape|cable|pipe|span|route)?(?:length|leng?|distance|dist)"
    f"(?:in)?({ANY_UNIT})?|(km|kilomet(?:er|re)s|miles|met(?:er|re)s)"
)
UNIT_COLUMN = "(?:length|len|distance|dist)?(?:units?|uom)"
# How we, and pandas, tell apart the columns that have one name.
REPEAT_MARK = re.compile(r"(?: \([0-9]+\)|\.[0-9]+)$")


class Axes(NamedTuple):
    """The attributes that hold a position. They are one and the same if a cell holds both."""

    across: str
    up: str
    are_degrees: bool


def squashed(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFC", str(name)).lower())


def name_among(wanted: str, names: Iterable[str]) -> str:
    """The one name that differs from this only in case and punctuation, or else this."""
    alike = [name for name in names if name == wanted or squashed(name) == squashed(wanted) != ""]
    return alike[0] if len(alike) == 1 else wanted


def _as_length(name: object) -> re.Match[str] | None:
    return re.fullmatch(LENGTH, squashed(REPEAT_MARK.sub("", str(name))))


def is_length(name: object) -> bool:
    return _as_length(name) is not None


def unit_named(text: object) -> str | None:
    plain = squashed(text)
    return next((unit for unit, (names, _) in UNITS.items() if re.fullmatch(names, plain)), None)


def unit_of_column(name: object) -> str | None:
    """As in length_m, or Span (km)."""
    if found := _as_length(name):
        return unit_named(found[1] or found[2] or "")
    last_word = re.search(r"[\W_](\w+?)\W*$", str(name).replace("_", " "))
    return unit_named(last_word[1]) if last_word else None


def names_like(pattern: str, names: Iterable[str]) -> list[str]:
    """The plainest first, since lat is likelier than gps_lat."""
    found = [name for name in names if re.fullmatch(pattern, squashed(name))]
    return sorted(
        found, key=lambda name: not re.fullmatch(f"{LONGITUDE}|{LATITUDE}|.", squashed(name))
    )


def pair_of_names(names: Iterable[str], patterns: tuple[str, ...]) -> Axes | None:
    names = list(names)
    across, up = (names_like(pattern, names) for pattern in patterns)
    return Axes(across[0], up[0], patterns is GEOGRAPHIC) if across and up else None


def coordinate_names(names: Iterable[str]) -> Axes | None:
    """The names among these that hold a position, whatever their values."""
    names = list(names)
    found = pair_of_names(names, GEOGRAPHIC) or pair_of_names(names, PLANAR)
    cells = [] if found else names_like(f"{LATITUDE_FIRST}|{LONGITUDE_FIRST}", names)
    return Axes(cells[0], cells[0], True) if cells else found


def great_circle_km(first: Points, second: Points) -> NDArray[np.float64]:
    (lon1, lat1), (lon2, lat2) = np.radians(first).T, np.radians(second).T
    haversine = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
