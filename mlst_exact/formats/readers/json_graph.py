"""The common layouts of a graph in JSON. Labels keep their JSON types."""

from collections.abc import Hashable
from typing import Any

from mlst_exact.formats.tables.frames import ends_of, network_from_frame
from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.tables.records import Frame, columns_of, frame_of_records
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.json_document import (
    expecting,
    json_document,
    label_from_json,
    looks_like_json,
)
from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.network import Network

LAYOUTS = (
    "a graph in JSON: 'nodes' with 'links' or 'edges' that each have a 'source' and a 'target', "
    "a list of edges, or each vertex with its neighbours"
)
NODE_LISTS = ("nodes", "vertices", "sites", "buses")
LINK_LISTS = ("links", "edges", "adjacency", "connections", "relationships", "lines", "arcs")
NODE_KEYS = ("id", "name", "key", "uid", "label")
INNER = ("data", "attributes", "metadata", "properties", "position")
Record = dict[str, Any]


def _flat(record: Record) -> Record:
    """Cytoscape, Gephi and others keep the attributes one level down."""
    inner = [name for name in INNER if isinstance(record.get(name), dict)]
    own = {name: value for name, value in record.items() if name not in inner}
    return {name: value for part in inner for name, value in record[part].items()} | own


def _node_records(nodes: Any) -> list[Record]:
    if isinstance(nodes, dict):
        return [
            (_flat(data) if isinstance(data, dict) else {"value": data}) | {"id": label}
            for label, data in nodes.items()
        ]
    return [
        _flat(node)
        if isinstance(node, dict)
        else node[1] | {"id": node[0]}
        if isinstance(node, list) and len(node) == 2 and isinstance(node[1], dict)
        else {"id": node}
        for node in nodes
    ]


def _link_record(link: Any) -> Record:
    if isinstance(link, dict):
        flat = _flat(link)
        pair = next((flat[name] for name in ("nodes", "ends", "endpoints") if name in flat), None)
        return flat if pair is None or "source" in flat else flat | _link_record(pair[:3])
    if not isinstance(link, list) or len(link) not in (2, 3):
        raise TypeError("a link is neither an object nor a pair")
    data = {} if len(link) == 2 else link[2] if isinstance(link[2], dict) else {"weight": link[2]}
    return data | {"source": link[0], "target": link[1]}


def _end_names(source: Source, links: list[Record]) -> tuple[str, str]:
    if not source.columns and all("source" in link and "target" in link for link in links):
        return "source", "target"
    frame = frame_of_records(source, links)
    if not (ends := ends_of(source, columns_of(frame))):
        raise KeyError("source")
    return str(list(frame)[ends[0]]), str(list(frame)[ends[1]])


def _node_names(
    source: Source, nodes: list[Record], ends: set[Hashable]
) -> tuple[str, list[Hashable]]:
    """The attribute that names the nodes, if any, and what the links call each node."""
    keys = [key for key in NODE_KEYS if all(key in node for node in nodes)]
    names = {key: [label_from_json(node[key]) for node in nodes] for key in keys}
    keys = [key for key in keys if key == "id" or len(set(names[key])) == len(nodes)]
    positions: list[Hashable] = list(range(len(nodes)))
    could_be_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    for key in keys:
        if ends <= set(names[key]):
            if key != "id" and ends and could_be_positions and names[key] != positions:
                source.note(
                    f"links were matched to the nodes' {key}, not to their places in the list"
                )
            return key, names[key]
    ids = names.get("id", [])
    if ends and could_be_positions and set(map(str, ends)) <= set(ids):
        # networkx writes Cytoscape's ids as text, and the ends of its links as numbers.
        if ids != list(map(str, positions)):
            source.note("links were matched to the nodes' id, not to their places in the list")
    elif could_be_positions and not ends.intersection(ids):
        return next((key for key in keys if key in ("id", "name")), ""), positions
    if keys and len(by_text := {str(end): end for end in ends}) == len(ends):
        return keys[0], [by_text.get(str(name), name) for name in names[keys[0]]]  # 1 for "1"
    return "", positions


