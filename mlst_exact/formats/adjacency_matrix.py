"""A square table of numbers, with or without labels along its top and side."""

import numpy as np

from mlst_exact.formats.labels import as_written
from mlst_exact.formats.source import Source
from mlst_exact.formats.table import Row, Table, split_table
from mlst_exact.formats.values import is_numeric
from mlst_exact.problem.network import Network


def _labels_and_cells(table: Table) -> tuple[list[str] | None, list[Row]]:
    rows = table.rows
    while len(rows) > 2 and len(rows[0][1]) == 1:  # a title, or the number of vertices
        rows = rows[1:]
    side = [fields[0] for _, fields in rows[1:]]
    if len(side) > 1 and rows[0][1][-len(side) :] == side and len(set(side)) == len(side):
        # Trailing blanks were trimmed, and a blank cell is no edge.
        padded = [
            (line, fields[1:] + [""] * (len(side) + 1 - len(fields))) for line, fields in rows[1:]
        ]
        return side, padded
    if side and len(rows[0][1]) == len(side) and not all(map(is_numeric, rows[0][1])):
        return rows[0][1], rows[1:]
    return None, rows


def is_matrix(table: Table) -> bool:
    labels, rows = _labels_and_cells(table)
    cells = [fields for _, fields in rows]
    if len(cells) < 3 or any(len(fields) != len(cells) for fields in cells):
        return False
    if not all(is_numeric(text or "0") for fields in cells for text in fields):
        return False
    zero_diagonal = all(not fields[i].strip("0.,") for i, fields in enumerate(cells))
    symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    binary = all(text in ("0", "1") for fields in cells for text in fields)
    return binary or (zero_diagonal and (symmetric or labels is not None)) or len(cells) > 4


def network_from_matrix(source: Source, table: Table) -> Network:
    labels, rows = _labels_and_cells(table)
    if labels is not None and len(set(labels)) < len(labels):
        raise source.error("the matrix has two rows with one label")
    values = []
    for line, fields in rows:
        if len(fields) != len(rows):
            raise source.error(
                f"a matrix of {len(rows)} rows needs as many columns, not {len(fields)}", line
            )
        if wrong := [text for text in fields if text and not is_numeric(text)]:
            raise source.error(f"the entry {wrong[0][:40]!r} is not a number", line)
        values.append([float(text.replace(",", ".") or 0) for text in fields])
    matrix = np.array(values).reshape(len(rows), len(rows))
    network = Network(
        as_written(labels) if labels else range(len(rows)), np.argwhere(matrix).astype(np.int32)
    )
    if not np.isin(matrix, (0, 1)).all():
        network.edge_data["weight"] = [
            int(x) if x.is_integer() else x for x in matrix[matrix != 0].tolist()
        ]
    source.note(f"read as an adjacency matrix of {len(rows)} vertices")
    source.note_directions(network)
    return network


def read_adjacency_matrix(source: Source) -> Network:
    return network_from_matrix(source, split_table(source))
