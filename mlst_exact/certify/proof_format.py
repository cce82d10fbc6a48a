"""The framing of a proof file: a JSON line, then records of 16-bit words, all in gzip."""

import gzip
import json
import os
import struct
import zlib
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import Any

from mlst_exact.problem.errors import InputError, MissingFileError, VerificationError

FORMAT = "mlst-exact proof"
FORMAT_VERSION = 1
MOST_HEADER_BYTES = 1 << 26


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


def encode(kind: int, words: Sequence[int] = ()) -> bytes:
    return struct.pack(f"<{len(words) + 2}H", kind, len(words), *words)


def read_proof(path: str | os.PathLike[str]) -> Iterator[Any]:
    """The header, and then each record as its kind and its words."""
    if not os.path.isfile(path):
        raise MissingFileError(f"{path}: no such file")
    try:
        with gzip.open(path) as stream:
            header = json.loads(stream.readline(MOST_HEADER_BYTES))
            if header["format"] != FORMAT:
                raise ValueError("it has another format")
            if header["format_version"] != FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {header['format_version']!r}; "
                    f"this release reads version {FORMAT_VERSION}"
                )
            yield header
            while start := stream.read(4):
                kind, length = struct.unpack("<2H", start)
                yield kind, struct.unpack(f"<{length}H", stream.read(2 * length))
    except InputError:
        raise
    except (EOFError, struct.error):
        raise VerificationError("the proof is cut off") from None
    except (OSError, zlib.error, ValueError, KeyError, TypeError, RecursionError) as error:
        raise VerificationError(f"the proof is damaged, or is no proof: {error}") from None
