"""graph6 and sparse6, decoded in arrays: networkx takes a Python step for every pair of vertices."""

import re

import numpy as np

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines
from mlst_exact.formats.source import Source
from mlst_exact.problem.arrays import Ints, pairs_at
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
    return Network(range(size), pairs_at(size, np.flatnonzero(bits[:pairs])))


def _decode_sparse6(source: Source, code: str, line: int) -> Network:
    size, bits = _size_and_bits(source, code[1:], line)
    width = max(1, (size - 1).bit_length())
    units = bits[: len(bits) // (width + 1) * (width + 1)].reshape(-1, width + 1)
    numbers = units[:, 1:] @ (1 << np.arange(width)[::-1])
    current, pairs = 0, []
    for advance, number in zip(units[:, 0].tolist(), numbers.tolist(), strict=True):
        current += advance
        if max(current, number) >= size:
            break
        if number <= current:
            pairs.append((number, current))
        current = max(current, number)
    return Network(range(size), np.array(pairs, dtype=np.int32).reshape(-1, 2))


def looks_like_graph6(head: str) -> bool:
    first = head.lstrip().partition("\n")[0].strip()
    if re.fullmatch(r"(>>(graph|sparse)6<<:?|:|~)[?-~]*", first):
        return True
    size = ord(first[0]) - 63
    return (
        bool(re.fullmatch("[?-~]+", first))
        and len(first) == 1 + -(-size * (size - 1) // 12)
        and not re.search(r"[ \t,;]\S", head)
    )


def read_graph6(source: Source) -> Network:
    text = re.sub(">>(graph|sparse)6<<", "", source.text)
    line, code, _ = source.one_of(list(content_lines(text, "#")))
    return (_decode_sparse6 if code.startswith(":") else _decode_graph6)(source, code, line)
