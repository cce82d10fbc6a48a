"""What `solve` and its relatives accept as a graph."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Integral
from typing import Any

import numpy as np

from mlst_exact.formats.libraries import library_graph
from mlst_exact.formats.tables.frames import (
    looks_like_adjacency,
    network_from_array,
    network_from_frame,
)
from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import crs_text
from mlst_exact.problem.errors import InputError, InputWarning
from mlst_exact.problem.network import Network


def as_network(graph: Any, with_edge_data: bool = False, accept_sites: bool = False) -> Network:
    """Types are told by their methods, so that their libraries need not be imported."""
    if isinstance(graph, Network):
        return graph
    if known := library_graph(graph, with_edge_data):
        return known
    name = "the array" if isinstance(graph, np.ndarray) or hasattr(graph, "tocoo") else "the table"
    source = Source(name, way_to_name_ends="name the two columns source and target")
    try:
        network = _from_object(source, graph)
    except TypeError as error:
        raise InputError(f"expected edges between hashable labels: {error}") from None
    if source.sites_only and not accept_sites:
        raise source.no_graph(source.sites_only)
    for note in dict.fromkeys(source.notes):
        warnings.warn(note, InputWarning, stacklevel=3)
    return network


def _from_object(source: Source, graph: Any) -> Network:
    if hasattr(graph, "tocoo"):
        if len(graph.shape) != 2 or graph.shape[0] != graph.shape[1]:
            raise InputError(f"an adjacency matrix must be square, not {graph.shape}")
        return network_from_array(source, graph.tocsr(), range(graph.shape[0]))
    if isinstance(graph, np.ndarray):
        return _from_array(source, np.asarray(graph))
    if hasattr(graph, "columns") and hasattr(graph, "isna"):
        source.own_crs = (
            crs_text(getattr(graph, "crs", None)) if hasattr(type(graph), "crs") else None
        )
        if not graph.columns.is_unique:
            raise source.error("two of its columns have the same name")
        cells = graph.astype(object).where(graph.notna(), None)
        frame = {name: column.tolist() for name, column in cells.items()}
        return network_from_frame(source, frame, graph.index.tolist())
    if isinstance(graph, str | bytes | os.PathLike) or not isinstance(graph, Iterable):
        raise InputError(
            f"expected a graph or its edges, not {type(graph).__name__}; read_graph reads files"
        )
    if type(graph).__module__.startswith("networkx") and hasattr(graph, "data"):
        return _from_edges(graph.data())  # a multigraph's view would give keys for weights
    if isinstance(graph, Mapping):
        return _from_mapping(source, graph)
    if not _holds_edges(graph):
        raise InputError(
            f"{type(graph).__name__} is no kind of graph that is known here; pass a networkx "
            "graph, or a list of its edges"
        )
    rows = list(graph)
    if len(rows) == 3 and all(isinstance(row, list) and len(row) == 3 for row in rows):
        is_numeric = all(isinstance(x, int | float) for row in rows for x in row)
        if is_numeric and not any(row[i] for i, row in enumerate(rows)):
            source.note("its three rows were read as edges; pass an adjacency matrix as an array")
    return _from_rows(source, rows)


def _holds_edges(graph: Any) -> bool:
    """Any other iterable may be a graph that yields its vertices, which may be pairs."""
    if hasattr(graph, "edges") or hasattr(graph, "neighbors"):
        return False
    home, kind = type(graph).__module__.partition(".")[0], type(graph).__name__
    is_of_a_library = home in ("pandas", "networkx") or ("Edge" in kind and "Seq" not in kind)
    return is_of_a_library or isinstance(graph, Iterator | Sequence | Set | MappingView)


def _as_neighbours(rows: list[Any]) -> Network | None:
    """If row i names the rows that name i, counting from 0 or from 1."""
    if len(rows) < 4:
        return None
    for first in (0, 1):
        labels = range(first, first + len(rows))
        if all(
            isinstance(row, list | tuple | Set)
            and len(set(row) - {own}) == len(row)
            and all(
                isinstance(other, Integral) and other in labels and own in rows[int(other) - first]
                for other in row
            )
            for own, row in zip(labels, rows, strict=True)
        ):
            pairs = ((own, other) for own, row in zip(labels, rows, strict=True) for other in row)
            return Network.from_pairs(pairs, labels)
    return None


def _from_rows(source: Source, rows: list[Any]) -> Network:
    try:
        neighbours = _as_neighbours(rows)
    except TypeError:  # an edge's attributes
        neighbours = None
    if neighbours and any(len(row) != 2 for row in rows):
        source.note("its rows were read as the neighbours of each vertex, and not as edges")
        return neighbours
    if neighbours:
        source.note("its rows were read as edges; pass the neighbours of each vertex as a dict")
    return _from_edges(rows)


def _from_array(source: Source, array: np.ndarray) -> Network:
    if array.dtype.names:
        return network_from_frame(
            source, {name: array[name].tolist() for name in array.dtype.names}
        )
    is_numeric = array.dtype.kind in "biuf" and array.ndim == 2
    is_square = array.shape[1:] == (len(array),) if array.ndim else False
    if is_square and not is_numeric and len(array) > 3:
        with source.library_errors("as an adjacency matrix"):
            array, is_numeric = array.astype(float), True
    if is_square and is_numeric:
        is_adjacency = looks_like_adjacency(array.astype(float)) if len(array) < 4 else True
        if len(array) == 3 and not is_adjacency:
            raise source.error(
                "3 rows of 3 numbers could be an adjacency matrix or three weighted edges; pass "
                "edges as a list of tuples, or a matrix with zeros on its diagonal"
            )
        if is_adjacency or len(array) == 1:
            return network_from_array(source, array, range(len(array)))
    if is_numeric and len(array) == 2 and array.shape[1] > 3:
        raise source.error("it has two rows, not two columns; pass its transpose")
    if is_numeric and array.shape[1] in (2, 3) and (array[:, :2] % 1 != 0).any():
        return network_from_frame(source, dict(enumerate(array.T.tolist())))  # positions, perhaps
    return _from_rows(source, array.tolist())


def _from_mapping(source: Source, graph: Mapping[Any, Any]) -> Network:
    """Each vertex with its neighbours, or else the columns of a table."""
    for text in graph.values():
        if (
            isinstance(text, str)
            and len(text) > 1
            and (text in graph or graph.keys().isdisjoint(text))
        ):
            raise InputError(f"expected a list of neighbours for each vertex, not {text!r}")
    if len(graph) < 100 and any(ends.is_plain for ends in named_ends(list(map(str, graph)))):
        frame = {name: list(column) for name, column in graph.items()}
        is_even = len(set(map(len, frame.values()))) == 1
        if is_even and not any(value in graph for column in frame.values() for value in column):
            return network_from_frame(source, frame)
    return Network.from_pairs(((u, v) for u in graph for v in graph[u]), graph)


def _from_edges(edges: Iterable[Any]) -> Network:
    """Pairs, or triples that end in a weight or a dict of attributes."""
    rows = []
    for edge in edges:
        if (
            isinstance(edge, str | bytes | Mapping)
            or not isinstance(edge, Iterable)
            or len(row := tuple(edge)) not in (2, 3)
        ):
            raise InputError(f"an edge must be a pair of labels, not {edge!r}")
        rows.append(row)
    network = Network.from_pairs(row[:2] for row in rows)
    if any(isinstance(label, float) and label != label for label in network.labels):
        raise InputError("an edge ends at nan, which is a missing value, not a label")
    data = [
        {} if len(row) == 2 else row[2] if isinstance(row[2], Mapping) else {"weight": row[2]}
        for row in rows
    ]
    for name in dict.fromkeys(name for attributes in data for name in attributes):
        network.edge_data[name] = [attributes.get(name) for attributes in data]
    return network
