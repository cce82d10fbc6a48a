"""TSPLIB .hcp, as an edge list or as adjacency lists."""

import re

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines, integers, numbered_network, vertices_in_range
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network


def read_hcp(source: Source) -> Network:
    lines = content_lines(source.text)
    keywords = {}
    for line, text, _ in lines:
        if text.startswith("EDGE_DATA_SECTION"):
            break
        name, _, value = text.partition(":")
        keywords[name.strip()] = (value.strip(), line)
    else:
        raise source.error("there is no EDGE_DATA_SECTION; of TSPLIB, only graphs (.hcp) are read")
    if "DIMENSION" not in keywords:
        raise source.error("there is no DIMENSION")
    value, line = keywords["DIMENSION"]
    size = integers(source, value.split(), line, 1)[0]
    check_size(source, size)
    as_lists = keywords.get("EDGE_DATA_FORMAT", ("",))[0] == "ADJ_LIST"
    pairs: list[list[int]] = []
    pending: list[int] = []
    for line, text, _ in lines:
        if re.match("EOF|[A-Z_]+_(SECTION|EDGES)", text):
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
