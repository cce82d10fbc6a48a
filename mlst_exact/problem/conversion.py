"""What `solve` and its relatives accept as a graph."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mlst_exact.problem.errors import InputError, InputWarning
from mlst_exact.problem.network import Network


def as_network(graph: Any, with_edge_data: bool = False) -> Network:
    """Types are told by their methods, so that SciPy and pandas need not be installed."""
    if isinstance(graph, Network):
        return graph
    if hasattr(graph, "is_directed") and hasattr(graph, "adjacency"):
        if graph.is_directed():
            raise InputError(
                "the graph is directed; pass graph.to_undirected() to ignore directions"
            )
        return Network.from_networkx(graph, with_edge_data)
    if hasattr(graph, "tocoo") or (
        isinstance(graph, np.ndarray) and graph.shape[1:] == (len(graph),) != (2,)
    ):
        return _from_matrix(graph)
    if hasattr(graph, "columns") and hasattr(graph, "isna"):
        return _from_table(graph)
    if isinstance(graph, str | bytes | os.PathLike) or not isinstance(graph, Iterable):
        raise InputError(
            f"expected a graph or its edges, not {type(graph).__name__}; read_graph reads files"
        )
    try:
        if isinstance(graph, Mapping):
            return Network.from_pairs(((u, v) for u in graph for v in graph[u]), graph)
        return _from_edges(graph.tolist() if isinstance(graph, np.ndarray) else graph)
    except TypeError as error:
        raise InputError(f"expected edges between hashable labels: {error}") from None


def _from_matrix(matrix: Any) -> Network:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not {matrix.shape}")
    matrix = matrix.tocsr() if hasattr(matrix, "tocsr") else matrix
    rows, columns = matrix.nonzero()
    network = Network(range(matrix.shape[0]), np.column_stack([rows, columns]).astype(np.int32))
    if len(rows):
        network.edge_data["weight"] = np.asarray(matrix[rows, columns]).ravel().tolist()
    if not network.lists_both_directions():
        warnings.warn(
            "the matrix is not symmetric; directions were ignored", InputWarning, stacklevel=4
        )
    return network


def _from_table(table: Any) -> Network:
    names = {str(name).lower(): name for name in table.columns}
    named = [
        [names[a], names[b]]
        for a, b in (("source", "target"), ("from", "to"))
        if {a, b} <= names.keys()
    ]
    ends = named[0] if named else list(table.columns[:2])
    if len(ends) < 2:
        raise InputError("an edge table needs two columns")
    if (blank := table[ends].isna().any(axis=1)).any():
        raise InputError(f"row {blank.idxmax()!r} of the edge table lacks an end")
    network = Network.from_pairs(zip(table[ends[0]].tolist(), table[ends[1]].tolist(), strict=True))
    network.edge_data = {
        str(name): table[name].tolist() for name in table.columns if name not in ends
    }
    return network


def _from_edges(edges: Iterable[Any]) -> Network:
    """Pairs, or triples that end in a weight or a dict of attributes."""
    rows = []
    for edge in edges:
        if (
            isinstance(edge, str | bytes)
            or not isinstance(edge, Iterable)
            or len(row := tuple(edge)) not in (2, 3)
        ):
            raise InputError(f"an edge must be a pair of labels, not {edge!r}")
        rows.append(row)
    network = Network.from_pairs(row[:2] for row in rows)
    data = [
        {} if len(row) == 2 else row[2] if isinstance(row[2], Mapping) else {"weight": row[2]}
        for row in rows
    ]
    for name in {name for attributes in data for name in attributes}:
        network.edge_data[name] = [attributes.get(name) for attributes in data]
    return network
