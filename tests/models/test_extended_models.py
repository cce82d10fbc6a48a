import json
import random

import highspy
import networkx as nx
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import ROOT, connected_graphs, most_leaves, spanning_trees

import mlst_exact as mx
from mlst_exact.models.catalogue import FORMULATIONS

GRID = nx.grid_2d_graph(3, 4)


@pytest.mark.parametrize("name", FORMULATIONS)
def test_side_constraint_changes_the_optimum(name):
    model = mx.pyomo_model(GRID, name)
    assert mx.solve_model(model.clone()).value == 8
    centre = [(1, 1), (1, 2)]
    leaves = [model.leaf[v] if hasattr(model, "leaf") else 1 - model.relay[v] for v in centre]
    model.one_quiet = pyo.Constraint(expr=sum(leaves) >= 1)
    result = mx.solve_model(model)
    expected = max(len(found) for _, found in spanning_trees(GRID) if found & set(centre))
    assert (result.status, result.value) == ("optimal", expected) and expected < 8
    assert nx.is_tree(result.tree) and result.leaves & set(centre)
    model.impossible = pyo.Constraint(expr=sum(leaves) >= 3)
    assert mx.solve_model(model).status == "infeasible"


def test_a_changed_objective_is_refused():
    model = mx.pyomo_model(GRID)
    model.objective.sense = pyo.minimize
    with pytest.raises(mx.InputError, match="objective was changed"):
        mx.solve_model(model)


@pytest.mark.parametrize("flow", ["single", "multi"])
def test_compact_model_solves_on_pyomos_own_interface(flow):
    model = mx.pyomo_model(GRID, "fernandes-gouveia", flow=flow)
    pyo.SolverFactory("appsi_highs").solve(model)
    assert pyo.value(model.objective) == pytest.approx(8)


@given(connected_graphs(most=8))
def test_multi_commodity_flow_agrees_with_brute_force(graph):
    options = {"flow": "multi", "cuts": "none", "preprocess": False}
    result = mx.solve(graph, method="fernandes-gouveia", warm_start="lu-ravi", options=options)
    assert (result.status, result.value) == ("optimal", most_leaves(graph))


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_exported_file_gives_the_optimum(cli, tmp_path, name):
    assert cli("export", ROOT / "examples/valley.txt", "--output", name).returncode == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(13)


def test_a_model_with_lazy_rows_is_not_exported(cli, tmp_path):
    done = cli("export", ROOT / "examples/valley.txt", "--formulation", "directed", "-o", "m.lp")
    assert done.returncode == 2 and "incomplete" in done.stderr and not list(tmp_path.iterdir())


@given(connected_graphs(least=1, most=7, most_extra=6), st.integers(0, 7), st.integers(0, 99))
def test_cheapest_tree_agrees_with_enumeration(graph, k, seed):
    rng = random.Random(seed)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.randint(-3, 20) if seed % 2 else rng.random()
    trees = [
        (sum(graph.edges[e]["weight"] for e in edges), len(leaves))
        for edges, leaves in spanning_trees(graph)
    ]
    for sense, fits in (("exactly", k.__eq__), ("at_least", k.__le__), ("at_most", k.__ge__)):
        result = mx.cheapest_tree(graph, **{sense: k})
        if costs := [cost for cost, leaves in trees if fits(leaves)]:
            assert result.status == "optimal" and result.value == pytest.approx(min(costs))
            mx.verify(graph, result)
        else:
            assert (result.status, result.tree) == ("infeasible", None)


def test_cheapest_tree_on_the_command_line(cli, write):
    path = write("a b 1\nb c 1\nc d 1\na c 5\n")
    assert json.loads(cli("cheapest", path, "--exactly", 3, "--json").stdout)["value"] == 7
    assert cli("cheapest", path, "--at-least", 4).returncode == 1
