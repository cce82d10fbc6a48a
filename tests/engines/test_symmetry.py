import random
import sys

import networkx as nx
import pytest
from oracles import most_leaves, random_connected, shuffled
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.engines import symmetry
from mlst_exact.kernels import _native

SYMMETRIC = [
    nx.cycle_graph(11),
    nx.petersen_graph(),
    nx.grid_2d_graph(3, 4),
    nx.circular_ladder_graph(6),
    nx.circulant_graph(13, [1, 5]),
    nx.heawood_graph(),
    nx.complete_bipartite_graph(3, 5),
    nx.truncated_tetrahedron_graph(),
    nx.balanced_tree(3, 2),
]


def numbered(graph, seed=0):
    return nx.convert_node_labels_to_integers(shuffled(graph, seed))


def searched(search, with_orbits, relaxation=_native.Relaxation.ROWS, threads=1):
    group = symmetry.automorphisms(search.instance, search.budget) if with_orbits else []
    cost, instructions = search.instance.total_weight + 1, _native.instruction_sets()[0]
    return _native.cover_search(
        search.best,
        search.budget,
        cost,
        threads,
        1 << 28,
        instructions,
        relaxation,
        None,
        None,
        group,
    )


@pytest.mark.parametrize("graph", SYMMETRIC, ids=str)
def test_orbits_agree_with_brute_force(graph):
    for seed in range(12):
        rng, graph = random.Random(seed), numbered(graph, seed)
        # Weights that follow the distance from one vertex keep the symmetry around it.
        by_distance = [rng.choice([[1], [0, 1, 2], [2**55, 2**55 + 1, 1]][seed % 3]) for _ in graph]
        weights = {v: by_distance[far] for v, far in nx.shortest_path_length(graph, 0).items()}
        forced = [0] * (seed % 2 and 0 not in nx.articulation_points(graph))
        searched(search := from_the_worst(graph, weights, forced), True)
        assert search.best.closed and search.best.value == most_leaves(graph, weights, forced)


@pytest.mark.parametrize("relaxation", [_native.Relaxation.ROWS, _native.Relaxation.FOREST])
@pytest.mark.parametrize(
    "graph",
    [nx.hypercube_graph(5), nx.grid_2d_graph(6, 6, periodic=True), nx.desargues_graph()],
    ids=str,
)
def test_orbits_save_nodes_and_keep_the_optimum_on_threads(graph, relaxation):
    plain, by_orbits, threaded = (from_the_worst(numbered(graph)) for _ in range(3))
    nodes = searched(plain, False, relaxation).nodes
    assert searched(by_orbits, True, relaxation).nodes < nodes
    searched(threaded, True, relaxation, 3)
    assert plain.best.bound == by_orbits.best.bound == threaded.best.bound == threaded.best.value


@pytest.mark.parametrize(
    ("weights", "forced", "size"),
    [(None, [], 12), (None, [0], 2), ([1, 2] * 3, [], 6), ([1, 2] * 3, [1], 2)],
)
def test_the_group_keeps_weights_and_forced_leaves(weights, forced, size):
    search = from_the_worst(nx.cycle_graph(6), weights, forced)
    assert symmetry.may_be_symmetric(search.instance)
    assert len(symmetry.automorphisms(search.instance, search.budget)) == size - 1


def test_a_huge_group_is_cut_short_and_a_rigid_graph_is_seen_at_once():
    search = from_the_worst(nx.complete_graph(100))
    assert (
        len(symmetry.automorphisms(search.instance, search.budget)) == symmetry.MOST_ENTRIES // 100
    )
    assert not symmetry.may_be_symmetric(from_the_worst(random_connected(200, 900, 199)).instance)


def test_a_long_search_turns_to_orbits_unless_it_writes_a_proof(monkeypatch, tmp_path):
    monkeypatch.setattr("mlst_exact.engines.cover_search.SECONDS_BEFORE_SYMMETRY", 0)
    graph, proof = nx.hypercube_graph(5), tmp_path / "proof"
    result, proved = (mx.solve(graph, method="cover-search", proof=path) for path in (None, proof))
    assert result.stats["symmetries"] == 3839 and "symmetries" not in proved.stats
    assert result.value == proved.value == 22 and "better" in mx.verify(graph, proved, proof)


@pytest.mark.parametrize(
    ("store", "group", "subproblems", "words"),
    [
        (len, [[1, 2, 3, 4, 5, 0]], [], "a proof suits neither"),
        (len, [], [bytes(6)], "a proof suits neither"),
        (None, [[1, 2, 3, 4, 5, 6]], [], "not of this graph"),
        (None, [], [bytes(5)], "wrong length"),
    ],
)
def test_modes_that_exclude_each_other_are_refused(store, group, subproblems, words):
    search, rows = from_the_worst(nx.cycle_graph(6)), _native.Relaxation.ROWS
    usual = search.best, search.budget, 9, 1, 1 << 28, _native.instruction_sets()[0], rows, None
    with pytest.raises(ValueError, match=words):
        _native.cover_search(*usual, store, group, subproblems)


def test_without_bliss_only_the_orbits_are_lost(monkeypatch):
    monkeypatch.setattr("mlst_exact.engines.cover_search.SECONDS_BEFORE_SYMMETRY", 0)
    monkeypatch.setitem(sys.modules, "pybliss", None)
    result = mx.solve(nx.hypercube_graph(5), method="cover-search")
    assert (result.status, result.value) == ("optimal", 22) and "symmetries" not in result.stats
