"""What a file or a caller says of its positions and lengths. Readers only report it.

It travels as plain text among a networkx graph's own attributes, where OSMnx keeps `crs` too.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self


@dataclass
class Declared:
    crs: str | None = None  # in any spelling
    x_attribute: str | None = None  # of the sites, if it is known which hold their positions
    y_attribute: str | None = None
    metric: str | None = None  # TSPLIB's ATT
    length_unit: str | None = None  # of the links' attribute `length`
    drawn_as: str | None = None  # how that was measured along the lines, if it was not stated
    drawn_doubt: str | None = None  # what may be wrong with that

    @classmethod
    def among(cls, attributes: Any) -> Self:
        if not isinstance(attributes, Mapping):
            return cls()
        given = {field.name: attributes.get(field.name) for field in fields(cls)}
        declared = cls(**{name: x if isinstance(x, str) else None for name, x in given.items()})
        declared.crs = crs_text(given["crs"] or attributes.get("srid"))
        if str(attributes.get("created_with")).startswith("OSMnx"):
            declared.length_unit = "m"
        return declared

    def as_attributes(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value is not None}


def crs_text(crs: Any) -> str | None:
    """From a code, a name, a pyproj object, or the objects of GeoJSON and Esri."""
    if isinstance(crs, Mapping):
        inner: Any = crs.get("properties") if isinstance(crs.get("properties"), Mapping) else crs
        if "proj" in inner:
            return " ".join(f"+{name}={value}" for name, value in inner.items())
        keys = ("init", "code", "latestWkid", "wkid", "urn", "href", "name")
        return crs_text(next((inner[key] for key in keys if key in inner), str(crs)))
    text = "" if crs is None else str(getattr(crs, "srs", crs)).strip()
    return f"EPSG:{text}" if text.isdigit() else text or None
