"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from mlst_exact.formats.text.labels import PLAIN_INTEGER
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import GEOGRAPHIC, names_like

NUMERIC = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# Could be a decimal, or a whole number with its thousands marked.
AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[,.][0-9]{3}")
CURRENCY = re.compile("^[$€£¥₹]|[$€£¥₹]$")
SPACES = " \u00a0\u202f\u2009'’"
SEPARATORS = re.compile(rf"[,{SPACES}]|\.[0-9]{{3}}\.")
# By the decimal mark. India groups in twos, and four groups with points are an IP address.
GROUPED = {
    ".": re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}(([,{SPACES}][0-9]{{3}}){{1,6}}|(,[0-9]{{2}}){{1,6}},[0-9]{{3}})(\.[0-9]+)?"
    ),
    ",": re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}((\.[0-9]{{3}}){{1,2}}|([.{SPACES}][0-9]{{3}}){{1,6}},[0-9]+|([{SPACES}][0-9]{{3}}){{1,6}})"
    ),
}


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


def is_grouped(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in GROUPED.values())


def _shows(mark: str, text: str) -> bool:
    """Whether this can only be a number with that decimal mark."""
    if is_numeric(text):
        return mark in text and not AMBIGUOUS.fullmatch(text)
    return [own for own in GROUPED if GROUPED[own].fullmatch(text)] == [mark]


def numbers_where_possible(column: Sequence[str], decimal_comma: bool = False) -> list[Any]:
    """Blanks become None. What is unclear stays text, and is refused if it is ever used."""
    plain = {text: text.replace("\N{MINUS SIGN}", "-") for text in set(column)}
    # Most columns have neither commas nor groups, and take the short way.
    is_simple = not decimal_comma and not SEPARATORS.search("|".join(plain))
    marks = (
        set() if is_simple else {m for m in GROUPED if any(_shows(m, x) for x in plain.values())}
    )
    mark = min(marks) if len(marks) == 1 else "," if decimal_comma and not marks else None
    is_numbers = not is_simple and all(is_numeric(x) or is_grouped(x) for x in plain.values() if x)

    def convert(text: str) -> Any:
        if PLAIN_INTEGER.fullmatch(text.removeprefix("+")):
            return int(text)
        if not is_simple and AMBIGUOUS.fullmatch(text):
            own = text[-4]
            if (
                own == mark
                or (own == "." and "," not in marks)
                or (own == "," and len(marks) > 1 and decimal_comma)
            ):
                return float(text.replace(",", "."))
            # Also beside words, since as text 1.200 would later pass for a decimal.
            return int(text.replace(own, "")) if mark else text
        if is_numeric(text):
            return text if text.lstrip("+-").isdigit() else float(text.replace(",", "."))
        for own in GROUPED if is_numbers else ():
            if GROUPED[own].fullmatch(text):
                digits = re.sub(f"[^-0-9{own}]", "", text).replace(",", ".")
                return float(digits) if "." in digits else int(digits)
        return text or None

    return list(map({text: convert(own) for text, own in plain.items()}.__getitem__, column))


def _bare_digits(column: list[str]) -> list[str]:
    """A column of prices without its one currency sign, and wide digits as plain ones."""
    if all(text.isascii() and "$" not in text for text in column):
        return column
    distinct = {text: unicodedata.normalize("NFKC", text) for text in set(column)}
    signs = {sign for text in distinct.values() for sign in CURRENCY.findall(text)}
    bare = {text: CURRENCY.sub("", own).strip() for text, own in distinct.items()}
    is_numbers = all(is_numeric(own) or is_grouped(own) for own in bare.values() if own)
    return list(map(bare.__getitem__, column)) if is_numbers and len(signs) < 2 else column


def numbers_of_column(
    source: Source, name: str, column: list[str], decimal_comma: bool
) -> list[Any]:
    """With a note where a mark before three digits could have been read either way."""
    column = _bare_digits(column)
    numbers = numbers_where_possible(column, decimal_comma)
    is_degrees = any(names_like(pattern, [name]) for pattern in GEOGRAPHIC)
    if is_degrees and any(map(AMBIGUOUS.fullmatch, column)):  # which have no thousands
        return [
            float(text.replace(",", ".")) if AMBIGUOUS.fullmatch(text) else x
            for text, x in zip(column, numbers, strict=True)
        ]
    pairs = zip(column, numbers, strict=True)
    unclear = next(
        ((text, x) for text, x in pairs if AMBIGUOUS.fullmatch(text) and x != text), None
    )
    if unclear:
        text, number = unclear
        is_beside_wholes = any(PLAIN_INTEGER.fullmatch(own) for own in column)
        has_rule = any(_shows(text[-4], own) for own in column)
        is_doubted = decimal_comma and text[-4] == "." and is_beside_wholes and not has_rule
        if isinstance(number, int) or is_doubted:
            source.note(f"in the column {name}, {text} was read as {number}")
    return numbers
