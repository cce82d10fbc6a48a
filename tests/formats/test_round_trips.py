"""What other libraries write comes back as the same graph or as an error, never as another graph."""

import os
import random
import warnings

import networkx as nx
import pytest
from formats.writers import WRITERS

import mlst_exact as mx

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 25))
AWKWARD = [
    *("São Paulo", "New York", "Köln", "東京", "007", "7", "1.5", "-3", "1e5", "a,b", "x;y", "p|q"),
    *("#1", "50%", 'the "hub"', "O'Hare", "R&D", "<in>", "(1, 2)", "a:b", "a\\b", "=A1", "e", "p"),
    *("NA", "None", "true", "source", "target", "graph", "node", "id", "*", "a--b", "{x}", "[0]"),
]
LABELS = {
    "from zero": lambda rng, n: list(range(n)),
    "from one": lambda rng, n: rng.sample(range(1, n + 1), n),
    "scattered": lambda rng, n: rng.sample(range(10_000), n),
    "series": lambda rng, n: [f"bus_{i}" for i in range(n)],
    "letters": lambda rng, n: rng.sample("abcdefghijklmnopqrstuvwxyz", n),
    "awkward": lambda rng, n: rng.sample(AWKWARD, n),
}
WEIGHTS = (lambda rng: 1, lambda rng: rng.randint(1, 9), lambda rng: rng.randint(1, 999) / 8)


def random_graph(rng, writer):
    """With at least three edges: a file of a line or two shows no pattern to go by."""
    size = rng.randint(3, 14)
    shape = nx.gnp_random_graph(size, rng.choice([0.15, 0.3, 0.6]), seed=rng)
    while shape.number_of_edges() < 3:
        shape.add_edge(*rng.sample(range(size), 2))
    labels = LABELS[rng.choice(list(LABELS))](rng, size)
    labels = [
        label if set(str(label)).isdisjoint(writer.unwritable) else f"v{i}"
        for i, label in enumerate(labels)
    ]
    graph, weight = nx.relabel_nodes(shape, dict(enumerate(labels))), rng.choice(WEIGHTS)
    nx.set_edge_attributes(graph, {edge: weight(rng) for edge in graph.edges}, "weight")
    return graph


def as_text(graph):
    return set(map(str, graph)), {frozenset(map(str, edge)) for edge in graph.edges}


def kept_of(graph, writer):
    if writer.first_number is not None:
        graph = nx.convert_node_labels_to_integers(graph, writer.first_number)
    return graph if writer.keeps_isolated else graph.edge_subgraph(graph.edges)


def outcome(writer, graph, path):
    """True for the same graph, False for another, or the error."""
    with warnings.catch_warnings(action="ignore"):
        writer.write(graph, path)
        try:
            back = mx.read_graph(path, labels=writer.labels)
        except mx.InputError as error:
            return error
    return as_text(back) == as_text(kept_of(graph, writer))


@pytest.mark.parametrize("name", WRITERS)
def test_no_file_comes_back_as_another_graph(tmp_path, name):
    writer, rng, refusals = WRITERS[name], random.Random(name), []
    for _ in range(ROUNDS):
        graph = random_graph(rng, writer)
        for path in (tmp_path / f"graph.{writer.suffix}", tmp_path / "download"):
            found = outcome(writer, graph, path)
            assert found, path.read_bytes()
            if isinstance(found, mx.InputError):
                assert not writer.names_its_format, path.read_bytes()
                refusals.append(str(found))
    if name in ("networkx multiline adjlist", "igraph lgl"):
        assert sum("which is not read" in refusal for refusal in refusals) >= 0.9 * 2 * ROUNDS
    else:
        assert len(refusals) <= 0.3 * 2 * ROUNDS, refusals
