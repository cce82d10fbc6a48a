"""graph6, decoded in arrays: networkx takes a Python step for every pair of vertices."""

import numpy as np

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.source import Source
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.network import Network


def _size_and_bits(source: Source, code: str, line: int) -> tuple[int, Ints]:
    digits = np.frombuffer(code.encode(), dtype=np.uint8) - np.uint8(63)
    if not len(digits) or digits.max() > 63:
        raise source.error("graph6 and sparse6 use only the characters from ? to ~", line)
    start, end = (0, 1) if digits[0] < 63 else (1, 4) if code[1:2] != "~" else (2, 8)
    if len(digits) < end:
        raise source.error("the number of vertices is cut off", line)
    size = sum(digit << 6 * place for place, digit in enumerate(digits[start:end][::-1].tolist()))
    check_size(source, size)
    return size, np.unpackbits(digits[end:, None], axis=1)[:, 2:].ravel()


def _decode_graph6(source: Source, code: str, line: int) -> Network:
    size, bits = _size_and_bits(source, code, line)
    pairs = size * (size - 1) // 2
    if len(bits) != -(-pairs // 6) * 6:
        raise source.error(
            f"{size} vertices need {-(-pairs // 6)} characters, not {len(bits) // 6}", line
        )
    positions = np.flatnonzero(bits[:pairs])
    column_starts = np.cumsum(np.arange(size))
    second = np.searchsorted(column_starts, positions, side="right")
    first = positions - column_starts[second - 1]
    return Network(range(size), np.column_stack([first, second]).astype(np.int32))


def read_graph6(source: Source) -> Network:
    text = source.text.replace(">>graph6<<", "")
    codes = [
        (line.strip(), number) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    ]
    if len(codes) != 1:
        raise source.error(f"the file holds {len(codes)} graphs")
    return _decode_graph6(source, *codes[0])
