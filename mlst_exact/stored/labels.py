"""Labels as files can hold them."""

import re
from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

# What a spreadsheet would take for a formula, a date, a truth value or another number.
REINTERPRETED = re.compile(
    r"(?![1-9][0-9]{0,10}\Z|0\Z)([\s=+\-@'.,$€£(#%/0-9]|(true|false)\Z"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?[0-9])",
    re.IGNORECASE,
)


def spreadsheet_text(label: str) -> str:
    return "'" + label if REINTERPRETED.match(label) else label


def without_formula(cell: Any) -> Any:
    """For cells that are no labels, where text that looks like a number may be taken for one."""
    is_risky = isinstance(cell, str) and re.match(r"[\t\r\n]|\s*[=+\-@]", cell)
    return "'" + cell if is_risky else cell


def _plain(label: Hashable) -> Any:
    if type(label) in (int, str, float, bool):
        return label
    if isinstance(label, tuple):
        return [_plain(part) for part in label]
    return int(label) if isinstance(label, Integral) else str(label)


def plain_labels(labels: Sequence[Hashable]) -> Sequence[Any]:
    """For JSON: tuples become lists, and other objects their text."""
    return labels if set(map(type, labels)) <= {int, str} else [_plain(label) for label in labels]
