"""Decides whether an edge list's first line is the header `n m`, or just another edge."""

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network

WAY_ON = "say which with --header yes or --header no (header= in Python)"


def is_size_header(source: Source, line: int, size: int, count: int, rest: Network) -> bool:
    """`rest` holds the edges after that line."""
    if source.header is not None:
        return source.header
    found = len(rest.edges)
    if rest.size > size or size < 0 or count < 0:
        return False
    if found == 0:
        return count == 0 and size <= 1
    if rest.size == size and found in (count, 2 * count):
        return True
    numbers = [label for label in rest.labels if isinstance(label, int)]
    # As an edge, the line would bring in a label far from all others.
    is_foreign = (
        not numbers or count > max(numbers) + 1 or (count not in rest.index and rest.size == size)
    )
    in_range = not numbers or max(numbers) <= size
    could_be_count = size - 1 <= count <= size * size
    if found == count and in_range:
        if is_foreign:
            return True
        check_size(source, size)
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
    check_size(source, size, count)
    source.note(f"line {line} was read as a header: {size} vertices, {count} edges")
    if len(rest.edges) not in (count, 2 * count):
        source.note(f"the header promises {count} edges, but the file has {len(rest.edges)}")
    if rest.size >= size:
        return rest
    first = 0 if 0 in rest.index else 1
    unused = [label for label in range(first, first + size) if label not in rest.index]
    return Network([*rest.labels, *unused[: size - rest.size]], rest.edges, {}, rest.edge_data)
