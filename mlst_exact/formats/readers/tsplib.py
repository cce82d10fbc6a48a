"""TSPLIB: the graphs of .hcp files, and the positions of .tsp files."""

import math
import re
from collections.abc import Iterator

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import (
    content_lines,
    integers,
    numbered_network,
    vertices_in_range,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import real_number
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.network import Network

Lines = Iterator[tuple[int, str, int]]
SECTION_END = re.compile("EOF|[A-Z_]+_(SECTION|EDGES)")
PLANAR = ("EUC_2D", "CEIL_2D", "ATT", "")


def _edges(source: Source, lines: Lines, size: int, as_lists: bool) -> Network:
    pairs: list[list[int]] = []
    pending: list[int] = []
    for line, text, _ in lines:
        if SECTION_END.match(text):
            return numbered_network(source, size, pairs, None)
        for field in text.split():
            if field != "-1":
                pending += vertices_in_range(source, [field], line, size)
                if len(pending) == 2:
                    pairs.append(pending)
                    pending = pending[: int(as_lists)]
            elif not pending:
                return numbered_network(source, size, pairs, None)
            elif as_lists:
                pending = []
            else:
                raise source.error(f"the edge at vertex {pending[0]} has no second end", line)
    raise source.error("the edge list has no closing -1, so the file may be cut off")


def _degrees(written: float) -> float:
    """GEO writes degrees, and minutes after the point."""
    minutes, whole = math.modf(written)
    return whole + minutes * 5 / 3


def _places(source: Source, lines: Lines, size: int, metric: str) -> Assembly:
    sites = Assembly(source)
    for line, text, _ in lines:
        if SECTION_END.match(text):
            break
        label, *fields = text.split()
        if len(fields) != 2:
            raise source.error("expected a node's number and two coordinates", line)
        first, second = (real_number(source, field, "a coordinate", line) for field in fields)
        if metric == "GEO":
            first, second = _degrees(first), _degrees(second)
        place = {"x": first, "y": second} if metric in PLANAR else {"lon": second, "lat": first}
        sites.vertex(integers(source, [label], line)[0], place, line)
    if len(sites.vertices) != size:
        raise source.error(f"DIMENSION promises {size} nodes, but there are {len(sites.vertices)}")
    if metric in PLANAR:
        sites.declared = Declared(
            "planar" if metric else None, metric=metric if metric == "ATT" else None
        )
    return sites


def _section(source: Source, name: str) -> Lines | None:
    lines = content_lines(source.text)
    return (
        lines
        if name in source.text and any(text.startswith(name) for _, text, _ in lines)
        else None
    )


def _read(source: Source) -> Network:
    keywords = dict(
        re.findall(r"^[ \t]*([A-Z_]+)[ \t]*[: \t][ \t]*(\S+)[ \t]*$", source.text, re.MULTILINE)
    )
    links, nodes = (_section(source, f"{name}_SECTION") for name in ("EDGE_DATA", "NODE_COORD"))
    if not links and not nodes:
        raise source.no_graph(
            "this is a TSPLIB file with neither an EDGE_DATA_SECTION nor a NODE_COORD_SECTION; "
            "tours and tables of distances are not read"
        )
    if not re.fullmatch("[0-9]{1,18}", keywords.get("DIMENSION", "")):
        raise source.error("there is no DIMENSION that gives the number of nodes")
    size, metric = int(keywords["DIMENSION"]), keywords.get("EDGE_WEIGHT_TYPE", "")
    source.check_size(size)
    is_measured = metric in (*PLANAR, "GEO", "GEOM")
    sites = _places(source, nodes, size, metric).network() if nodes and is_measured else None
    if not links:
        if not sites:
            raise source.no_graph(
                f"this is a TSPLIB file of {metric} distances, which are not read"
            )
        source.holds_sites("a TSPLIB file of coordinates")
        return sites
    network = _edges(source, links, size, keywords.get("EDGE_DATA_FORMAT") == "ADJ_LIST")
    if sites and sites.index.keys() == network.index.keys():
        network.declared = sites.declared
        network.vertex_data = {
            name: {network.index[sites.labels[at]]: value for at, value in own.items()}
            for name, own in sites.vertex_data.items()
        }
    return network


FORMAT = Format(
    ("tsplib", "hcp"),
    "a TSPLIB file",
    ("hcp", "tsp"),
    matching(r"^ *DIMENSION[ \t]*: *[0-9]|^ *(NODE_COORD|EDGE_DATA|EDGE_WEIGHT)_SECTION"),
    _read,
    "TYPE : HCP\nDIMENSION : 4\nEDGE_DATA_SECTION\n1 2\n1 3\n2 3\n3 4\n-1\nEOF\n",
)
