"""PACE .gr: a line `p KIND n m`, then an edge a line."""

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines, integers, numbered_network, pairs_after
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network

COMMENTS = ("c", "#", "%")


def problem_line(source: Source) -> tuple[int, int, int, int]:
    """Vertices, edges, and the line and offset at which it ends."""
    line, text, offset = next(content_lines(source.text, COMMENTS), (1, "", 0))
    fields = text.split()
    if fields[:1] != ["p"] or len(fields) < 3:
        raise source.error("expected the line 'p KIND VERTICES EDGES'", line)
    size, count = integers(source, fields[1 if fields[1].isdigit() else 2 :], line, 2)
    check_size(source, size, count)
    return size, count, line, offset


def read_pace(source: Source) -> Network:
    size, count, line, offset = problem_line(source)
    return numbered_network(source, size, pairs_after(source, line, offset, size, COMMENTS), count)
