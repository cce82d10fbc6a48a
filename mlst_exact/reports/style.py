"""How every map shows the kinds of sites. Each has a shape of its own, so none needs its colour."""

from typing import NamedTuple

BACKBONE, LEAF, UNUSED, ROUTE = "#d55e00", "#0072b2", "#d0d0d0", "#009e73"
OTHER, FIXED, UNSERVED, CUT_OFF = "#aaaaaa", "#222222", "#cc0066", "#2d0a78"


class Mark(NamedTuple):
    colour: str
    shape: str  # as matplotlib names it
    size: float  # its area, beside that of a relay
    is_relay: bool = False


# In the order of Handout.kinds, which is from the bottom layer to the top.
MARKS = (
    Mark(OTHER, "+", 0.2),
    Mark(LEAF, "o", 0.35),
    Mark(UNSERVED, "x", 0.6),
    Mark(FIXED, "D", 0.8, True),
    Mark(BACKBONE, "s", 1, True),
    Mark(FIXED, "^", 2.5, True),
)
