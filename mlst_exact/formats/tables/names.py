"""What the name of a column says about its content."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from mlst_exact.problem.geography import squashed

# Of the trees that this package writes.
TREE_HEADER = ["source", "target", "source_role", "target_role"]

STARTS = ("source", "src", "from", "start", "origin", "tail")
FINISHES = ("target", "tgt", "dst", "dest", "destination", "sink", "to", "end", "head")
WORD_PAIRS = """
    source/target from/to src/dst src/tgt src/dest source/destination source/dest source/sink
    origin/destination orig/dest start/end begin/end tail/head init/term parent/child ego/alter
    sender/receiver upstream/downstream local/remote near/far
    von/nach quelle/ziel origen/destino origine/destination van/naar
"""
OPPOSITE_WORDS = tuple(tuple(pair.split("/")) for pair in WORD_PAIRS.split())
OPPOSITE_MARKS = ("01", "12", "ab", "az", "ft", "uv", "ij", "st")
OPPOSITES = tuple(
    dict.fromkeys(
        [*OPPOSITE_WORDS, *map(tuple, OPPOSITE_MARKS), *product((*STARTS, "f"), (*FINISHES, "t"))]
    )
)
VERTEX = re.compile(
    "(node|vertex|bus|site|station|substation|junction|router|switch|device|host|knoten"
    "|end|point|id|index|name|label|key|code|number|num|no|nr)*"
)
ROW_NAME = re.compile(
    r"(unnamed[0-9]*|(link|line|edge|branch|pipe|circuit|cable|row|span|object|f|u)?"
    "(id|index|idx|no|nr|name|key|number)?)"
)
PARENT = re.compile(
    "(parent|uplink|upstream|downstream|next|neighbou?r|feeder|fedby|connectedto)(id|site|node)?"
)
MEASURE = re.compile(
    "(weight|cost|price|length|len|distance|dist|km|miles?|capacity|value|count|demand|load"
    "|population|elevation|height|degree|size|score|voltage|kv|port|interface|time|timestamp|date"
    "|year|type|kind|class|category|group|role|status|colou?r|community|cluster|description"
    "|comment|lat|latitude|lon|lng|long|longitude)(m|km|mi|ft|kv|mw|s|ms)?"
)
# Columns whose 0 or "false" may mean that the row is no link.
PRESENCE = re.compile(
    "weight|value|tie|edge|link|linked|connected|adjacent|exists|present|active|enabled"
    "|(br)?status|inservice"
)
MOST_COLUMNS = 200
LONGEST_NAME = 60


@dataclass(frozen=True, order=True)
class NamedEnds:
    """Two columns whose names are opposites, such as bus0 and bus1. The likelier sorts first."""

    rank: int
    columns: tuple[int, int]
    stem: str  # what the two names share
    is_plain: bool  # the names alone leave no doubt


def _opposites(name: str) -> Iterator[tuple[int, str, str, str]]:
    """Rank, the word or mark in this name, the rest of the name, and the opposite name."""
    for place, (word, opposite) in enumerate(OPPOSITES):
        at = name.find(word)
        while at >= 0:
            before, after = name[:at], name[at + len(word) :]
            rank = max(0, place + 1 - len(OPPOSITE_WORDS))
            yield rank, word, before + after, before + opposite + after
            at = name.find(word, at + 1)


def named_ends(names: Sequence[str]) -> list[NamedEnds]:
    plain = [squashed(name) if len(name) <= LONGEST_NAME else "" for name in names[:MOST_COLUMNS]]
    found = []
    for first, name in enumerate(plain):
        for rank, word, stem, opposite in _opposites(name):
            if opposite in plain and not MEASURE.fullmatch(stem):
                # Alone, a and b may be anything, and start and end are often times.
                is_vague = not stem and (len(word) == 1 or word in ("start", "begin"))
                is_plain = bool(VERTEX.fullmatch(stem)) and not is_vague
                found.append(NamedEnds(rank, (first, plain.index(opposite)), stem, is_plain))
    if {"x", "y"} <= {ends.stem for ends in found}:
        found = [ends for ends in found if ends.stem not in ("x", "y", "z")]
    return sorted(found)


def is_measure(name: str) -> bool:
    return MEASURE.fullmatch(squashed(name)) is not None