def _graph_attributes(document: Record) -> Record:
    """networkx writes them as an object or as pairs, and for Cytoscape under `data`."""
    own = document.get("graph", document.get("data"))
    is_pairs = isinstance(own, list) and all(isinstance(x, list) and len(x) == 2 for x in own)
    return dict(own) if isinstance(own, dict | list) and (is_pairs or isinstance(own, dict)) else {}


def _from_nodes_and_links(source: Source, document: Record) -> Network:
    nodes = _node_records(next((document[key] for key in NODE_LISTS if key in document), []))
    kind = next(key for key in LINK_LISTS if key in document)
    listed = document[kind]
    if kind == "adjacency":
        listed = [
            {name: value for name, value in other.items() if name != "id"}
            | {"source": node["id"], "target": other["id"]}
            for node, row in zip(nodes, listed, strict=False)
            for other in row
        ]
    links = list(map(_link_record, listed.values() if isinstance(listed, dict) else listed))
    end_names = _end_names(source, links)
    # After a simulation, D3 has put the nodes themselves into the links.
    pairs = [
        [label_from_json(end["id"] if isinstance(end, dict) else end) for end in ends]
        for ends in ([link.pop(name) for name in end_names] for link in links)
    ]
    graph = Assembly(source)
    key, called = _node_names(source, nodes, {end for pair in pairs for end in pair})
    labels = [label_from_json(node.pop(key)) for node in nodes] if key else called
    for label, node in zip(labels, nodes, strict=True):
        named = {key: label} if source.labels == key else {}
        graph.vertices.setdefault(label, {}).update(node | named)
    label_of = dict(zip(called, labels, strict=True))
    for pair, link in zip(pairs, links, strict=True):
        if unknown := [end for end in pair if nodes and end not in label_of]:
            raise source.error(f"a link names {unknown[0]!r}, which is not among the nodes")
        link.pop("key", None)
        graph.link(label_of.get(pair[0], pair[0]), label_of.get(pair[1], pair[1]), link)
    graph.admit_unlisted()
    graph.declared = Declared.among(document | _graph_attributes(document))
    graph.is_directed = document.get("directed") is True
    return graph.network(labels_are_text=False)


def _from_neighbours(source: Source, document: Record) -> Network:
    """Keys are always text in JSON, so here labels go by their text."""
    graph = Assembly(source)
    for label, others in document.items():
        graph.vertex(label, {})
        for other in others:
            data = others[other] if isinstance(others, dict) else {}
            if not isinstance(other, str | int | float) or isinstance(data, str | list):
                raise TypeError("neighbours are labels")
            graph.link(label, str(other), data if isinstance(data, dict) else {"weight": data})
    ends = {end for _, end in graph.pairs}
    if len(document) > 1 and ends and ends.isdisjoint(document):
        raise TypeError("no neighbour is a key")
    source.note("each key was read as a vertex, with its neighbours")
    graph.vertices |= {end: {} for _, end in graph.pairs}
    return graph.network()


def _from_children(source: Source, root: Record) -> Network:
    graph, key, waiting = Assembly(source), "id" if "id" in root else "name", [root]
    while waiting:
        node = waiting.pop()
        data = {name: value for name, value in node.items() if name not in (key, "children")}
        graph.vertex(label_from_json(node[key]), data)
        for child in node.get("children", ()):
            graph.link(label_from_json(node[key]), label_from_json(child[key]), {})
            waiting.append(child)
    return graph.network(labels_are_text=False)


def _from_frame(source: Source, frame: Frame, row_names: list[Any] | None = None) -> Network:
    hashable = {
        name: [label_from_json(x) if isinstance(x, list) else x for x in column]
        for name, column in frame.items()
    }
    if len(set(map(len, hashable.values()))) > 1:
        raise TypeError("the columns differ in length")
    return network_from_frame(source, hashable, row_names)


