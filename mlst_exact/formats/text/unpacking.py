"""The bytes of a file or of standard input, unpacked if they are gzip, bzip2 or xz."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from mlst_exact.formats.text import limits
from mlst_exact.problem.errors import InputError, MissingFileError

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
OPENERS: dict[tuple[bytes, ...], Callable[[Any], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\0",): lzma.open,
}
CHUNK = 1 << 20
PEEK = 1 << 16
KEPT_AT_ONCE = 128 << 20


def too_large(name: str) -> InputError:
    return InputError(f"{name}: its unpacked size is past the limit of {limits.MOST_BYTES:,} bytes")


def read_within_limit(name: str, stream: Any, room: int) -> bytes:
    """A long stream that can be rewound is measured before any more of it is kept."""
    kept, size = io.BytesIO(), 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        if size > room:
            raise too_large(name)
        if size <= KEPT_AT_ONCE or not stream.seekable():
            kept.write(chunk)
    if kept.tell() == size:
        return kept.getvalue()
    stream.seek(0)
    return bytes(stream.read(size))


@contextmanager
def _naming_failures(name: str, is_compressed: bool = False) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise MissingFileError(f"{name}: no such file") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if is_compressed:
            raise InputError(
                f"{name}: the compressed file is damaged or cut off: {error}"
            ) from None
        raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', error)}") from None


def _opener_for(data: bytes) -> Callable[[Any], Any] | None:
    return next((opener for magic, opener in OPENERS.items() if data.startswith(magic)), None)


def decompressed(name: str, data: bytes, room: int) -> bytes:
    if not (opener := _opener_for(data)):
        return data
    with _naming_failures(name, is_compressed=True):
        return read_within_limit(name, opener(io.BytesIO(data)), room)


def _opened(name: str) -> AbstractContextManager[Any]:
    return nullcontext(sys.stdin.buffer) if name == "-" else open(name, "rb")


def require_readable(name: str) -> None:
    with _naming_failures(name):
        if name != "-":
            os.stat(name)  # opening a named pipe would take its data


def load_bytes(name: str) -> bytes:
    with _naming_failures(name), _opened(name) as stream:
        data = read_within_limit(name, stream, limits.MOST_BYTES)
    return decompressed(name, data, limits.MOST_BYTES)


class _Replay(io.RawIOBase):
    """A stream whose `start` has been looked at. No read waits for more than has come."""

    def __init__(self, stream: Any, suffices: Callable[[bytes], bool]) -> None:
        # Python cannot exit while a thread waits within the buffer of standard input.
        is_stdin = stream is getattr(sys.stdin, "buffer", None) and hasattr(stream, "raw")
        self._read: Callable[[int], bytes] = stream.raw.read if is_stdin else stream.read1
        self.start = b""
        while not suffices(self.start) and (more := self._read(PEEK)):
            self.start += more
        self._unread = io.BytesIO(self.start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._unread.read(len(buffer)) or self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def streamed(name: str) -> Iterator[tuple[bytes, io.BufferedReader]]:
    """At least the first line, or as much of it as tells a format; and all the unpacked bytes."""

    def has_a_line(start: bytes) -> bool:
        return len(start) >= PEEK or re.search(rb"(?m)^[^#\s].*[\n\r]", start) is not None

    with _naming_failures(name), _opened(name) as file:
        replay = _Replay(file, has_a_line)
        opener = _opener_for(replay.start)
        with _naming_failures(name, is_compressed=opener is not None):
            if opener:
                replay = _Replay(opener(io.BufferedReader(replay)), has_a_line)
            yield replay.start, io.BufferedReader(replay)
