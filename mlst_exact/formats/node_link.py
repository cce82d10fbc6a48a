"""Node-link JSON, as networkx and D3 write it."""

import json
from collections.abc import Hashable
from typing import Any

from mlst_exact.formats.limits import check_brackets
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network


def label_from_json(written: Any) -> Hashable:
    if isinstance(written, dict):
        raise TypeError("a label cannot be an object")
    return tuple(map(label_from_json, written)) if isinstance(written, list) else written


def read_node_link(source: Source) -> Network:
    check_brackets(source)
    try:
        document = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(f"this is not valid JSON: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise source.error(f"this is not valid JSON: {error}") from None
    try:
        network = _network(
            source, document.get("nodes", []), document["links" if "links" in document else "edges"]
        )
    except (KeyError, TypeError, AttributeError):
        raise source.error(
            "expected 'nodes', and 'links' or 'edges' that each have a 'source' and a 'target'"
        ) from None
    if document.get("directed"):
        source.note_directions(network)
    return network


def _network(source: Source, nodes: list[Any], links: list[Any]) -> Network:
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    key = next((key for key in ("id", "name") if all(key in node for node in nodes)), None)
    labels = [label_from_json(node[key]) for node in nodes] if key else list(range(len(nodes)))
    pairs = [(label_from_json(link["source"]), label_from_json(link["target"])) for link in links]
    ends = {end for pair in pairs for end in pair}
    if key != "id" and len(set(labels)) < len(labels):
        labels = list(range(len(nodes)))
    if nodes and not ends <= set(labels):
        if not all(type(end) is int and 0 <= end < len(nodes) for end in ends) or ends & set(
            labels
        ):
            unknown = next(end for pair in pairs for end in pair if end not in set(labels))
            raise source.error(f"a link names {unknown!r}, which is not among the nodes")
        by_position: dict[Hashable, Hashable] = dict(enumerate(labels))
        pairs = [(by_position[u], by_position[v]) for u, v in pairs]
    network = Network.from_pairs(pairs, labels)
    for label, node in zip(labels, nodes, strict=True):
        for name in node.keys() - {key}:
            network.vertex_data.setdefault(name, {})[network.index[label]] = node[name]
    for name in {name for link in links for name in link} - {"source", "target", "key"}:
        network.edge_data[name] = [link.get(name) for link in links]
    return network
