"""GEXF of any version. networkx knows only some, and refuses mixed directions."""

from typing import Any
from xml.etree.ElementTree import Element

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.xml_document import required, rooted_at, typed, xml_root
from mlst_exact.problem.network import Network


class _Columns:
    """The attributes that are declared for nodes, or for edges."""

    def __init__(self, graph: Element, owner: str) -> None:
        self.declared: dict[str, tuple[str, str | None]] = {}
        self.defaults: dict[str, Any] = {}
        for column in graph.iterfind(f"attributes[@class='{owner}']/attribute"):
            own, kind = column.get("id", ""), column.get("type")
            self.declared[own] = column.get("title") or own, kind
            if default := column.findtext("default"):
                self.defaults[self.declared[own][0]] = typed(default, kind)

    def attributes(self, element: Element) -> dict[str, Any]:
        found = dict(self.defaults)
        if "label" in element.attrib:
            found["label"] = element.get("label")
        if "weight" in element.attrib:
            found["weight"] = typed(element.attrib["weight"], "double")
        if (position := element.find("position")) is not None:
            place = {axis: typed(text, "double") for axis, text in position.items()}
            found |= place | {"viz": {"position": place}}
        for value in element.iterfind("attvalues/attvalue"):
            own = value.get("for") or value.get("id", "")  # version 1.0 says id
            name, kind = self.declared.get(own, (own, "double" if own == "weight" else None))
            found[name] = typed(value.get("value", ""), kind)
        return found


def _read(source: Source) -> Network:
    whole = source.one_of(xml_root(source).findall("graph"))
    node_columns, edge_columns = _Columns(whole, "node"), _Columns(whole, "edge")
    graph, groups = Assembly(source), []
    for node in whole.iter("node"):
        label = required(source, node, "id")
        graph.vertex(label, node_columns.attributes(node))
        groups += [label] * (node.find("nodes/node") is not None)
    edges = [(edge, edge_columns.attributes(edge)) for edge in whole.iter("edge")]
    # Gephi leaves out a weight of 1.
    usual = {"weight": 1.0} if any("weight" in data for _, data in edges) else {}
    for edge, data in edges:
        graph.link(required(source, edge, "source"), required(source, edge, "target"), usual | data)
        graph.is_directed |= edge.get("type", whole.get("defaultedgetype")) == "directed"
    if whole.get("mode") == "dynamic":
        source.note("the graph changes over time; all its nodes and edges were read together")
    graph.drop_unlinked(groups)
    graph.admit_unlisted()
    return graph.network()


EXAMPLE = """<gexf version="1.3"><graph defaultedgetype="undirected">
<nodes><node id="a"/><node id="b"/><node id="c"/><node id="d"/></nodes>
<edges><edge source="a" target="b"/><edge source="a" target="c"/>
<edge source="b" target="c"/><edge source="c" target="d"/></edges>
</graph></gexf>
"""
FORMAT = Format(("gexf",), "GEXF", ("gexf",), rooted_at("gexf"), _read, EXAMPLE)
