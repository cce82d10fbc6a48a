"""Each check of a result. `make mutants` runs this file too, so it must stay quick."""

import json
from contextlib import nullcontext
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from certify.forging import header_of, store
from hypothesis import given
from hypothesis import strategies as st

import mlst_exact as mx
from mlst_exact.certify.proof_format import Kind
from mlst_exact.certify.tree import FEW_VERTICES, check_tree
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.arrays import NO_EDGES
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Status
from mlst_exact.problem.statement import Statement

WHEEL = nx.wheel_graph(5)
nx.set_node_attributes(WHEEL, 2, "size")
nx.set_edge_attributes(WHEEL, 1, "weight")
STAR = [(0, 1), (0, 2), (0, 3), (0, 4)]
SNAKE = [(0, 1), (1, 2), (2, 3), (3, 4)]
APART = nx.Graph([(0, 1), (1, 2), (3, 4), (4, 5)])
COSTS = {"objective": "min-cost", "cost_attribute": "weight"}


def claim(tree=STAR, value=4, bound=4, status="optimal", graph=WHEEL, stats=(), **stated):
    edges = np.array(tree, dtype=np.int32) if tree else NO_EDGES
    statement = replace(Statement(as_network(graph, True)), **stated)
    return mx.Result(Status(status), value, bound, "auto", 0.0, statement, edges, dict(stats))


def no_tree(**changes):
    return claim(**{"tree": [], "value": None, "bound": None, "status": "infeasible"} | changes)


def edited(**fields):
    result = claim()
    vars(result).update(fields)
    return result


def identified(fingerprint=None, vertices=5, edges=8):
    fingerprint = as_network(WHEEL).fingerprint if fingerprint is None else fingerprint
    return replace(claim(), _stored_graph=(fingerprint, vertices, edges))


def relabelled(labels):
    result = identified()
    result._statement.network.labels = labels
    return result


WRONG = [
    (identified(fingerprint=""), "another graph"),
    (identified(fingerprint="z"), "another graph"),
    (identified(vertices=6), "another graph"),
    (identified(edges=7), "another graph"),
    (relabelled([0, 1, 2, 3, "3"]), "in two ways"),
    (relabelled([0, 1, 2, 3, 9]), "not a vertex"),
    (claim(weights=[1] * 5, weight_attribute="size"), "other weights"),
    (claim(weights=[3] * 5, weight_attribute="size"), "other weights"),
    (claim([*STAR[:3], (1, 3)]), "not in the graph"),
    (claim([*STAR, (1, 2)]), "cycle"),
    (claim(STAR[:3]), "does not span"),
    (claim(SNAKE, 2, 2, forced_leaves=(1,)), "forced leaf 1 relays"),
    (claim(leaf_range=(2, 3), **COSTS), "not from 2 to 3"),
    (claim(leaf_range=(5, 6), **COSTS), "not from 5 to 6"),
    (claim(value=5, bound=5), "claims the value"),
    (claim(value=3), "claims the value"),
    (claim(bound=None), "beats the bound"),
    (claim(bound=3, status="feasible"), "beats the bound"),
    (claim(bound=5, status="feasible", objective="min-leaves"), "beats the bound"),
    (claim(bound=5), "status is optimal"),
    (claim(bound=3, objective="min-leaves"), "status is optimal"),
    (edited(backbone={1}), "backbone field"),
    (edited(backbone={0, 1}), "backbone field"),
    (edited(leaves={1, 2}), "leaves field"),
    (edited(tree=nx.Graph(SNAKE)), "tree was changed"),
    (edited(tree=None), "tree was changed"),
    (no_tree(status="optimal", forced_leaves=(0, 1, 3)), "contradicts"),
    (no_tree(value=0, forced_leaves=(0, 1, 3)), "contradicts"),
    (no_tree(tree=STAR, forced_leaves=(0, 1, 3)), "contradicts"),
    (no_tree(bound=4, forced_leaves=(0, 1, 3)), "has a bound"),
    (no_tree(forced_leaves=(0, 1)), "a tree with these forced leaves exists"),
    (no_tree(stats={"side_constraints": True}), "a tree with these forced leaves exists"),
    (edited(_unknown_fields={"most_relays": 0}), "'most_relays', which this release does not know"),
]


@pytest.mark.parametrize(("result", "reason"), WRONG)
def test_a_wrong_result_is_refused(result, reason):
    with pytest.raises(mx.VerificationError, match=reason):
        mx.verify(WHEEL, result)


def test_right_results_say_what_was_checked():
    assert "Only the tree" in mx.verify(WHEEL, claim(), objective="max-leaves")
    assert "Only the tree" in mx.verify(WHEEL, edited(tree=nx.Graph(STAR)))
    assert "Only the tree" in mx.verify(WHEEL, claim(SNAKE, 2, 3, "feasible"))
    assert "Only the tree" in mx.verify(WHEEL, claim(leaf_range=(4, 4), **COSTS))
    assert "Only the tree" in mx.verify(WHEEL, claim(STAR, 8, 8, weights=[2] * 5), weight="size")
    assert "as claimed" in mx.verify(WHEEL, no_tree(forced_leaves=(0, 1, 3)))
    assert "as claimed" in mx.verify(WHEEL, no_tree(forced_leaves=(0, 1, 2, 4)))
    assert "not checked" in mx.verify(WHEEL, no_tree(has_side_constraints=True))
    assert "not checked" in mx.verify(WHEEL, no_tree(status="unknown", bound=4, leaf_range=(3, 3)))


