"""The pattern of a Harwell-Boeing or Rutherford-Boeing matrix. SciPy reads only the type RUA."""

import re

import numpy as np

from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import integers, numbered_network
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.network import Network


def _read(source: Source) -> Network:
    lines = source.text.split("\n")
    if len(lines) < 5:
        raise source.error("the header needs four lines")
    _, pointer_lines, index_lines, *more = integers(
        source, lines[1].split(), 2, max(3, len(lines[1].split()))
    )
    kind = lines[2][:3].upper()
    size, columns, count = integers(source, lines[2][3:].split(), 3, 3)
    if size != columns or not kind.endswith("A"):
        raise source.error("only a square, assembled matrix is a graph", 3)
    source.check_size(size, count)
    widths = re.findall(r"[0-9]*I([1-9][0-9]?)", lines[3].upper())
    if len(widths) < 2 or min(pointer_lines, index_lines) < 0:
        raise source.error("expected the two integer formats, such as (16I5)", 4)

    def block(start: int, length: int, width: int, expected: int) -> list[int]:
        """Fields may touch, so they are cut by width unless white space gives the right count."""
        rows = list(enumerate(lines[start : start + length], start + 1))
        by_space = sum(len(text.split()) for _, text in rows) == expected
        numbers = []
        for line, text in rows:
            cut = [text[at : at + width].strip() for at in range(0, len(text.rstrip()), width)]
            numbers += integers(source, text.split() if by_space else cut, line)
        if len(numbers) != expected:
            raise source.error(
                f"the header promises {expected} numbers here, but there are {len(numbers)}",
                start + 1,
            )
        return numbers

    start = 5 if len(more) > 1 and more[1] else 4  # right-hand sides bring a fifth header line
    pointers = np.array(block(start, pointer_lines, int(widths[0]), size + 1))
    rows = np.array(
        block(start + pointer_lines, index_lines, int(widths[1]), count), dtype=np.int64
    )
    if pointers[0] != 1 or pointers[-1] != count + 1 or (np.diff(pointers) < 0).any():
        raise source.error(
            "the column pointers do not rise from 1 to the number of entries", start + 1
        )
    if ((rows < 1) | (rows > size)).any():
        raise source.error(f"a row index is outside 1..{size}", start + pointer_lines + 1)
    pairs = np.column_stack([rows, np.repeat(np.arange(1, size + 1), np.diff(pointers))])
    network = numbered_network(source, size, pairs, count)
    if kind[1] in "UR":
        source.note_directions(network)
    return network


FORMAT = Format(
    ("harwell-boeing",),
    "a Harwell-Boeing matrix",
    (),
    matching(r"\A.*\n[0-9 ]+\n[RPCI][SUHZR][AE] +[0-9]+ +[0-9]+ +[0-9]+"),
    _read,
    "A triangle with a tail\n2 1 1 0\nPSA 4 4 4 0\n(5I2) (4I2)\n 1 3 4 5 5\n 2 3 3 4\n",
)