def _from_list(source: Source, rows: list[Any]) -> Network:
    if not rows:
        raise source.no_graph("the file holds no graph")
    if all(isinstance(row, list) for row in rows):
        if len(set(map(len, rows))) > 1 or isinstance(rows[0][-1], dict):
            return _from_nodes_and_links(source, {"links": rows})
        return _from_frame(source, dict(enumerate(zip(*rows, strict=True))))
    if all(map(_has_links, rows)):
        return _from_nodes_and_links(source, source.one_of(rows))
    records = list(map(_flat, rows))
    links = [record for record in records if "source" in record]
    if links and all(isinstance(row.get("data"), dict) for row in rows):  # Cytoscape's elements
        nodes = [record for record in records if "source" not in record]
        return _from_nodes_and_links(source, {"nodes": nodes, "links": links})
    return _from_frame(source, frame_of_records(source, records))


def _has_links(value: Any) -> bool:
    return isinstance(value, dict) and any(
        isinstance(value.get(x), list | dict) for x in LINK_LISTS
    )


def _names_ends(names: Any) -> bool:
    return any(ends.is_plain for ends in named_ends(list(names)))


def _from_table_or_neighbours(source: Source, document: Record) -> Network:
    """pandas writes a table by columns or by rows, and networkx each vertex with its neighbours."""
    values = list(document.values())
    if all(isinstance(value, list) for value in values):
        listed = {str(label) for value in values for label in value}
        is_table = source.columns or (_names_ends(document) and not listed <= document.keys())
        return (
            _from_frame(source, dict(document)) if is_table else _from_neighbours(source, document)
        )
    inner = list(values[0])
    is_table = all(isinstance(value, dict) and list(value) == inner for value in values)
    if not is_table or not inner or any(isinstance(x, dict) for x in values[0].values()):
        return _from_neighbours(source, document)
    if set(inner) == document.keys():
        frame = {name: list(column.values()) for name, column in document.items()}
        return _from_frame(source, dict(frame), as_written(inner))
    if all(name.isdigit() for name in inner) and not _names_ends(inner):
        return _from_frame(
            source, {name: list(column.values()) for name, column in document.items()}
        )
    return _from_frame(
        source, frame_of_records(source, [row | {"": name} for name, row in document.items()])
    )


def _from_object(source: Source, document: Record) -> Network:
    if document.get("_class") == "pandapowerNet":
        raise source.no_graph(
            "this is a pandapower network, which is not read; save its lines with net.line.to_csv, "
            "or pass pandapower.topology.create_nxgraph(net) in Python"
        )
    if _has_links(document):
        return _from_nodes_and_links(source, document)
    if inner := [value for value in document.values() if _has_links(value)]:
        return _from_nodes_and_links(source, document | source.one_of(inner))
    if {"columns", "data"} <= document.keys():
        columns = zip(*document["data"], strict=True)
        frame = dict(zip(map(label_from_json, document["columns"]), columns, strict=True))
        return _from_frame(
            source, frame, list(map(label_from_json, document.get("index", ()))) or None
        )
    if isinstance(document.get("children"), list) and {"id", "name"} & document.keys():
        return _from_children(source, document)
    for name in ("graphs", "elements", "data", *NODE_LISTS):
        rows = document.get(name)
        if isinstance(rows, list) and rows and isinstance(rows[0], dict | list):
            return _from_list(source, rows)
    return _from_table_or_neighbours(source, document)


def _evidence(source: Source) -> Evidence:
    return Evidence.SIGNED if looks_like_json(source) else Evidence.NONE


def _read(source: Source) -> Network:
    document = json_document(source)
    with expecting(source, LAYOUTS):
        return (_from_list if isinstance(document, list) else _from_object)(source, document)


EXAMPLE = """{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}],
 "links": [{"source": "a", "target": "b"}, {"source": "a", "target": "c"},
           {"source": "b", "target": "c"}, {"source": "c", "target": "d"}]}
"""
FORMAT = Format(("json",), "JSON", ("json", "cyjs"), _evidence, _read, EXAMPLE)
