"""The framing of a proof file: a JSON line, then records of unsigned words, all in gzip."""

import gzip
import json
import os
import struct
import zlib
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mlst_exact.problem.errors import InputError, MissingFileError, VerificationError

FORMAT = "mlst-exact proof"
FORMAT_VERSION, PLAIN_VERSION = 4, 3  # the latter is written where all vertices are served
MOST_HEADER_BYTES = 1 << 28
MOST_WORDS = 1 << 26
WORD_TYPES = {2: "<u2", 4: "<u4", 8: "<i8"}
Words = NDArray[np.int64]
Record = tuple[int, Words]


class Kind(IntEnum):
    END = 0
    CUT = 1
    DOMINATED = 2
    FORCE = 3
    DROP = 4
    BRANCH = 5
    BOUND = 6
    EMPTY = 7
    FEW = 8
    REPLACED = 9
    FOREST = 10
    NEEDED = 11
    CHAIN = 12
    MERGE = 13
    DELETE = 14
    UNLINK = 15
    SPLIT = 16
    BLOCK = 17
    COVER = 18
    STEINER = 19
    GROUP_CUT = 20
    VERTEX_CUT = 21
    PRICES = 22
    CONNECT = 23
    CLOSE = 24
    ARCS = 25
    PART = 26
    PRUNE = 27
    PATHS = 28
    ROUTE = 29


def require(condition: object, failure: str) -> None:
    if not condition:
        raise VerificationError(failure)


def encode(kind: int, words: ArrayLike = ()) -> bytes:
    flat = np.asarray(words, dtype=np.int64).ravel()
    width = next(width for width in WORD_TYPES if int(flat.max(initial=0)) < 256**width)
    return struct.pack("<BBI", kind, width, len(flat)) + flat.astype(WORD_TYPES[width]).tobytes()


def _records(stream: gzip.GzipFile, version: int) -> Iterator[Record]:
    while start := stream.read(4 if version == 1 else 6):
        if version == 1:
            width, (kind, count) = 2, struct.unpack("<HH", start)
        else:
            kind, width, count = struct.unpack("<BBI", start)
        require(width in WORD_TYPES and count <= MOST_WORDS, "a record is malformed")
        body = stream.read(width * count)
        require(len(body) >= width * count, "the proof is cut off")
        words = np.frombuffer(body, WORD_TYPES[width]).astype(np.int64)
        require(width != 8 or not (words < 0).any(), "a word is too large")
        yield kind, words


def read_proof(path: str | os.PathLike[str]) -> Iterator[Any]:
    """The header, and then each record as its kind and its words."""
    if not os.path.isfile(path):
        raise MissingFileError(f"{path}: no such file")
    try:
        with gzip.open(path) as stream:
            header = json.loads(stream.readline(MOST_HEADER_BYTES))
            if header["format"] != FORMAT:
                raise ValueError("it has another format")
            if header["format_version"] not in range(1, FORMAT_VERSION + 1):
                raise InputError(
                    f"{path} has format version {header['format_version']!r}; "
                    f"this release reads versions 1 to {FORMAT_VERSION}"
                )
            yield header
            yield from _records(stream, header["format_version"])
    except (InputError, VerificationError):
        raise
    except (EOFError, struct.error):
        raise VerificationError("the proof is cut off") from None
    except (OSError, zlib.error, ValueError, KeyError, TypeError, RecursionError) as error:
        raise VerificationError(f"the proof is damaged, or is no proof: {error}") from None
