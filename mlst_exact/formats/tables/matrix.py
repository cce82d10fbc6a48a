"""A square table of numbers, with or without labels along its top and side."""

import math
from dataclasses import dataclass

import numpy as np

from mlst_exact.formats.tables.ends import Fit
from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.tables.splitting import Row, Table
from mlst_exact.formats.text.evidence import Evidence
from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric, is_whole
from mlst_exact.problem.network import Network

ABSENT = "na nan n/a <na> null none inf +inf infinity ∞ - -- – — ."
WORDS = dict.fromkeys(["", *ABSENT.split()], math.nan) | {"false": 0, "no": 0, "true": 1, "yes": 1}


def _entry(text: str) -> float | None:
    """NaN where the table says that there is no link, and None for what is no entry."""
    return float(text.replace(",", ".")) if is_numeric(text) else WORDS.get(text.lower())


@dataclass
class Square:
    labels: list[str] | None
    rows: list[Row]
    is_framed: bool = False  # the top and the side have the same labels

    def values(self) -> np.ndarray | None:
        """With 0 for no link. None unless it is a whole matrix."""
        size = len(self.rows)
        if any(len(fields) != size for _, fields in self.rows):
            return None
        entries = {text: _entry(text) for text in {text for _, row in self.rows for text in row}}
        if None in entries.values():
            return None
        matrix = np.array([[entries[text] for text in row] for _, row in self.rows], dtype=float)
        return np.where(np.isfinite(matrix), matrix, 0).reshape(size, size)

    def is_unmistakable(self) -> bool:
        matrix = self.values()
        if matrix is None or len(matrix) < 3:
            return False
        is_hollow = not matrix.diagonal().any()
        return bool(np.isin(matrix, (0, 1)).all() or (is_hollow and (matrix == matrix.T).all()))


def _has_no_frame(rows: list[Row], side: list[str]) -> bool:
    """The first row of any symmetric matrix equals its first column, as labels would."""
    whole = Square(None, rows).values() if is_numeric(rows[0][1][0]) else None
    if whole is None:
        return False
    counts_up = any(side == [str(i + first) for i in range(len(side))] for first in (0, 1))
    return len(side) < 3 or (not counts_up and bool((whole == whole.T).all()))


def _framed(rows: list[Row]) -> Square | None:
    side = [fields[0] for _, fields in rows[1:]]
    top = rows[0][1][-len(side) :]
    if not side or "" in side or len(set(side)) < len(side) or len(rows[0][1]) > len(side) + 1:
        return None
    if top in (["X" + label for label in side], ["V" + label for label in side]):
        top = side  # as R names numbered columns
    if list(map(str.casefold, top)) == list(map(str.casefold, side)) and set(top) != set(side):
        top = side
    if sorted(top) != sorted(side) or _has_no_frame(rows, side):
        return None
    # Trailing blanks were trimmed, and a blank cell is no edge.
    padded = [(line, row[1:] + [""] * (len(side) + 1 - len(row))) for line, row in rows[1:]]
    if top != side and all(len(row) == len(side) for _, row in padded):
        place = {label: i for i, label in enumerate(top)}
        padded = [(line, [row[place[label]] for label in side]) for line, row in padded]
    return Square(side, padded, is_framed=True)


def _square(table: Table) -> Square:
    rows = table.rows
    if len(rows) > 2 and all(
        len(row) == i and row[-1] == "0" for i, (_, row) in enumerate(rows, 1)
    ):
        return Square(None, [(line, row + [""] * (len(rows) - len(row))) for line, row in rows])
    start = 0
    while len(rows) - start > 2 and len(rows[start][1]) == 1:  # a title, or the number of vertices
        start += 1
    rows = rows[start:]
    if not rows:
        return Square(None, [])
    top, size = rows[0][1], len(rows) - 1
    if framed := _framed(rows):
        return framed
    if len(top) == 2 < size and top[0] == str(size) and table.usual_width == size:
        return Square(None, rows[1:])  # after the numbers of vertices and edges
    if len(top) == size:
        headed = Square(top, rows[1:])
        if not all(map(is_numeric, top)) or (len(set(top)) == size and headed.is_unmistakable()):
            return headed
    if len(top) == size + 2:
        sided = Square([row[0] for _, row in rows], [(line, row[1:]) for line, row in rows])
        if sided.is_unmistakable() and len(set(sided.labels or ())) == len(rows):
            return sided
    return Square(None, rows)


def matrix_evidence(table: Table) -> Evidence:
    square = _square(table)
    size, matrix = len(square.rows), square.values()
    is_hollow = matrix is not None and not matrix.diagonal().any()
    # pandas numbers the rows and the columns of any table alike.
    is_numbered = square.labels == [str(i) for i in range(size)]
    if square.is_framed and (is_hollow or (size > 2 and not is_numbered)):
        return Evidence.STRONG
    if size == 2 and is_hollow and not square.labels and "." in square.rows[0][1][0]:
        return Evidence.STRONG  # as edges, its rows would be one link between decimals, twice
    is_named = square.labels and any(ends.is_plain for ends in named_ends(square.labels))
    if matrix is None or size < 3 or (is_named and not (is_hollow and square.is_unmistakable())):
        return Evidence.NONE
    if square.is_unmistakable() or (is_hollow and square.labels):
        return Evidence.STRONG
    first, second = ([fields[i] for _, fields in square.rows] for i in (0, 1))
    fit = Fit.of(first, second)
    could_be_edges = all(map(is_whole, first + second)) and fit.loops + fit.repeats == 0
    is_regular = is_hollow or (matrix == matrix.T).all()
    if size > 4:
        return (
            Evidence.FITS if could_be_edges and fit.shared and not is_regular else Evidence.STRONG
        )
    return Evidence.STRONG if is_regular and not could_be_edges else Evidence.NONE


def network_from_matrix(source: Source, table: Table) -> Network:
    square = _square(table)
    labels, rows = square.labels, square.rows
    if labels is not None and len(set(labels)) < len(labels):
        raise source.error("the matrix has two rows with one label")
    matrix = square.values()
    if matrix is None:
        for line, fields in rows:
            if len(fields) != len(rows):
                raise source.error(
                    f"a matrix of {len(rows)} rows needs as many columns, not {len(fields)}", line
                )
        line, text = next((line, x) for line, row in rows for x in row if _entry(x) is None)
        raise source.error(f"the entry {text[:40]!r} is not a number", line)
    network = Network(
        as_written(labels) if labels else range(len(rows)), np.argwhere(matrix).astype(np.int32)
    )
    if not np.isin(matrix, (0, 1)).all():
        network.edge_data["weight"] = [
            int(x) if x.is_integer() else x for x in matrix[matrix != 0].tolist()
        ]
    source.note(f"read as an adjacency matrix of {len(rows)} vertices")
    words = {text for _, row in rows for text in row if text and math.isnan(_entry(text) or 0)}
    if words:
        source.note(f"entries of 0 or {', '.join(sorted(words))} were read as no link")
    if len(rows) > 3 and len(network.simple_keys) == len(rows) * (len(rows) - 1) // 2:
        source.note("every pair has an entry, so the graph is complete; write 0 for no link")
    if np.triu(matrix, 1).any() and np.tril(matrix, -1).any():
        source.note_directions(network)
    return network