def test_the_question_is_told():
    said = mx.verify(WHEEL, claim(STAR, 8, 8, weights=[2] * 5, forced_leaves=(1, 2)))
    assert "weights from the record alone; 2 forced leaves: 1, 2" in said
    sized = claim(STAR, 8, 8, weights=[2] * 5, weight_attribute="size")
    assert "weights from the graph's 'size'" in mx.verify(WHEEL, sized)
    assert "3 forced leaves: 0, 1, 3" in mx.verify(WHEEL, no_tree(forced_leaves=(0, 1, 3)))


def test_what_was_not_checked_does_not_pass_for_proved():
    with pytest.raises(mx.VerificationError, match="no proof covers"):
        mx.verify(WHEEL, no_tree(has_side_constraints=True), "missing.gz")
    for result in (claim(), no_tree(forced_leaves=(0, 1, 3))):
        with pytest.raises(mx.VerificationError, match="optimality was not proved"):
            mx.verify(WHEEL, result, optimal=True)


def test_a_stored_key_of_the_statistics_switches_nothing_off(tmp_path):
    mx.write_result(no_tree(stats={"side_constraints": True}), path := tmp_path / "result.json")
    with pytest.raises(mx.VerificationError, match="leaves exists"):
        mx.verify(WHEEL, mx.read_result(path))


def test_the_vertices_may_go_by_an_attribute():
    graph = nx.Graph(WHEEL)
    nx.set_node_attributes(graph, dict(enumerate("abcde")), "town")
    nx.set_node_attributes(graph, dict(enumerate("bacde")), "decoy")
    result = claim(graph=nx.relabel_nodes(WHEEL, dict(enumerate("bacde"))))
    assert "go by their 'decoy'" in mx.verify(graph, result)


@pytest.mark.parametrize("size", [1, 3])
def test_the_problem_can_be_required(size):
    with pytest.raises(mx.VerificationError, match="other weights"):
        mx.verify(WHEEL, claim(STAR, 4 * size, 4 * size, weights=[size] * 5), weight="size")
    with pytest.raises(mx.VerificationError, match="objective max-leaves"):
        mx.verify(WHEEL, claim(), objective="min-leaves")
    with pytest.raises(mx.InputError, match="takes a Result"):
        mx.verify(WHEEL, "best.json")


def test_a_forest_must_say_so_and_has_no_proof():
    forest = claim(list(APART.edges), graph=APART, components="each")
    assert "Only the tree" in mx.verify(APART, forest)
    with pytest.raises(mx.VerificationError, match="one component"):
        mx.verify(APART, forest, "proof.gz")
    with pytest.raises(mx.VerificationError, match="claims one tree"):
        mx.verify(APART, claim(list(APART.edges), graph=APART))
    with pytest.raises(mx.VerificationError, match="does not span"):
        mx.verify(APART, claim(list(APART.edges)[:3], graph=APART, components="each"))


def test_a_value_that_was_rounded_up_proves_nothing(tmp_path):
    """The leaves weigh 2^59 + 70, which as a float is 2^59 + 128."""
    weights = [1.0, 70.0, 1.0, 1.0, 2.0**59]
    rounded = 2.0**59 + 128
    poor = claim([(1, 0), (0, 2), (2, 3), (3, 4)], rounded, rounded, weights=weights)
    records = [(Kind.BOUND, [1, 0]), (Kind.END, [])]
    path = store(tmp_path / "proof", header_of(poor._statement, 1), records)
    with pytest.raises(mx.VerificationError, match="does not pass the budget"):
        mx.verify(WHEEL, poor, path)
    # This proves a bound that is below the rounded value, and above the true one.
    records = [(Kind.BLOCK, [1, *WHEEL]), (Kind.COVER, []), (Kind.FEW, []), (Kind.END, [])]
    with pytest.raises(mx.VerificationError, match="the proof has"):
        mx.verify(WHEEL, poor, store(path, header_of(poor._statement), records))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"backbone": [0, 1]}, "backbone field"),
        ({"backbone": [1]}, "backbone field"),
        ({"backbone": []}, "backbone field"),
        ({"backbone": [0, 0]}, "backbone field"),
        ({"leaves": [1, 2, 3]}, "leaves field"),
        ({"gap": 0.5}, "gap"),
        ({"vertices": 6}, "counts 6 vertices"),
        ({"weights": [[v, 1] for v in (0, 0, 1, 2, 3, 4)]}, "two weights"),
    ],
)
def test_a_stored_field_that_is_false_is_refused(tmp_path, change, reason):
    mx.write_result(claim(), path := tmp_path / "result.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(mx.VerificationError, match=reason):
        mx.verify(WHEEL, mx.read_result(path))


def test_a_stored_result_without_a_tree_opens(tmp_path):
    mx.write_result(no_tree(leaf_range=(9, 9), **COSTS), path := tmp_path / "result.json")
    before, stored = path.read_text(), mx.read_result(path)
    assert stored.status == "infeasible" and "not checked" in mx.verify(WHEEL, stored)
    mx.write_result(stored, path)
    assert path.read_text() == before


@pytest.mark.parametrize("size", [5, FEW_VERTICES, FEW_VERTICES + 1])
@given(st.randoms())
def test_only_a_spanning_tree_passes_at_any_size(size, rng):
    graph = nx.circulant_graph(size, [1, 2] if size > 5 else [1])
    edges = list(nx.bfs_edges(graph, rng.randrange(size)))
    edges[rng.randrange(size - 1)] = (u := rng.randrange(size), (u + rng.randrange(4)) % size)
    candidate = nx.MultiGraph(edges)
    is_tree = len(candidate) == size and nx.is_tree(candidate)
    statement = Statement(Network(range(size), np.array(graph.edges)))
    is_right = is_tree and all(graph.has_edge(*edge) for edge in edges)
    with nullcontext() if is_right else pytest.raises(mx.VerificationError):
        check_tree(statement, np.array(edges))
