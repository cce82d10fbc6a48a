"""Edge lists and tables of text: plain, SNAP, KONECT, CSV and TSV."""

import re

import numpy as np

from mlst_exact.formats.adjacency_matrix import is_matrix, network_from_matrix
from mlst_exact.formats.edge_table import network_from_table
from mlst_exact.formats.labels import as_written, network_from_numbers
from mlst_exact.formats.numbers import content_lines, two_columns
from mlst_exact.formats.size_header import apply_size_header, is_size_header
from mlst_exact.formats.source import Source
from mlst_exact.formats.table import COMMENTS, Table, split_table
from mlst_exact.problem.network import Network


def read_edge_list(source: Source) -> Network:
    return _with_preamble(
        source, _plain_numbers(source) or network_from_table(source, split_table(source))
    )


def read_table(source: Source) -> Network:
    """An edge list, or an adjacency matrix if it has that shape."""
    return _with_preamble(
        source, _plain_numbers(source) or edges_or_matrix(source, split_table(source))
    )


def edges_or_matrix(source: Source, table: Table) -> Network:
    reader = network_from_matrix if not source.columns and is_matrix(table) else network_from_table
    return reader(source, table)


def _plain_numbers(source: Source) -> Network | None:
    """Two plainly written numbers a line, which large files are, need no Python object each."""
    line, first, end = next(content_lines(source.text, COMMENTS), (1, "", 0))
    if source.columns or not re.fullmatch("[0-9]+[ \t]+[0-9]+", first):
        return None
    body = first + source.text[end:]
    ends = two_columns(body)
    if ends is None or len(ends) < 3 or ends.min() < 0 or ends.max() >= 10**18:
        return None
    # If the digits of the values are all that is written, no label has a sign or a leading zero.
    digits = ends.size + sum(
        int(np.count_nonzero(ends >= 10**k)) for k in range(1, len(str(ends.max())))
    )
    if digits != len(body) - sum(map(body.count, " \t\n")):
        return None
    del body
    header = (source, line, int(ends[0, 0]), int(ends[0, 1]), network_from_numbers(ends[1:]))
    return apply_size_header(*header) if is_size_header(*header) else network_from_numbers(ends)


def _with_preamble(source: Source, network: Network) -> Network:
    """SNAP and KONECT describe the graph in comments at the top."""
    preamble = "\n".join(
        line for line in source.text[:2000].split("\n")[:12] if line.startswith(("#", "%"))
    )
    if re.match(r"% *bip\b", preamble):
        source.note("the graph is bipartite with a numbering for each side, so labels got L and R")
        pairs = [(f"L{u}", f"R{v}") for u, v in network.label_pairs(network.edges)]
        sides = Network.from_pairs(pairs)
        network = Network(as_written(sides.labels), sides.edges, {}, network.edge_data)
    if re.search(r"^# *Directed|^% *asym", preamble, re.MULTILINE):
        source.note_directions(network)
    promise = re.search(
        r"Edges: *([0-9]{1,18})|^% *([0-9]{1,18}) +[0-9]+ +[0-9]+ *$", preamble, re.MULTILINE
    )
    if promise and len(network.edges) < (count := int(promise[1] or promise[2])):
        source.note(
            f"the header promises {count} edges, but the file has {len(network.edges)}; is it cut off?"
        )
    return network
