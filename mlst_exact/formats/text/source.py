"""An input file as text, with the caller's choices about it and the messages that point into it."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

from mlst_exact.formats.text import limits
from mlst_exact.formats.text.unpacking import COMPRESSED_SUFFIXES, load_bytes
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

PathLike = str | os.PathLike[str]
Item = TypeVar("Item")
HEAD = 100_000
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NoGraphError(InputError):
    """The file is something else, as opposed to a graph that is damaged or unclear."""


class SeveralGraphsError(InputError):
    count = 0


def name_of_file(path: PathLike) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


@dataclass
class Source:
    name: str
    data: bytes = b""
    format: str | None = None
    header: bool | None = None
    columns: tuple[str | int, ...] | None = None
    pick: int | None = None
    encoding: str | None = None
    labels: str | None = None
    crs: str | None = None
    coordinates: tuple[str, ...] | None = None
    snap: tuple[float, str | None] | None = None  # a distance, and its unit if it names one
    own_crs: str | None = None  # that a table states beside its coordinates
    way_to_name_ends: str = "--columns FROM,TO names the two ends (columns= in Python)"
    notes: list[str] = field(default_factory=list)  # guesses that change the graph
    sites_only: str = field(default="", init=False)  # what to tell a command that needs links
    _derived: dict[Any, Any] = field(default_factory=dict, init=False)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        return cls(name_of_file(path), load_bytes(os.fspath(path)))

    @property
    def suffix(self) -> str:
        path = Path(self.name.lower())
        return (path.with_suffix("") if path.suffix in COMPRESSED_SUFFIXES else path).suffix[1:]

    @cached_property
    def text(self) -> str:
        text = self._decoded().lstrip("\ufeff").rstrip("\x1a\0")
        if "\0" in text:
            raise self.no_graph("this is binary data, not text in any graph format")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    @cached_property
    def head(self) -> str:
        return self.text[:HEAD]

    def cached(self, derive: Callable[["Source"], Item]) -> Item:
        """Several formats weigh the same parse, and the chosen one reads it again."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        derived: Item = self._derived[derive]
        return derived

    def _decoded(self) -> str:
        data, encoding = self.data, self.text_encoding
        try:
            return data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {encoding!r}") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if encoding:
                raise self.error(f"this is not {encoding} text", line) from None
        self.note(
            f"line {line} is not UTF-8, so Windows-1252 was assumed; --encoding names another"
        )
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError:
            return data.decode("latin-1")

    @property
    def text_encoding(self) -> str | None:
        """As it was named, or as the first bytes show."""
        if self.encoding:
            return self.encoding
        for mark, encoding in BYTE_ORDER_MARKS:
            if self.data.startswith(mark):
                return encoding
        even, odd = self.data[:400:2].count(0), self.data[1:400:2].count(0)
        if abs(even - odd) > len(self.data[:400]) / 5:
            return "utf-16-be" if even > odd else "utf-16-le"
        declared = re.match(rb"(?i)<\?xml[^>]*encoding=[\"']((?!utf)[\w-]+)", self.data[:200])
        return declared[1].decode() if declared else None

    def one_of(self, items: list[Item], kind: str = "graphs") -> Item:
        if not items:
            raise self.no_graph("the file holds no graph")
        if self.pick is None and len(items) > 1:
            several = SeveralGraphsError(
                f"{self.name}: the file holds {len(items)} {kind}; choose one with --pick 1 to "
                f"{len(items)} (pick= in Python), or take all with solve --each (read_graphs)"
            )
            several.count = len(items)
            raise several
        pick, self.pick = 1 if self.pick is None else self.pick, None
        if not 1 <= pick <= len(items):
            raise self.error(f"cannot pick number {pick} of {len(items)} {kind}")
        return items[pick - 1]

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def no_graph(self, cause: str) -> NoGraphError:
        return NoGraphError(f"{self.name}: {cause}")

    def doubt(self, cause: str, line: int | None = None) -> None:
        """An error, unless the caller has said that the first two columns are an edge list."""
        if self.format != "edgelist":
            raise self.error(cause, line)

    def holds_sites(self, what: str, way_on: str = "") -> None:
        self.sites_only = (
            f"this is {what}: it gives positions, but no links (plan --radius takes it){way_on}"
        )

    @contextmanager
    def library_errors(self, kind: str) -> Iterator[None]:
        """On malformed input, libraries raise nearly any kind of exception."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            cause = str(error)[:200] or type(error).__name__
            raise self.error(f"it cannot be read {kind}: {cause}") from None

    def check_size(self, vertices: int, edges: int = 0) -> None:
        for count, limit, what in (
            (vertices, limits.MOST_VERTICES, "vertices"),
            (edges, limits.MOST_EDGES, "edges"),
        ):
            if count < 0:
                raise self.error(f"the number of {what} is negative: {count}")
            if count > limit:
                raise self.error(f"{count:,} {what} is past the limit of {limit:,}")

    def check_cells(self, count: int) -> None:
        """Defaults and sparse attributes take memory that the file's size does not show."""
        if count > limits.MOST_VALUES:
            raise self.error(f"its attribute values are past the limit of {limits.MOST_VALUES:,}")

    def check_depth(self, depth: int) -> None:
        if depth > limits.MOST_NESTING:
            raise self.error(f"its nesting is past the limit of {limits.MOST_NESTING} levels")

    def note(self, guess: str) -> None:
        self.notes.append(f"{self.name}: {guess}")

    def note_directions(self, network: Network) -> None:
        if not network.lists_both_directions():
            self.note("the graph is directed; directions were ignored")
