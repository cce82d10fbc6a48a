"""SNDlib's XML format: the nodes and links, and for a plan the demands."""

from collections.abc import Hashable

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import real_number
from mlst_exact.formats.text.xml_document import required, root_name, typed, xml_root
from mlst_exact.problem.network import Network

COSTS = {"routingCost": "routing_cost", "setupCost": "setup_cost"}


def _evidence(source: Source) -> Evidence:
    is_sndlib = root_name(source) == "network" and "networkStructure" in source.head
    return Evidence.SIGNED if is_sndlib else Evidence.NONE


def _read(source: Source) -> Network:
    root, graph = xml_root(source), Assembly(source)
    nodes = root.find("networkStructure/nodes")
    if nodes is None:
        raise source.no_graph("this SNDlib file has no <networkStructure> with <nodes>")
    axes = ("lon", "lat") if nodes.get("coordinatesType") == "geographical" else ("x", "y")
    for node in nodes.iterfind("node"):
        label = required(source, node, "id")
        place = {
            name: real_number(source, text, f"a coordinate of {label!r}")
            for name, axis in zip(axes, "xy", strict=True)
            if (text := node.findtext(f"coordinates/{axis}"))
        }
        graph.vertex(label, place)
    for link in root.iterfind("networkStructure/links/link"):
        first, second = ((link.findtext(end) or "").strip() for end in ("source", "target"))
        costs = {
            name: typed(text, "double")
            for tag, name in COSTS.items()
            if (text := link.findtext(tag))
        }
        graph.link(first, second, {"id": link.get("id")} | costs)
    return graph.network()


def demands(source: Source) -> list[tuple[Hashable, Hashable]]:
    """Those whose value is not 0."""
    return [
        ((demand.findtext("source") or "").strip(), (demand.findtext("target") or "").strip())
        for demand in xml_root(source).iterfind("demands/demand")
        if real_number(source, demand.findtext("demandValue") or "1", "a demand's value")
    ]


EXAMPLE = """<network><networkStructure>
<nodes><node id="a"/><node id="b"/><node id="c"/><node id="d"/></nodes>
<links>
<link id="1"><source>a</source><target>b</target></link>
<link id="2"><source>a</source><target>c</target></link>
<link id="3"><source>b</source><target>c</target></link>
<link id="4"><source>c</source><target>d</target></link>
</links>
</networkStructure></network>
"""
FORMAT = Format(("sndlib-xml",), "an SNDlib network in XML", (), _evidence, _read, EXAMPLE)
