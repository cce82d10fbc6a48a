"""Reads many graphs from one file or pipe. Lines of graph6 are read as they come."""

import io
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from mlst_exact.formats.readers import graph6
from mlst_exact.formats.reading import network_in
from mlst_exact.formats.text import limits
from mlst_exact.formats.text.source import PathLike, SeveralGraphsError, Source, name_of_file
from mlst_exact.formats.text.unpacking import read_within_limit, require_readable, streamed
from mlst_exact.problem.errors import InputError, InputWarning
from mlst_exact.problem.network import Network

if TYPE_CHECKING:
    import networkx as nx


class Code(NamedTuple):
    """One line, not yet decoded, so that it is cheap to hand to another process."""

    file_name: str
    line: int
    text: str

    def read(self) -> tuple[Network, list[str]]:
        source = Source(self.file_name)
        return graph6.decoded(source, self.text, self.line), source.notes


@dataclass(frozen=True)
class Picked:
    """One graph of a file in any other format, or why it cannot be read."""

    found: tuple[Network, list[str]] | InputError

    def read(self) -> tuple[Network, list[str]]:
        if isinstance(self.found, InputError):
            raise self.found
        return self.found


Entry = Code | Picked


def _codes(head: Source, stream: io.BufferedReader) -> Iterator[Code]:
    lines = io.TextIOWrapper(stream, head.text_encoding or "utf-8", errors="replace")
    for number, line in enumerate(iter(lambda: lines.readline(limits.MOST_BYTES), ""), 1):
        if (text := graph6.without_header(line).strip("\ufeff\x1a \t\n")) and text[0] != "#":
            yield Code(head.name, number, text)


def _picks(source: Source, reading: dict[str, Any]) -> Iterator[Picked]:
    def picked(number: int | None) -> tuple[Network, list[str]]:
        return network_in(replace(source, notes=[]), **reading, pick=number)

    try:
        yield Picked(picked(None))
        return
    except SeveralGraphsError as several:
        count = several.count
    for number in range(1, count + 1):
        try:
            yield Picked(picked(number))
        except InputError as error:
            yield Picked(error)


def entries(path: PathLike, **reading: Any) -> Iterator[Entry]:
    """`reading` has the options of `network_in`. An empty stream has no graph."""
    name, given = name_of_file(path), {key for key, value in reading.items() if value is not None}
    with streamed(os.fspath(path)) as (start, stream):
        head = Source(name, start, reading.get("format"), encoding=reading.get("encoding"))
        if not start:
            return
        if given <= {"format", "encoding"} and graph6.starts_a_stream(head):
            yield from _codes(head, stream)
            return
        whole = Source(name, read_within_limit(name, stream, limits.MOST_BYTES))
    yield from _picks(whole, reading)


def read_graphs(
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    labels: str | None = None,
) -> "Iterator[nx.Graph[Any]]":
    """Every graph of a file, or of standard input as "-", in order.

    Lines of graph6, sparse6 and digraph6 are read as they come, in constant memory. Any other
    file that `read_graph` takes is read whole. The arguments are those of `read_graph`.
    """

    def graphs() -> "Iterator[nx.Graph[Any]]":
        for entry in entries(path, format=format, encoding=encoding, labels=labels):
            network, notes = entry.read()
            for note in notes:
                warnings.warn(note, InputWarning, stacklevel=2)
            yield network.to_networkx()

    name_of_file(path)
    require_readable(os.fspath(path))
    return graphs()
