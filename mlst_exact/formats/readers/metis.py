"""METIS: a line `n m [fmt [ncon]]`, then each vertex's neighbours on a line of its own."""

import re
from dataclasses import dataclass

import numpy as np

from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import (
    content_lines,
    integers,
    numbered_network,
    sample_lines,
    vertices_in_range,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

COMMENTS = ("%", "#")
HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+[0-9]{1,9})?)?")


@dataclass
class _Lists:
    network: Network
    promised: int
    has_every_line: bool


def _vertex_lines(source: Source, first: int, offset: int, size: int) -> list[tuple[int, str]]:
    """A blank line is a vertex without neighbours, unless the count shows it to be padding."""
    lines = enumerate(source.text[offset + 1 :].split("\n"), first + 1)
    rows = [(line, text) for line, text in lines if not text.lstrip().startswith("%")]
    if len(filled := [row for row in rows if row[1].strip()]) >= size:
        rows = filled
    if any(text.strip() for _, text in rows[size:]):
        raise source.error(f"the header promises {size} vertex lines, but more follow")
    return rows[:size]


def _parse(source: Source) -> _Lists:
    first, header, offset = next(content_lines(source.text, COMMENTS), (1, "", 0))
    size, count = integers(source, header.split(), first, 2)
    source.check_size(size, count)
    layout, weight_count = [*integers(source, header.split()[2:4], first), 0, 0][:2]
    if not set(str(layout)) <= {"0", "1"} or layout > 111 or weight_count < 0:
        raise source.error(
            f"the format field must be up to three digits 0 or 1, not {layout}", first
        )
    has_sizes, has_weights, has_costs = (digit == "1" for digit in f"{layout:03}")
    skipped = has_sizes + has_weights * (weight_count or 1)
    rows = _vertex_lines(source, first, offset, size)
    heads: list[str] = []
    costs: list[str] = []
    degrees, weights = [], {}
    for vertex, (line, text) in enumerate(rows):
        fields = text.split()
        if len(fields) < skipped or (has_costs and (len(fields) - skipped) % 2):
            raise source.error("a weight is missing", line)
        if has_weights:
            weights[vertex] = integers(source, fields[has_sizes:], line, 1)[0]
        neighbours = fields[skipped :: 1 + has_costs]
        heads += neighbours
        costs += fields[skipped + 1 :: 2] if has_costs else []
        degrees.append(len(neighbours))
    # Editors trim the blank lines of the last vertices, which only matters if edges are missing.
    if len(rows) < size and (skipped or len(heads) != 2 * count):
        raise source.error(f"the header promises {size} vertex lines, but there are {len(rows)}")
    try:
        ends = np.array(heads, dtype=np.int64)
    except (ValueError, OverflowError):
        ends = np.zeros(1, dtype=np.int64)
    if len(ends) and (ends.min() < 1 or ends.max() > size):
        for line, text in rows:
            vertices_in_range(source, text.split()[skipped :: 1 + has_costs], line, size)
    if len(ends) < 2 * count:
        raise source.error(f"the header promises {count} edges, but the file has {len(ends) // 2}")
    tails = np.repeat(np.arange(1, len(rows) + 1), np.array(degrees, dtype=int))
    network = numbered_network(source, size, np.column_stack([tails, ends]), None)
    network.vertex_data = {"weight": weights} if has_weights else {}
    network.edge_data = {"weight": numbers_where_possible(costs)} if has_costs else {}
    return _Lists(network, count, len(rows) == size)


def _evidence(source: Source) -> Evidence:
    first, *rest = sample_lines(source, COMMENTS) or [""]
    header = HEADER.fullmatch(first)
    if not header or source.columns or not all(re.fullmatch(r"[0-9\s]+", text) for text in rest):
        return Evidence.NONE
    size, count, text = int(header[1]), int(header[2]), source.text
    is_pairs = not header[3] and all(len(row.split()) == 2 for row in rest)
    # These spare a long edge list the parse.
    has_too_many_lines = len(rest) > size or text.count("\n") > 2 * size + 1000
    if has_too_many_lines or (is_pairs and count != size and "\n\n" not in text):
        return Evidence.NONE if is_pairs and source.suffix != "metis" else Evidence.WEAK
    try:
        lists = source.cached(_parse)
    except InputError:
        return Evidence.WEAK
    edges = lists.network.edges
    if len(edges) != 2 * count or not count or (edges[:, 0] == edges[:, 1]).any():
        return Evidence.WEAK
    is_ragged = len({len(row.split()) for row in rest}) > 2 and lists.has_every_line
    return Evidence.STRONG if is_ragged or lists.network.lists_both_directions() else Evidence.WEAK


def _read(source: Source) -> Network:
    lists = source.cached(_parse)
    if (found := len(lists.network.edges)) != 2 * lists.promised:
        source.note(
            f"the header promises {lists.promised} edges, but the file has {found // 2}; all were read"
        )
    if not lists.network.lists_both_directions():
        if not lists.has_every_line:
            raise source.error("the lines of the last vertices are missing")
        source.note("some edges are listed at only one of their ends; they were kept")
    return lists.network


EXAMPLE = "4 4\n2 3\n1 3\n1 2 4\n3\n"
FORMAT = Format(("metis",), "a METIS graph", ("graph", "metis"), _evidence, _read, EXAMPLE)
