"""Degrees as people write them: with minutes and seconds, with letters, or both in one cell."""

import re
from typing import Any, NamedTuple

NUMBER = r"[0-9]{1,3}(?:[.,][0-9]+)?"
ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\s*(?P<sign>[-+−])?\s*(?P<degrees>{NUMBER})
    (?:\s*(?P<mark>[°º˚:]|deg\b|d(?=\s*[0-9]))|(?=[\sNSEW]|$)|(?P<dash>-))
    (?:\s*(?P<minutes>{NUMBER})\s*(?:['′’´:-]|m(?=\s*[0-9]))?
    (?:(?<![0-9])\s*(?P<seconds>{NUMBER})\s*(?:["″”]|''|′′|’’|(?<=[0-9])(?-i:s)(?=\s*[NSEW]))?)?)?
    \s*(?P<after>[NSEW])?""",
    re.VERBOSE | re.IGNORECASE,
)
DECIMAL = re.compile(r"[-+]?[0-9]{1,20}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?")
LONGEST = 80


class Angle(NamedTuple):
    degrees: float
    axis: int | None  # 0 if a letter says longitude, and 1 for latitude
    is_marked: bool  # as degrees, and so as no planar coordinate


def angle_of(text: Any) -> Angle | None:
    if not isinstance(text, str) or len(text) > LONGEST:
        return None
    if DECIMAL.fullmatch(text := text.strip()):
        return Angle(float(text), None, False)
    if not (found := ANGLE.fullmatch(text)):
        return None
    written = [found[name] for name in ("degrees", "minutes", "seconds") if found[name]]
    parts = [float(part.replace(",", ".")) for part in written]
    letters = ((found["before"] or "") + (found["after"] or "")).upper()
    is_negative = found["sign"] in ("-", "−")
    if len(letters) + is_negative > 1 or max(parts[1:], default=0) > 60:
        return None
    if not all(part.isdigit() for part in written[:-1]):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    axis = int(letters in "NS") if letters else None
    is_marked = bool(letters or found["mark"] or len(parts) > 2)
    return Angle(-size if is_negative or letters in ("S", "W") else size, axis, is_marked)


def two_angles(cell: Any) -> tuple[Angle, Angle] | None:
    """In the order in which they stand."""
    if isinstance(cell, tuple | list) and len(cell) == 2:
        cell = f"{cell[0]};{cell[1]}"
    if not isinstance(cell, str) or len(cell) > LONGEST:
        return None
    text = cell.strip(" ()[]")
    for separator in (r"\s*[;/|]\s*", r",\s+", ",", r"(?<=[NSEW])\s*(?=[0-9])", r"\s+"):
        splits = [
            (first, second)
            for gap in re.finditer(separator, text)
            if (first := angle_of(text[: gap.start()])) and (second := angle_of(text[gap.end() :]))
            if first.is_marked == second.is_marked and (first.axis is None) == (second.axis is None)
        ]
        if len(splits) == 1:
            return splits[0]
    return None
