"""SNDlib's native format: the nodes and links, and for a plan the demands."""

import re
from collections.abc import Hashable, Iterator

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import content_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible, real_number
from mlst_exact.problem.network import Network

ENTRY = re.compile(r"([^\s()]+)\s*(?:\(([^()]*)\)([^()]*)(?:\(.*\))?)?")
LINK_FIELDS = ("capacity", "capacity_cost", "routing_cost", "setup_cost")


def _entries(source: Source, section: str) -> Iterator[tuple[int, str, list[str], list[str]]]:
    """Line, name, the fields in the first brackets, and those after them."""
    lines = content_lines(re.sub(r"[ \t]#.*", "", source.text), ("#", "?"))
    if not any(re.fullmatch(rf"{section}\s*\(", text) for _, text, _ in lines):
        raise source.no_graph(
            f"this SNDlib file has no section {section}"
            + ", so it is no network" * (section != "DEMANDS")
        )
    for line, text, _ in lines:
        if text == ")":
            return
        if not (entry := ENTRY.fullmatch(text)):
            raise source.error(f"cannot read this entry of {section}: {text[:40]!r}", line)
        yield line, entry[1], (entry[2] or "").split(), (entry[3] or "").split()
    raise source.error(f"the section {section} is never closed, so the file may be cut off")


def _read(source: Source) -> Network:
    nodes = [
        (line, name, [real_number(source, text, "a coordinate", line) for text in place[:2]])
        for line, name, place, _ in _entries(source, "NODES")
    ]
    # The format calls them longitude and latitude, but many networks give pixels there.
    places = [place for *_, place in nodes if len(place) == 2]
    is_geographic = all(abs(x) <= 180 and abs(y) <= 90 for x, y in places)
    graph, axes = Assembly(source), ("lon", "lat") if is_geographic else ("x", "y")
    for line, name, place in nodes:
        graph.vertex(name, dict(zip(axes, place, strict=False)), line)
    for line, name, ends, fields in _entries(source, "LINKS"):
        if len(ends) != 2:
            raise source.error("expected 'LINK ( SOURCE TARGET )'", line)
        values = dict(zip(LINK_FIELDS, numbers_where_possible(fields), strict=False))
        graph.link(ends[0], ends[1], {"id": name} | values)
    return graph.network()


def demands(source: Source) -> list[tuple[Hashable, Hashable]]:
    """Those whose value is not 0."""
    pairs: list[tuple[Hashable, Hashable]] = []
    for line, _, ends, fields in _entries(source, "DEMANDS"):
        if len(ends) != 2 or len(fields) < 2:
            raise source.error("expected 'DEMAND ( SOURCE TARGET ) UNIT VALUE'", line)
        if real_number(source, fields[1], "a demand's value", line):
            pairs.append((ends[0], ends[1]))
    return pairs


EXAMPLE = """?SNDlib native format; type: network; version: 1.0
NODES (
  a ( 6.0 50.0 )
  b ( 7.0 50.0 )
  c ( 7.0 51.0 )
  d ( 8.0 52.0 )
)
LINKS (
  L1 ( a b ) 0 0 0 0 ( )
  L2 ( a c ) 0 0 0 0 ( )
  L3 ( b c ) 0 0 0 0 ( )
  L4 ( c d ) 0 0 0 0 ( )
)
"""
SIGNATURE = r"\A\s*\?SNDlib|^[ \t]*NODES *\( *$"
FORMAT = Format(("sndlib",), "an SNDlib network", (), matching(SIGNATURE), _read, EXAMPLE)
