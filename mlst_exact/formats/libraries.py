"""The formats that networkx parses, with our limits before it and our errors after."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

from mlst_exact.formats.labels import as_written
from mlst_exact.formats.limits import check_brackets, check_depth
from mlst_exact.formats.source import Source
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network


@contextmanager
def library_errors(source: Source, kind: str) -> Iterator[None]:
    """On malformed input, libraries raise nearly any kind of exception."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise source.error(
            f"this is not valid {kind}: {str(error)[:200] or type(error).__name__}"
        ) from None


def check_xml(source: Source, document: bytes) -> None:
    parser, depth = expat.ParserCreate(), 0

    def refuse_entity(*declaration: Any) -> None:
        raise source.error("XML entities are not expanded", parser.CurrentLineNumber)

    def step(change: int) -> None:
        nonlocal depth
        depth += change
        check_depth(source, depth)

    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = lambda name, attributes: step(+1)
    parser.EndElementHandler = lambda name: step(-1)
    parser.Parse(document, True)


def _xml(source: Source) -> bytes:
    """As UTF-8, whatever it was saved in and whatever it still declares."""
    declared = re.match(
        rb"<\?xml[^>]*encoding=[\"']((?!utf)[\w-]+)", source.data[:200], re.IGNORECASE
    )
    if declared and not source.encoding:
        source.encoding = declared[1].decode()
        vars(source).pop("text", None)
    document = re.sub(r"^\s*<\?xml[^>]*>", "", source.text, count=1).encode()
    check_xml(source, document)
    return document


def _network(source: Source, graph: Any) -> Network:
    network = Network.from_networkx(graph, with_edge_data=True)
    network.labels = as_written(network.labels)
    if len(set(network.labels)) < network.size:
        raise source.error("two vertices are written the same way")
    if graph.is_directed():
        source.note_directions(network)
    return network


def read_graphml(source: Source) -> Network:
    from networkx.readwrite.graphml import GraphMLReader

    with library_errors(source, "GraphML"), warnings.catch_warnings(action="ignore"):
        document = _xml(source).replace(
            b"<graphml>", b'<graphml xmlns="%b">' % GraphMLReader.NS_GRAPHML.encode()
        )
        graphs = list(GraphMLReader()(string=document))
    return _network(source, source.one_of(graphs))


def read_gexf(source: Source) -> Network:
    import networkx as nx

    with library_errors(source, "GEXF"):
        return _network(source, nx.read_gexf(io.BytesIO(_xml(source))))


def read_gml(source: Source) -> Network:
    import networkx as nx

    check_brackets(source)
    text = source.text.encode("ascii", "xmlcharrefreplace").decode()
    # Published files repeat edges without declaring a multigraph.
    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(
            r"\bgraph\s*\[", r"\g<0> multigraph 1 ", re.sub(r"\bmultigraph\s+0", "", text), count=1
        )
    with library_errors(source, "GML"):
        network = _network(source, nx.parse_gml(text, label="id"))
    names = network.vertex_data.get("label", {})
    if len({str(name) for name in names.values()}) == network.size:
        network.labels = as_written([names[vertex] for vertex in range(network.size)])
    elif names:
        source.note("labels are missing or repeated, so vertices go by their ids")
    return network
