"""GraphML. networkx ignores defaults and nested graphs, and refuses mixed directions."""

from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.xml_document import required, rooted_at, typed, xml_root
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.network import Network


@dataclass
class _Key:
    name: str
    kind: str | None


class _Keys:
    def __init__(self, root: Element) -> None:
        self.by_id: dict[str, _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": {}}
        for element in root.iterfind("key"):
            own, owner = element.get("id", ""), element.get("for", "all")
            name = element.get("attr.name") or element.get("yfiles.type") or own
            key = self.by_id[own] = _Key(name, element.get("attr.type"))
            default = element.findtext("default")
            for tag, defaults in self.defaults.items():
                if default and default.strip() and owner in (tag, "all"):
                    defaults[name] = typed(default, key.kind)

    def attributes(self, element: Element) -> dict[str, Any]:
        found = dict(self.defaults[element.tag])
        for data in element.iterfind("data"):
            key = self.by_id.get(data.get("key", "")) or _Key(data.get("key", ""), None)
            if len(data):
                found = _drawing(data) | found
            elif data.text is not None:
                found[key.name] = typed(data.text, key.kind)
        return found


def _drawing(data: Element) -> dict[str, Any]:
    """yEd keeps a node's text and position among its graphics."""
    found: dict[str, Any] = {}
    if label := (data.findtext(".//NodeLabel") or data.findtext(".//EdgeLabel") or "").strip():
        found["label"] = label
    if (box := data.find(".//Geometry")) is not None:
        found |= {axis: typed(box.get(axis, ""), "double") for axis in "xy"}
    return found


def _ends(source: Source, element: Element) -> list[str]:
    if element.tag == "edge":
        return [required(source, element, end) for end in ("source", "target")]
    ends = [required(source, end, "node") for end in element.iterfind("endpoint")]
    if len(ends) != 2:
        raise source.no_graph("this GraphML file has hyperedges, so it is no graph")
    return ends


def _read(source: Source) -> Network:
    root = xml_root(source)
    keys, graph, groups = _Keys(root), Assembly(source), []
    whole = source.one_of(root.findall("graph"))
    graph.declared = Declared.among(keys.attributes(whole))
    for part in whole.iter("graph"):
        if part.find("locator") is not None or part.find("node/locator") is not None:
            raise source.error("part of the graph is in another file, which a <locator> names")
        for element in part:
            if element.tag == "node":
                label = required(source, element, "id")
                graph.vertex(label, keys.attributes(element))
                groups += [label] * (element.find("graph/node") is not None)
            elif element.tag in ("edge", "hyperedge"):
                first, second = _ends(source, element)
                graph.link(first, second, keys.attributes(element) if element.tag == "edge" else {})
                usual = str(part.get("edgedefault") == "directed").lower()
                graph.is_directed |= element.get("directed", usual) in ("true", "1")
    graph.drop_unlinked(groups)
    graph.admit_unlisted()
    return graph.network()


EXAMPLE = """<graphml><graph edgedefault="undirected">
<node id="a"/><node id="b"/><node id="c"/><node id="d"/>
<edge source="a" target="b"/><edge source="a" target="c"/>
<edge source="b" target="c"/><edge source="c" target="d"/>
</graph></graphml>
"""
FORMAT = Format(("graphml",), "GraphML", ("graphml",), rooted_at("graphml"), _read, EXAMPLE)
