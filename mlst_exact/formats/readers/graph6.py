"""graph6, sparse6 and digraph6, decoded in arrays: networkx takes a Python step for every pair of vertices."""

import re
from itertools import islice

import numpy as np

from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import content_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.arrays import Ints, Mask, pairs_at
from mlst_exact.problem.network import Network

HEADER = ">>(graph|sparse|digraph)6<<"
PLAIN = re.compile("[?-}][?-~]*")


def _size_and_bits(source: Source, code: str, line: int) -> tuple[int, Ints]:
    digits = np.frombuffer(code.encode(), dtype=np.uint8) - np.uint8(63)
    if not len(digits) or digits.max() > 63:
        raise source.error("graph6 and sparse6 use only the characters from ? to ~", line)
    start, end = (0, 1) if digits[0] < 63 else (1, 4) if code[1:2] != "~" else (2, 8)
    if len(digits) < end:
        raise source.error("the number of vertices is cut off", line)
    size = sum(digit << 6 * place for place, digit in enumerate(digits[start:end][::-1].tolist()))
    source.check_size(size)
    return size, np.unpackbits(digits[end:, None], axis=1)[:, 2:].ravel()


def _decode_graph6(source: Source, code: str, line: int) -> Network:
    size, bits = _size_and_bits(source, code, line)
    pairs = size * (size - 1) // 2
    if len(bits) != -(-pairs // 6) * 6:
        raise source.error(
            f"{size} vertices need {-(-pairs // 6)} characters, not {len(bits) // 6}", line
        )
    return Network(range(size), pairs_at(size, np.flatnonzero(bits[:pairs])))


def decoded_together(codes: list[str], size: int) -> Mask:
    """For graph6 codes that `size_of_plain_code` gives this size: a row of pairs for each."""
    digits = np.frombuffer("".join(codes).encode(), dtype=np.uint8).reshape(
        len(codes), -1
    ) - np.uint8(63)
    bits = np.unpackbits(digits[:, 1:, None], axis=2)[:, :, 2:].reshape(len(codes), -1)
    return bits[:, : size * (size - 1) // 2].astype(bool)


def size_of_plain_code(text: str) -> int | None:
    """If it is whole graph6 of up to 62 vertices."""
    size = ord(text[0]) - 63
    return size if len(text) == 1 + -(-size * (size - 1) // 12) and PLAIN.fullmatch(text) else None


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


def _decode_digraph6(source: Source, code: str, line: int) -> Network:
    size, bits = _size_and_bits(source, code[1:], line)
    if len(bits) != -(-size * size // 6) * 6:
        raise source.error(
            f"{size} vertices need {-(-size * size // 6)} characters, not {len(bits) // 6}", line
        )
    arcs = np.argwhere(bits[: size * size].reshape(size, size))
    network = Network(range(size), arcs.astype(np.int32))
    source.note_directions(network)
    return network


def _is_code(text: str) -> bool:
    """A word is no code unless its first letter gives its length."""
    return bool(re.fullmatch("[:&~][?-~]+|~", text)) or size_of_plain_code(text) is not None


def _evidence(source: Source) -> Evidence:
    if re.match(rf"\s*{HEADER}", source.head):
        return Evidence.SIGNED
    lines = [text for _, text, _ in islice(content_lines(source.head, "#"), 20)]
    whole = lines[:-1] if len(lines) > 1 and len(source.text) > len(source.head) else lines
    if not whole or not all(map(_is_code, whole)):
        return Evidence.NONE
    could_be_edges = all(re.fullmatch(r"\w+\|\w+", text) for text in lines)
    return Evidence.FITS if could_be_edges else Evidence.STRONG


def starts_a_stream(head: Source) -> bool:
    """Of a file's first bytes, which may end within a line. One that is damaged does not hide it."""
    try:
        text = head.data.decode(head.text_encoding or "utf-8", errors="replace").lstrip("\ufeff")
    except LookupError:
        return False
    if head.format or head.suffix in FORMAT.extensions or re.match(rf"\s*{HEADER}", text):
        return head.format in (None, *FORMAT.names)
    lines = [text for _, text, _ in islice(content_lines(text.replace("\r", "\n"), "#"), 20)]
    lines = lines[:-1] if len(lines) > 1 and text[-1] not in "\r\n" else lines
    could_be_edges = len(lines) > 1 and all(re.fullmatch(r"\w+\|\w+", line) for line in lines)
    is_mostly_codes = 2 * sum(map(_is_code, lines)) > len(lines)
    return bool(lines) and _is_code(lines[0]) and is_mostly_codes and not could_be_edges


def without_header(text: str) -> str:
    return re.sub(HEADER, "", text) if ">>" in text else text


def _read(source: Source) -> Network:
    line, code, _ = source.one_of(list(content_lines(without_header(source.text), "#")))
    return decoded(source, code, line)


def decoded(source: Source, code: str, line: int) -> Network:
    decode = {":": _decode_sparse6, "&": _decode_digraph6}.get(code[0], _decode_graph6)
    return decode(source, code, line)


FORMAT = Format(("graph6", "sparse6"), "graph6", ("g6", "s6", "d6"), _evidence, _read, "Cx\n")
