"""Keeps the pieces of a proof on disk, packed, until their order is known."""

import gzip
import io
import tempfile
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from mlst_exact.formats.text.source import PathLike
from mlst_exact.stored.atomic import is_stream, writing


class Spool:
    """Any thread may store. A full disk is told only at the end, so that the solve is not lost."""

    def __init__(self, path: PathLike) -> None:
        self._path = path
        # The folder for temporary files may be in memory, and a proof can be large.
        folder = None if is_stream(path) else Path(path).resolve().parent
        self._lock = threading.Lock()
        self._ends = [0]
        self._error: OSError | None = None
        self._file: IO[bytes] = io.BytesIO()
        try:
            self._file = tempfile.TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115
        except OSError as error:
            self._error = error

    def store(self, piece: bytes) -> int:
        packed = memoryview(gzip.compress(piece, 1, mtime=0))
        with self._lock:
            self._ends.append(self._ends[-1] + len(packed))
            try:
                while packed and not self._error:
                    packed = packed[self._file.write(packed) :]
            except OSError as error:
                self._error = error
            return len(self._ends) - 2

    def write(self, pieces: Iterable[int]) -> int:
        """Puts these at the path, as one gzip stream, and returns its size."""
        with writing(self._path) as target:
            if self._error:
                raise self._error
            return sum(target.write(self._read(piece)) for piece in pieces)

    def _read(self, piece: int) -> bytes:
        self._file.seek(self._ends[piece])
        return self._file.read(self._ends[piece + 1] - self._ends[piece])

    def close(self) -> None:
        self._file.close()
