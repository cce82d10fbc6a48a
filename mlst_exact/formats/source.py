"""The bytes of an input file, and the messages that point into it."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from mlst_exact.problem.arrays import sorted_unique
from mlst_exact.problem.errors import InputError, MissingFileError
from mlst_exact.problem.network import Network

PathLike = str | os.PathLike[str]


@dataclass
class Source:
    name: str
    data: bytes
    header: bool | None = None  # the caller's word on whether the first row is a header
    notes: list[str] = field(default_factory=list)  # guesses that change the graph

    @classmethod
    def load(cls, path: PathLike) -> Self:
        name = os.fspath(path)
        try:
            return cls(name, Path(name).read_bytes())
        except FileNotFoundError:
            raise MissingFileError(f"{name}: no such file") from None
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror}") from None

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix[1:].lower()

    @cached_property
    def text(self) -> str:
        try:
            return self.data.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError:
            raise self.error("this is not UTF-8 text") from None

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def note_directions(self, network: Network) -> None:
        first, second = network.edges.T.astype(np.int64)
        forward, backward = first * network.size + second, second * network.size + first
        if not np.array_equal(sorted_unique(forward), sorted_unique(backward)):
            self.note("the graph is directed; directions were ignored")

    def note(self, guess: str) -> None:
        self.notes.append(f"{self.name}: {guess}")
