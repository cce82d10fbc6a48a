"""The bytes of a file or of standard input, unpacked if they are gzip, bzip2 or xz."""

import bz2
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable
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


def decompressed(name: str, data: bytes, room: int) -> bytes:
    for magic, opener in OPENERS.items():
        if data.startswith(magic):
            try:
                return read_within_limit(name, opener(io.BytesIO(data)), room)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(
                    f"{name}: the compressed file is damaged or cut off: {error}"
                ) from None
    return data


def load_bytes(name: str) -> bytes:
    try:
        if name == "-":
            data = read_within_limit(name, sys.stdin.buffer, limits.MOST_BYTES)
        else:
            with open(name, "rb") as stream:
                data = read_within_limit(name, stream, limits.MOST_BYTES)
    except FileNotFoundError:
        raise MissingFileError(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from None
    return decompressed(name, data, limits.MOST_BYTES)
