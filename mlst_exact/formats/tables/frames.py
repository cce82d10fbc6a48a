"""Tables whose cells are values and not text: DataFrames, arrays and JSON."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from mlst_exact.formats.tables.edges import note_zeros
from mlst_exact.formats.tables.ends import Columns, Pair, find_ends
from mlst_exact.formats.tables.records import Frame, chosen_ends, columns_of
from mlst_exact.formats.tables.sites import network_of_sites, place_ends
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.network import Network


def ends_of(source: Source, columns: Columns) -> Pair | None:
    """None if the table lists nodes or positions."""
    if columns.width < 2 and not columns.placing:
        raise source.no_graph("a table of edges needs two columns")
    ends = chosen_ends(source, columns.names) if source.columns else find_ends(source, columns)
    if ends and max(ends) >= columns.width:
        raise source.error(f"there is no column {max(ends) + 1}")
    return ends


def looks_like_adjacency(matrix: np.ndarray) -> bool:
    """As opposed to as many edges as the table has columns."""
    known = np.nan_to_num(matrix, posinf=0, neginf=0)
    is_hollow, is_symmetric = not known.diagonal().any(), (known == known.T).all()
    if len(matrix) < 3:
        return bool(is_hollow and is_symmetric)
    return bool(is_hollow or is_symmetric or np.isin(known, (0, 1)).all())


def network_from_array(source: Source, matrix: Any, labels: Sequence[Hashable]) -> Network:
    """Of a dense or a sparse adjacency matrix."""
    rows, columns = matrix.nonzero()
    values = np.asarray(matrix[rows, columns]).ravel() if len(rows) else np.zeros(0)
    kept = np.isfinite(values) if values.dtype.kind == "f" else np.ones(len(rows), dtype=bool)
    if not kept.all():
        source.note("entries of inf or nan were read as no link")
    network = Network(labels, np.column_stack([rows, columns])[kept].astype(np.int32))
    if kept.any():
        network.edge_data["weight"] = values[kept].tolist()
    if not network.lists_both_directions():
        source.note("it is not symmetric; directions were ignored")
    return network


def _as_matrix(
    source: Source, frame: Frame, row_names: Sequence[Hashable] | None
) -> Network | None:
    size = len(frame)
    if source.columns or not size or any(len(column) != size for column in frame.values()):
        return None
    by_text = {str(name): column for name, column in frame.items()}
    numbers = list(map(str, range(size)))
    side = numbers if row_names is None else list(map(str, row_names))
    is_framed = set(side) == by_text.keys() and len(by_text) == size
    if not is_framed and side != numbers:
        return None
    columns = [by_text[name] for name in side] if is_framed else list(frame.values())
    if not all(isinstance(x, Real | np.bool_ | None) for column in columns for x in column):
        return None
    matrix = np.array(columns, dtype=float).T
    labels = list(row_names or range(size)) if is_framed else list(frame)
    if is_framed and (side != numbers or looks_like_adjacency(matrix)):
        return network_from_array(source, matrix, labels)
    is_mirrored = np.array_equal(matrix, matrix.T, equal_nan=True) and not matrix.diagonal().any()
    if is_mirrored and size > 2:
        return network_from_array(source, matrix, labels)
    if is_framed and size > 2:
        raise source.error(
            f"these {size} rows of {size} numbers could be an adjacency matrix, or edges with "
            f"their attributes; if they are edges, {source.way_to_name_ends}"
        )
    return None


def network_from_frame(
    source: Source, frame: Frame, row_names: Sequence[Hashable] | None = None
) -> Network:
    if matrix := _as_matrix(source, frame, row_names):
        return matrix
    columns, values = columns_of(frame), list(frame.values())
    ends = ends_of(source, columns)
    if ends is None:
        return network_of_sites(source, columns, decimal_comma=False)
    first, second = (values[end] for end in ends)
    for row, pair in enumerate(zip(first, second, strict=True)):
        if any(end is None or end != end for end in pair):
            raise source.error(f"row {row_names[row] if row_names else row!r} lacks an end")
    network = Network.from_pairs(zip(first, second, strict=True))
    network.edge_data = {
        str(name): column for i, (name, column) in enumerate(frame.items()) if i not in ends
    }
    if not columns.names and network.edge_data:
        network.edge_data.setdefault("weight", next(iter(network.edge_data.values())))
    note_zeros(source, network)
    place_ends(source, network)
    return network
