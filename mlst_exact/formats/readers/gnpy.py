"""GNPy topologies. The sites are the ROADMs, and a link is a chain of fibres and amplifiers."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.json_document import expecting, json_document, top_level
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import real_number
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import is_number

WRAPPER = "gnpy-network-topology:topology"
PER_KM = {"km": 1, "m": 1000}
PLACE = {"city": "city", "region": "region", "longitude": "lon", "latitude": "lat"}


def _evidence(source: Source) -> Evidence:
    document = top_level(source)
    is_gnpy = WRAPPER in document or {"elements", "connections"} <= document.keys()
    return Evidence.SIGNED if is_gnpy else Evidence.NONE


def _identity(text: str) -> str:
    """In YANG it may carry the name of its module."""
    return text.rpartition(":")[2]


def _km(source: Source, element: dict[str, Any]) -> float:
    if "Fiber" not in element["type"]:
        return 0
    length = real_number(source, element["params"]["length"], f"the length of {element['uid']!r}")
    return length / PER_KM[_identity(element["params"].get("length_units", "km"))]


class _Topology:
    def __init__(self, source: Source, document: dict[str, Any]) -> None:
        self.source = source
        self.elements = {element["uid"]: element for element in document["elements"]}
        if len(self.elements) < len(document["elements"]):
            raise source.error("two elements have the same uid")
        kinds = {uid: _identity(element["type"]) for uid, element in self.elements.items()}
        self.onward: dict[str, list[str]] = defaultdict(list)
        at_roadm: set[str] = set()
        for connection in document["connections"]:
            ends = connection["from_node"], connection["to_node"]
            if unknown := [uid for uid in ends if uid not in self.elements]:
                raise source.error(f"a connection names {unknown[0]!r}, which is no element")
            self.onward[ends[0]].append(ends[1])
            if any(kinds[uid] == "Roadm" for uid in ends):
                at_roadm.update(ends)
        # A transceiver is part of its ROADM's site. Without one, it is a site itself.
        self.terminals = {uid for uid in at_roadm if kinds[uid] == "Transceiver"}
        self.sites = dict.fromkeys(
            uid
            for uid in kinds
            if kinds[uid] in ("Roadm", "Transceiver") and uid not in self.terminals
        )
        self.passed: set[str] = set()

    def chains_from(self, site: str) -> Iterator[tuple[str, float]]:
        """The site at which each ends, and its length."""
        for uid in dict.fromkeys(self.onward[site]):
            km = 0.0
            while uid not in self.sites and uid not in self.terminals:
                if uid in self.passed or len(set(self.onward[uid])) != 1:
                    raise self.source.error(
                        f"the line through {uid!r} branches, or ends at no site"
                    )
                self.passed.add(uid)
                km += _km(self.source, self.elements[uid])
                uid = self.onward[uid][0]
            if uid in self.sites:
                yield uid, round(km, 9)


def _forget_default_places(graph: Assembly) -> None:
    """GNPy writes 0, 0 for a site that has no position."""
    for data in graph.vertices.values():
        if all(is_number(data.get(axis)) and not float(data[axis]) for axis in ("lon", "lat")):
            del data["lon"], data["lat"]


def _read(source: Source) -> Network:
    graph = Assembly(source)
    with expecting(source, "a GNPy topology of elements and connections"):
        document = json_document(source)
        topology = _Topology(source, document.get(WRAPPER, document))
        shortest: dict[tuple[str, str], float] = {}
        for site in topology.sites:
            place = (topology.elements[site].get("metadata") or {}).get("location") or {}
            graph.vertex(
                site, {PLACE[key]: place[key] for key in PLACE if place.get(key) is not None}
            )
            for other, km in topology.chains_from(site):
                shortest[site, other] = min(km, shortest.get((site, other), km))
    _forget_default_places(graph)
    graph.declared.length_unit = "km"
    position = {site: i for i, site in enumerate(topology.sites)}
    for (first, second), km in shortest.items():
        back = shortest.get((second, first))
        if back is None:
            source.note("some links run only one way; directions were ignored")
        if back is None or position[first] <= position[second]:
            graph.link(first, second, {"length": max(km, back or 0)})  # a signal goes both ways
    return graph.network()


EXAMPLE = """{"elements": [
  {"uid": "a", "type": "Roadm"}, {"uid": "b", "type": "Roadm"},
  {"uid": "c", "type": "Roadm"}, {"uid": "d", "type": "Roadm"},
  {"uid": "cd", "type": "Fiber", "params": {"length": 80, "length_units": "km"}}],
 "connections": [
  {"from_node": "a", "to_node": "b"}, {"from_node": "a", "to_node": "c"},
  {"from_node": "b", "to_node": "c"},
  {"from_node": "c", "to_node": "cd"}, {"from_node": "cd", "to_node": "d"}]}
"""
FORMAT = Format(("gnpy",), "a GNPy topology", (), _evidence, _read, EXAMPLE)
