"""Graphs of other libraries, told by their methods so that none need be installed."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from mlst_exact.problem.declared import Declared
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network


def _attributes(payload: Any) -> Mapping[str, Any]:
    if isinstance(payload, Mapping):
        return payload
    return {"weight": payload} if hasattr(payload, "__float__") else {}


def _network(
    labels: Iterable[Hashable], payloads: Iterable[Any], edges: list[tuple[Any, Any, Any]]
) -> Network:
    network = Network.from_pairs((edge[:2] for edge in edges), labels)
    for vertex, payload in enumerate(payloads):
        for name, value in _attributes(payload).items():
            if value is not None:
                network.vertex_data.setdefault(name, {})[vertex] = value
    data = [_attributes(edge[2]) if len(edge) > 2 else {} for edge in edges]
    for name in dict.fromkeys(name for attributes in data for name in attributes):
        network.edge_data[name] = [attributes.get(name) for attributes in data]
    return network


def _from_sage(graph: Any) -> Network:
    labels = list(graph)
    edges = graph.edge_iterator() if hasattr(graph, "edge_iterator") else graph.edges(sort=False)
    payloads = map(graph.get_vertex, labels) if hasattr(graph, "get_vertex") else ()
    return _network(labels, payloads, list(edges))


def _from_igraph(graph: Any) -> Network:
    """Its vertices go by their names if each has its own, as they do in igraph's functions."""
    labels = list(range(graph.vcount()))
    if "name" in graph.vs.attributes() and len(set(graph.vs["name"]) - {None}) == len(labels):
        labels = graph.vs["name"]
    edges = [(labels[e.source], labels[e.target], e.attributes()) for e in graph.es]
    network = _network(labels, (vertex.attributes() for vertex in graph.vs), edges)
    network.declared = Declared.among({name: graph[name] for name in graph.attributes()})
    return network


def _from_rustworkx(graph: Any) -> Network:
    """Its vertices go by their indices, since payloads need be neither hashable nor distinct."""
    return _network(graph.node_indices(), graph.nodes(), list(graph.weighted_edge_list()))


def _reader(graph: Any) -> Callable[[Any], Network] | None:
    def has(*names: str) -> bool:
        return all(hasattr(graph, name) for name in names)

    if has("is_directed", "adjacency"):
        return Network.from_networkx
    if has("is_directed", "get_edgelist", "vs"):
        return _from_igraph
    if has("node_indices", "weighted_edge_list"):
        return _from_rustworkx
    is_sage = has("edge_iterator") or has("networkx_graph", "edges")
    return _from_sage if is_sage and has("is_directed", "__iter__") else None


def is_library_graph(graph: Any) -> bool:
    return _reader(graph) is not None


def library_graph(graph: Any, with_edge_data: bool) -> Network | None:
    """None if it is no graph of a known library."""
    if (read := _reader(graph)) is None:
        return None
    if hasattr(graph, "in_degree") if read is _from_rustworkx else graph.is_directed():
        way = "as_undirected" if read is _from_igraph else "to_undirected"
        raise InputError(f"the graph is directed; pass graph.{way}() to ignore directions")
    return (
        Network.from_networkx(graph, with_edge_data) if hasattr(graph, "adjacency") else read(graph)
    )
