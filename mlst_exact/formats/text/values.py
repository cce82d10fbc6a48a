"""Numbers as people write them."""

import math
import re
from collections.abc import Sequence
from typing import Any

from mlst_exact.formats.text.labels import PLAIN_INTEGER
from mlst_exact.formats.text.source import Source

NUMERIC = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# Could be a decimal, or a whole number with its thousands marked.
AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def is_numeric(text: str) -> bool:
    return NUMERIC.fullmatch(text) is not None


def is_whole(text: str) -> bool:
    """Also 7.0 and 7e0, as whole numbers come out of a table of floats."""
    return text.isdigit() or (is_numeric(text) and float(text.replace(",", ".")).is_integer())


def real_number(source: Source, text: object, what: str, line: int | None = None) -> float:
    try:
        number = float(str(text))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise source.error(f"{what} is {str(text)[:40]!r}, which is not a number", line)
    return number


def numbers_where_possible(column: Sequence[str], decimal_comma: bool = False) -> list[Any]:
    """Blanks become None. What is unclear stays text, and is refused if it is ever used."""
    distinct = set(column)
    decimal_comma |= any(
        "," in text and is_numeric(text) and not AMBIGUOUS.fullmatch(text) for text in distinct
    )

    def convert(text: str) -> Any:
        text = text.replace("\N{MINUS SIGN}", "-")
        if PLAIN_INTEGER.fullmatch(text.removeprefix("+")):
            return int(text)
        is_code = text.lstrip("+-").isdigit()
        if is_code or not is_numeric(text) or (AMBIGUOUS.fullmatch(text) and not decimal_comma):
            return text or None
        return float(text.replace(",", "."))

    return list(map({text: convert(text) for text in distinct}.__getitem__, column))
