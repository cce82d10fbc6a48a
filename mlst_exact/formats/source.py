"""An input file as text, with the caller's choices about it and the messages that point into it."""

import codecs
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self, TypeVar

from mlst_exact.formats.unpacking import COMPRESSED_SUFFIXES, load_bytes
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

PathLike = str | os.PathLike[str]
Item = TypeVar("Item")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Source:
    name: str
    data: bytes
    header: bool | None = None
    columns: tuple[str | int, ...] | None = None
    pick: int | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)  # guesses that change the graph

    @classmethod
    def load(cls, path: PathLike) -> Self:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected a file's path, not {type(path).__name__}")
        name = os.fspath(path)
        return cls("standard input" if name == "-" else name, load_bytes(name))

    @property
    def suffix(self) -> str:
        path = Path(self.name.lower())
        return (path.with_suffix("") if path.suffix in COMPRESSED_SUFFIXES else path).suffix[1:]

    @cached_property
    def text(self) -> str:
        text = self._decoded().lstrip("\ufeff").rstrip("\x1a\0")
        if "\0" in text:
            raise self.error("this is binary data, not text in any graph format")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def _decoded(self) -> str:
        data, encoding = self.data, self.encoding or self._marked_encoding()
        try:
            return data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            if encoding:
                raise self.error(f"this is not {encoding} text", line) from None
        self.note(
            f"line {line} is not UTF-8, so Windows-1252 was assumed; --encoding names another"
        )
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError:
            return data.decode("latin-1")

    def _marked_encoding(self) -> str | None:
        for mark, encoding in BYTE_ORDER_MARKS:
            if self.data.startswith(mark):
                return encoding
        even, odd = self.data[:400:2].count(0), self.data[1:400:2].count(0)
        if abs(even - odd) > len(self.data[:400]) / 5:
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    def one_of(self, items: list[Item], kind: str = "graphs") -> Item:
        if not items:
            raise self.error("the file holds no graph")
        if self.pick is None and len(items) > 1:
            raise self.error(
                f"the file holds {len(items)} {kind}; choose one with --pick 1 to {len(items)} (pick= in Python)"
            )
        pick, self.pick = 1 if self.pick is None else self.pick, None
        if not 1 <= pick <= len(items):
            raise self.error(f"cannot pick number {pick} of {len(items)} {kind}")
        return items[pick - 1]

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def note(self, guess: str) -> None:
        self.notes.append(f"{self.name}: {guess}")

    def note_directions(self, network: Network) -> None:
        if not network.lists_both_directions():
            self.note("the graph is directed; directions were ignored")
