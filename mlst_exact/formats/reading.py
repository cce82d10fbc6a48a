"""Reads a graph from a file."""

import warnings
from typing import TYPE_CHECKING, Any

from mlst_exact.formats.dimacs import read_dimacs
from mlst_exact.formats.edge_list import read_edge_list
from mlst_exact.formats.graph6 import read_graph6
from mlst_exact.formats.matrix_market import read_matrix_market
from mlst_exact.formats.metis import read_metis
from mlst_exact.formats.pace import read_pace
from mlst_exact.formats.source import PathLike, Source
from mlst_exact.formats.tsplib import read_hcp
from mlst_exact.problem.errors import InputWarning
from mlst_exact.problem.network import Network

if TYPE_CHECKING:
    import networkx as nx

READERS = {
    "g6": read_graph6,
    "dimacs": read_dimacs,
    "hcp": read_hcp,
    "mtx": read_matrix_market,
    "gr": read_pace,
    "graph": read_metis,
}


def read_network(path: PathLike, header: bool | None = None) -> tuple[Network, list[str]]:
    """The graph, and the guesses that shaped it."""
    source = Source.load(path)
    source.header = header
    reader = READERS.get(source.name.rpartition(".")[2], read_edge_list)
    return reader(source), source.notes


def read_graph(path: PathLike, *, header: bool | None = None) -> "nx.Graph[Any]":
    """Read a graph file. Each guess that changes the graph is an InputWarning."""
    network, notes = read_network(path, header)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return network.to_networkx()
