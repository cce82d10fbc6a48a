"""What a format tells the catalogue about itself."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from mlst_exact.formats.text.source import Source
from mlst_exact.problem.network import Network


class Evidence(IntEnum):
    """How strongly the content speaks for a format. Its extension adds EXTENSION_WEIGHT."""

    NONE = 0
    WEAK = 2  # it could be, but so could much else
    FITS = 4  # it has the shape
    STRONG = 6  # it has keywords, or counts or symmetries that do not agree by chance
    SIGNED = 10  # it names its format


# More than one step and less than two: it settles close calls, and never overrules the content.
EXTENSION_WEIGHT = 3


@dataclass(frozen=True)
class Format:
    names: tuple[str, ...]  # for --format
    title: str  # completes "this looks like ..."
    extensions: tuple[str, ...]
    evidence: Callable[[Source], Evidence]
    read: Callable[[Source], Network]
    example: str | None  # a triangle with one more edge hanging from it; None if it is not text


def matching(pattern: str, strength: Evidence = Evidence.SIGNED) -> Callable[[Source], Evidence]:
    def evidence(source: Source) -> Evidence:
        found = re.search(pattern, source.head, re.MULTILINE | re.IGNORECASE)
        return strength if found else Evidence.NONE

    return evidence
