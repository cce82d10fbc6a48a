"""Decides whether an edge list's first line is the header `n m`, or just another edge."""

from collections.abc import Sequence
from typing import Any

from mlst_exact.formats.tables.heading import WAY_ON
from mlst_exact.formats.tables.splitting import Row
from mlst_exact.formats.text.labels import PLAIN_INTEGER
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.network import Network


def _lists_twice(network: Network) -> bool:
    return 2 * len(network.simple_keys) <= len(network.edges)


def _refuse_if_it_fills_a_gap(
    source: Source, line: int, size: int, count: int, numbers: Sequence[int]
) -> None:
    """The counts agree, but only as an edge does the line leave the vertices numbered in a row."""
    labels = {size, count, *numbers}
    if max(labels) - min(labels) + 1 == len(labels):
        raise source.error(f"'{size} {count}' may be an edge, or a header; {WAY_ON}", line)


def is_size_header(source: Source, line: int, size: int, count: int, rest: Network) -> bool:
    """`rest` holds the edges after that line."""
    if source.header is not None:
        return source.header
    found = len(rest.edges)
    if rest.size > size or size < 0 or count < 0:
        return False
    if found == 0:
        return count == 0 and size <= 1
    numbers: Sequence[Any] = rest.labels if isinstance(rest.labels[0], int) else []
    if rest.size == size and (found == count or (found == 2 * count and _lists_twice(rest))):
        if numbers and size < max(numbers) <= size + 2 and {size, count} - {*numbers}:
            _refuse_if_it_fills_a_gap(source, line, size, count, numbers)
        return True
    # As an edge, the line would bring in a label far from all others.
    is_foreign = (
        not numbers or count > max(numbers) + 1 or (count not in rest.index and rest.size == size)
    )
    in_range = not numbers or max(numbers) <= size
    could_be_count = size - 1 <= count <= size * size
    if found == count and in_range:
        if is_foreign:
            return True
        source.check_size(size)
        if size - rest.size <= rest.size:
            raise source.error(
                f"'{size} {count}' may be an edge, or a header that counts lone vertices; {WAY_ON}",
                line,
            )
    if could_be_count and (in_range or rest.size == size):
        promise = (
            f"'{size} {count}' looks like a header that promises {count} edges, but {found} follow"
        )
        if is_foreign and (found < count or rest.size == size) and count > size:
            raise source.error(f"{promise}; if the file is whole, {WAY_ON}", line)
        if found < count:
            source.note(f"line {line}: {promise}, so it was read as an edge")
    return False


def apply_size_header(source: Source, line: int, size: int, count: int, rest: Network) -> Network:
    source.check_size(size, count)
    source.note(f"line {line} was read as a header: {size} vertices, {count} edges")
    if len(rest.edges) not in (count, 2 * count):
        source.note(f"the header promises {count} edges, but the file has {len(rest.edges)}")
    if rest.size >= size:
        return rest
    first = 0 if 0 in rest.index else 1
    unused = [label for label in range(first, first + size) if label not in rest.index]
    return Network([*rest.labels, *unused[: size - rest.size]], rest.edges, {}, rest.edge_data)


def counts_above(source: Source, rows: list[Row]) -> list[int]:
    """One or two lines that hold a number each."""
    counts = []
    for _, fields in rows[:-1][:2]:
        if source.header is False or len(fields) > 1 or not PLAIN_INTEGER.fullmatch(fields[0]):
            break
        counts.append(int(fields[0]))
    return counts


def apply_counts(source: Source, line: int, counts: list[int], rest: Network) -> Network:
    """A single count is that of the vertices or that of the edges."""
    size, found = counts[0], len(rest.edges)
    if len(counts) == 2 and found not in (counts[1], 2 * counts[1]):
        raise source.error(f"the header promises {counts[1]} edges, but the file has {found}", line)
    if len(counts) == 1 and size == found != rest.size:
        source.note(f"line {line} was read as the number of edges")
        return rest
    if size != rest.size and not source.header:
        in_range = all(isinstance(label, int) and 0 <= label <= size for label in rest.labels)
        if len(counts) == 1 or size < rest.size or not in_range:
            raise source.error(
                f"{size} seems to be a count, but {found} edges on {rest.size} vertices follow; "
                "if it counts lone vertices too, pass --header yes",
                line,
            )
    return apply_size_header(source, line, size, found, rest)


def refuse_listed_nodes(source: Source, size: int, count: int, rows: list[Row]) -> None:
    if size < 3 or count < 1 or len(rows) != size + count:
        return
    nodes = {fields[0] for _, fields in rows[:size]}
    if len(nodes) == size and all(nodes.issuperset(fields[:2]) for _, fields in rows[size:]):
        source.doubt(
            f"this looks like {size} rows of nodes and then {count} of links; delete the nodes' rows",
            rows[0][0],
        )
