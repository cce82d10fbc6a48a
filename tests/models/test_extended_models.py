import json
import random

import networkx as nx
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import connected_graphs, most_leaves, spanning_trees
from pyomo.gdp import Disjunction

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


def best_of(allows):
    return max(len(leaves) for edges, leaves in spanning_trees(GRID) if allows(edges, leaves))


@pytest.mark.parametrize("scale", [1e-300, 1e-10, 0.1, 1e12, 1e200])
def test_a_row_counts_at_any_scale(scale):
    model = mx.pyomo_model(GRID)
    model.few = pyo.Constraint(expr=scale * sum(model.leaf.values()) <= 5 * scale)
    result = mx.solve_model(model)
    assert (result.status, result.value) == ("optimal", 5)
    assert {v for v in GRID if model.leaf[v].value == 1} == result.leaves


def test_a_row_that_is_missed_by_less_than_the_tolerance_still_counts():
    graph = nx.wheel_graph(5)
    model = mx.pyomo_model(graph)
    model.dear = pyo.Constraint(
        expr=sum((10**11 + v) * model.leaf[v] for v in graph) <= 4 * 10**11 + 5
    )
    result = mx.solve_model(model)
    assert (result.status, result.value) == ("optimal", 3)


@pytest.mark.parametrize("name", ["steiner", "reinforced-steiner"])
@pytest.mark.parametrize("wanted", [0, 1])
def test_a_steiner_tree_has_the_edges_of_its_arcs(name, wanted):
    edge = ((1, 0), (1, 1)) if wanted == 0 else ((0, 0), (0, 1))
    model = mx.pyomo_model(GRID, name)
    arcs = [(*u, *v) if (*u, *v) in model.arc else (u, v) for u, v in (edge, edge[::-1])]
    model.rule = pyo.Constraint(expr=sum(model.arc[a] + model.serves[a] for a in arcs) == wanted)
    result = mx.solve_model(model)
    assert result.tree.has_edge(*edge) == wanted
    assert result.value == best_of(lambda edges, _: (edge in edges) == wanted)


def test_own_variables_fixings_and_blocks():
    model = mx.pyomo_model(GRID)
    model.leaf[0, 0].fix(0)
    model.part = pyo.Block()
    model.part.pairs = pyo.Var(domain=pyo.Integers)
    model.part.spare = pyo.Var(bounds=(0.5, None))
    model.part.odd = pyo.Constraint(expr=sum(model.leaf.values()) == 2 * model.part.pairs + 1)
    model.rows.add(sum(model.leaf.values()) + model.part.spare <= 7)
    result = mx.solve_model(model)
    assert result.value == 5 and (0, 0) in result.backbone and model.part.pairs.value == 2
    model.leaf[0, 1].setlb(2)
    assert mx.solve_model(model).status == "infeasible"


def test_a_disjunction_is_refused_until_it_is_transformed():
    model = mx.pyomo_model(GRID)
    model.either = Disjunction(expr=[[model.leaf[1, 1] == 1], [model.leaf[1, 2] == 1]])
    with pytest.raises(mx.InputError, match="either is a Disjunction"):
        mx.solve_model(model)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert mx.solve_model(model).value == best_of(lambda _, leaves: leaves & {(1, 1), (1, 2)})


@pytest.mark.parametrize(
    "component",
    [
        lambda leaf: pyo.Constraint(expr=leaf[0, 0] * leaf[0, 1] == 0),
        lambda leaf: pyo.Constraint(expr=1e12 * leaf[0, 0] + leaf[0, 1] <= 1e12),
        lambda leaf: pyo.SOSConstraint(rule=lambda _: [leaf[0, 0], leaf[0, 1]], sos=1),
        lambda leaf: pyo.LogicalConstraint(expr=pyo.lnot(pyo.BooleanVar())),
        lambda leaf: pyo.Var(domain=pyo.RangeSet(0, 6, 3)),
    ],
)
def test_what_is_not_supported_is_named(component):
    model = mx.pyomo_model(GRID)
    model.mine = component(model.leaf)
    with pytest.raises(mx.InputError, match="mine"):
        mx.solve_model(model)


def test_a_stopped_model_keeps_a_valid_bound():
    result = mx.solve_model(mx.pyomo_model(nx.grid_2d_graph(9, 9)), time_limit=0.3)
    assert result.status in ("feasible", "unknown") and result.bound >= 51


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
