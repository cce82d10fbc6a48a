"""Lines of text, and tables of integers, read in arrays so that a file of millions of lines stays cheap."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice

import numpy as np

from mlst_exact.formats.text.source import Source
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.network import Network

LINE = re.compile(r"^.*$", re.MULTILINE)
SAMPLE_LINES, SAMPLE_WIDTH = 200, 20_000


def content_lines(
    text: str, comments: str | tuple[str, ...] = ()
) -> Iterator[tuple[int, str, int]]:
    """Number, stripped text and end offset of each line that is neither blank nor a comment."""
    for number, match in enumerate(LINE.finditer(text), 1):
        line = match[0].strip()
        if line and not line.startswith(comments):
            yield number, line, match.end()


def sample_lines(source: Source, comments: str | tuple[str, ...] = ()) -> list[str]:
    """Enough of the content to tell its shape by."""
    lines = islice(content_lines(source.text, comments), SAMPLE_LINES)
    return [text[:SAMPLE_WIDTH] for _, text, _ in lines]


def integers(source: Source, fields: list[str], line: int, count: int = 0) -> list[int]:
    """With `count`, the first so many fields, which must be there."""
    if len(fields) < count:
        raise source.error(f"expected {count} numbers, but found {len(fields)}", line)
    for text in fields[: count or None]:
        if not re.fullmatch(r"[+-]?[0-9]{1,18}", text):
            raise source.error(f"expected a whole number, but found {text[:40]!r}", line)
    return [int(text) for text in fields[: count or None]]


def two_columns(body: bytes, comments: tuple[str, ...] = ()) -> Edges | None:
    """The first two columns, or None unless they are integers on every line."""
    gaps = body.translate(None, b"0123456789").removeprefix(b"\n" * body.startswith(b"\n"))
    gaps += b"\n" * (not body.endswith(b"\n"))
    if gaps[:2] in (b" \n", b"\t\n") and gaps == gaps[:2] * (len(gaps) // 2):
        # No line holds more than two numbers, so the faster parser that ignores lines will do.
        flat = np.fromstring(body, np.int64, sep=" ")
        if len(flat) == len(gaps) and flat.max() < 10**18:
            return flat.reshape(-1, 2)
    try:
        with warnings.catch_warnings(action="ignore"):
            stream = io.BytesIO(body)
            return np.loadtxt(
                stream, np.int64, comments or None, usecols=(0, 1), ndmin=2, encoding="ascii"
            )
    except (ValueError, OverflowError):
        return None


def pairs_after(
    source: Source, line: int, offset: int, size: int, comments: tuple[str, ...]
) -> Edges:
    """The edges on 1..size that follow a header, which ends at this line and offset."""
    body = source.text[offset:]
    pairs = two_columns(body.encode(errors="replace"), comments[:1])
    if pairs is not None and (not len(pairs) or (pairs.min() >= 1 and pairs.max() <= size)):
        return pairs
    rows = [
        vertices_in_range(source, text.split(), line + number - 1, size, 2)
        for number, text, _ in content_lines(body, comments)
    ]
    return np.array(rows, dtype=np.int64).reshape(-1, 2)


def vertices_in_range(
    source: Source, fields: list[str], line: int, size: int, count: int = 0
) -> list[int]:
    vertices = integers(source, fields, line, count)
    for vertex in vertices:
        if not 1 <= vertex <= size:
            raise source.error(f"vertex {vertex} is outside 1..{size}", line)
    return vertices


def numbered_network(
    source: Source, size: int, pairs: Edges | list[list[int]], promised: int | None
) -> Network:
    """Vertices 1..size. A header may count each edge once or twice, whichever way it is listed."""
    edges = np.asarray(pairs, dtype=np.int32).reshape(-1, 2) - 1
    source.check_size(size, len(edges))
    if promised is not None and len(edges) < promised:
        raise source.error(f"the header promises {promised} edges, but the file has {len(edges)}")
    if promised is not None and len(edges) not in (promised, 2 * promised):
        source.note(
            f"the header promises {promised} edges, but the file has {len(edges)}; all were read"
        )
    return Network(range(1, size + 1), edges)
