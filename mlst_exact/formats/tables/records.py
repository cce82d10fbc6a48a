"""Columns from records and from values, and the columns that the caller names."""

from collections.abc import Mapping, Sequence
from typing import Any

from mlst_exact.formats.tables.ends import Columns, Pair
from mlst_exact.formats.text.labels import PLAIN_INTEGER
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import name_among

Frame = Mapping[Any, Sequence[Any]]  # columns of one length, with None for a gap


def frame_of_records(source: Source, records: Sequence[Mapping[Any, Any]]) -> Frame:
    names = dict.fromkeys(name for record in records for name in record)
    source.check_cells(len(names) * len(records))
    return {name: [record.get(name) for record in records] for name in names}


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else str(int(value) if value.is_integer() else value)
    return "" if value is None else str(value)


def columns_of(frame: Frame) -> Columns:
    values = list(frame.values())
    is_numbered = list(map(str, frame)) == list(map(str, range(len(frame))))
    names = [] if is_numbered else list(map(str, frame))
    return Columns(names, len(values), lambda i: list(map(_as_text, values[i])))


def column_named(source: Source, column: str | int, names: list[str]) -> int:
    if (name := name_among(str(column), names)) in names and isinstance(column, str):
        return names.index(name)
    if PLAIN_INTEGER.fullmatch(str(column)) and int(column) >= 1:
        return int(column) - 1
    raise source.error(
        f"there is no column {column!r}; give numbers from 1, or names from the header"
    )


def chosen_ends(source: Source, names: list[str]) -> Pair:
    first, second = (column_named(source, column, names) for column in source.columns or ())
    return first, second


def distinct_columns(
    source: Source, columns: Columns, wanted: dict[int, str]
) -> dict[str, list[str]]:
    """The text of these columns by name. Those that share a name and disagree are numbered."""
    groups: dict[str, list[list[str]]] = {}
    for column, name in wanted.items():
        groups.setdefault(name, []).append(columns.text(column))
    texts = {}
    for name, own in groups.items():
        filled = [text for at, text in enumerate(own) if any(text) and text not in own[:at]] or own[
            :1
        ]
        if len(filled) == 1:
            texts[name] = filled[0]
            continue
        numbered = {f"{name} ({number})": text for number, text in enumerate(filled, 1)}
        source.note(
            f"{len(filled)} columns are named {name}, so they go by {' and '.join(numbered)}"
        )
        texts |= numbered
    return texts
