"""Reads a graph from a file."""

import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from mlst_exact.formats.detection import detect_format
from mlst_exact.formats.limits import check_size
from mlst_exact.formats.source import PathLike, Source
from mlst_exact.problem.errors import InputError, InputWarning, unknown_choice
from mlst_exact.problem.network import Network

if TYPE_CHECKING:
    import networkx as nx

# format -> module and function, imported when used
READERS = {
    "table": "edge_list.read_table",
    "edgelist": "edge_list.read_edge_list",
    "csv": "edge_list.read_edge_list",
    "tsv": "edge_list.read_edge_list",
    "xlsx": "spreadsheet.read_spreadsheet",
    "matrix": "adjacency_matrix.read_adjacency_matrix",
    "dimacs": "dimacs.read_dimacs",
    "pace": "pace.read_pace",
    "metis": "metis.read_metis",
    "matrix-market": "matrix_market.read_matrix_market",
    "mtx": "matrix_market.read_matrix_market",
    "harwell-boeing": "harwell_boeing.read_harwell_boeing",
    "regenerator": "regenerator.read_regenerator",
    "hcp": "tsplib.read_hcp",
    "steinlib": "steinlib.read_steinlib",
    "graph6": "graph6.read_graph6",
    "sparse6": "graph6.read_graph6",
    "graphml": "libraries.read_graphml",
    "gml": "libraries.read_gml",
    "gexf": "libraries.read_gexf",
    "pajek": "pajek.read_pajek",
    "dot": "dot.read_dot",
    "json": "node_link.read_node_link",
}
Columns = str | Sequence[str | int] | None


def read_network(
    path: PathLike,
    format: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    pick: int | None = None,
    encoding: str | None = None,
) -> tuple[Network, list[str]]:
    """The graph, and the guesses that shaped it."""
    if format is not None and format not in READERS:
        raise unknown_choice("format", format, READERS)
    if isinstance(columns, str):
        columns = [name.strip() for name in columns.split(",")]
    if columns is not None and (len(columns) != 2 or columns[0] == columns[1]):
        raise InputError("columns names the two columns that hold an edge's ends, such as from,to")
    source = Source.load(path)
    source.header, source.pick, source.encoding = header, pick, encoding
    source.columns = tuple(columns) if columns else None
    module, function = READERS[format or detect_format(source)].split(".")
    network: Network = getattr(import_module(f"mlst_exact.formats.{module}"), function)(source)
    source.one_of([network])  # refuses a pick that no reader took
    check_size(source, network.size, len(network.edges))
    if loops := int((network.edges[:, 0] == network.edges[:, 1]).sum()):
        source.note(f"{loops} {'loop was' if loops == 1 else 'loops were'} removed")
    return network, list(dict.fromkeys(source.notes))


def read_graph(
    path: PathLike,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Columns = None,
    pick: int | None = None,
    encoding: str | None = None,
) -> "nx.Graph[Any]":
    """Read a graph file, which may be compressed, or standard input as "-".

    Each guess that changes the graph is an InputWarning.

    Parameters
    ----------
    format
        By default told from the content and the extension.
    header
        Whether the first row of a table is a header.
    columns
        The two columns that hold an edge's ends, by name or by number from 1.
    pick
        Which of several graphs or sheets, from 1.
    encoding
        By default a byte-order mark decides, then UTF-8, then Windows-1252.
    """
    network, notes = read_network(path, format, header, columns, pick, encoding)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return network.to_networkx()
