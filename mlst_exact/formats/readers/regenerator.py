"""The regenerator location format of Chen, Ljubić and Raghavan. A cost of 0 means an edge."""

import re

import numpy as np

from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import numbered_network
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.network import Network


def _numbers_after(source: Source, keyword: str, count: int) -> list[str] | None:
    section = re.search(keyword + r"s?\b([^A-Za-z]*)", source.text)
    if not section:
        return None
    numbers = re.findall(r"-?[0-9]+(?:\.[0-9]+)?", section[1])
    if len(numbers) != count:
        line = source.text.count("\n", 0, section.start()) + 1
        raise source.error(f"{keyword} needs {count} numbers, but has {len(numbers)}", line)
    return numbers


def _read(source: Source) -> Network:
    declared = re.search(r"nNodes\s*=\s*([0-9]{1,18})", source.text)
    if not declared:
        raise source.error("expected 'nNodes='")
    size = int(declared[1])
    source.check_size(size)
    costs = _numbers_after(source, "Cost", size * size)
    if costs is None:
        raise source.error("there is no Cost matrix")
    adjacent = np.array(costs, dtype=float).reshape(size, size) == 0
    np.fill_diagonal(adjacent, False)
    network = numbered_network(source, size, np.argwhere(adjacent) + 1, None)
    source.note_directions(network)
    if weights := _numbers_after(source, "Weight", size):
        network.vertex_data["weight"] = dict(enumerate(numbers_where_possible(weights)))
    return network


FORMAT = Format(
    ("regenerator",),
    "a regenerator location instance",
    (),
    matching(r"\A\s*nNodes\s*="),
    _read,
    "nNodes=4\nCost=\n0 0 0 1\n0 0 0 1\n0 0 0 0\n1 1 0 0\n",
)
