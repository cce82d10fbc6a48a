"""A researcher's separators, objectives and starts, through the Pyomo model."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import connected_graphs, most_leaves, spanning_trees

import mlst_exact as mx
from mlst_exact.models.catalogue import FORMULATIONS

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
SMALL = connected_graphs(most=7, most_extra=6)


def degree(model, graph, v):
    if hasattr(model, "edge"):
        return sum(model.edge[edge] for edge in model.edge if v in edge)
    return sum(model.arc[a] for u in graph[v] for a in ((u, v), (v, u)) if a in model.arc)


def degrees(edges):
    return Counter(v for edge in edges for v in edge)


def aim(model, expression, sense=pyo.minimize):
    model.objective.deactivate()
    model.own = pyo.Objective(expr=expression, sense=sense)
    return model


@pytest.mark.parametrize("name", ["directed", "fujie", "fernandes-gouveia"])
@settings(max_examples=15)
@given(SMALL, st.booleans())
def test_fewest_branch_vertices(name, graph, starts_warm):
    model = mx.pyomo_model(graph, name, cuts="facets,neighbourhoods,vertex-cuts")
    model.branch = pyo.Var(list(graph), domain=pyo.Binary)
    model.marks = pyo.Constraint(
        list(graph), rule=lambda m, v: degree(m, graph, v) <= 2 + len(graph) * m.branch[v]
    )
    aim(model, sum(model.branch.values()))
    result = mx.solve_model(model, warm_start="bfs" if starts_warm else None)
    least = min(sum(d > 2 for d in degrees(e).values()) for e, _ in spanning_trees(graph))
    assert (result.status, result.value, result.bound) == ("optimal", least, least)
    assert sum(d > 2 for _, d in result.tree.degree) == least == pyo.value(model.own)
    assert mx.lp_bound(model).value <= least


@settings(max_examples=30)
@given(SMALL, st.sampled_from([1, 0.1, 10**9, 2**-0.5, 1e-12]), st.sampled_from([1, -1]))
def test_costs_on_edges_of_any_size_and_sign(graph, scale, sense):
    model, rng = mx.pyomo_model(graph, "fujie"), random.Random(len(graph.edges))
    cost = {frozenset(edge): rng.randint(-5, 20) for edge in graph.edges}
    total = sum(scale * cost[frozenset(edge)] * model.edge[edge] for edge in model.edge)
    result = mx.solve_model(aim(model, total + 3 * scale, sense))
    sums = (sum(cost[frozenset(edge)] for edge in edges) for edges, _ in spanning_trees(graph))
    best = (3 + (min if sense == pyo.minimize else max)(sums)) * scale
    assert result.status == "optimal" and result.value == pytest.approx(best, abs=1e-9 * scale)
    bound = mx.lp_bound(model).value  # the spanning trees' polytope is integral
    assert bound == pytest.approx(best, abs=1e-5 * scale)


@settings(max_examples=20)
@given(SMALL, st.sampled_from([pyo.NonNegativeReals, pyo.NonNegativeIntegers]))
def test_the_least_greatest_degree(graph, domain):
    model = mx.pyomo_model(graph)
    model.most = pyo.Var(domain=domain)
    model.caps = pyo.Constraint(list(graph), rule=lambda m, v: degree(m, graph, v) <= m.most)
    result = mx.solve_model(aim(model, model.most / 3))
    least = min(max(degrees(edges).values()) for edges, _ in spanning_trees(graph))
    assert result.status == "optimal" and result.value == pytest.approx(least / 3)
    assert mx.lp_bound(model).value <= least / 3 + 1e-6


def test_an_own_objective_is_stored_and_not_vouched_for(tmp_path):
    model = mx.pyomo_model(GRID)
    model.objective.sense = pyo.minimize
    mx.write_result(mx.solve_model(model), tmp_path / "own.json")
    stored = mx.read_result(tmp_path / "own.json")
    assert (stored.objective, stored.value, stored.status) == ("min-own", 2, "optimal")
    assert "does not hold what its value means" in mx.verify(GRID, stored)
    with pytest.raises(mx.VerificationError, match="objective min-own"):
        mx.verify(GRID, stored, objective="min-leaves")
    stored.bound = 3
    with pytest.raises(mx.VerificationError, match="beats the bound"):
        mx.verify(GRID, stored)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m.add_component("second", pyo.Objective(expr=m.leaf[0])), "2 active objectives"),
        (lambda m: m.objective.deactivate(), "0 active objectives"),
        (lambda m: aim(m, m.leaf[0] * m.leaf[1]), "not linear"),
        (lambda m: m.add_component("t", pyo.Var()) or aim(m, m.t), "t .* needs a lower bound"),
        (pyo.TransformationFactory("core.relax_integer_vars").apply_to, "lp_bound"),
        (
            lambda m: setattr(m.leaf[3], "domain", pyo.UnitInterval),
            r"leaf\[3\] was made continuous",
        ),
        (lambda m: m.rows[2].deactivate(), "deactivated"),
    ],
)
def test_what_cannot_be_honoured_is_refused(change, cause):
    change(model := mx.pyomo_model(GRID))
    with pytest.raises(mx.InputError, match=cause):
        mx.solve_model(model)


@pytest.mark.parametrize("name", FORMULATIONS)
def test_the_bound_of_a_model_is_that_of_its_rows(name):
    model = mx.pyomo_model(GRID, name)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert 8 <= mx.lp_bound(model).value <= mx.lp_bound(GRID, name).value + 1e-4
    model.few = pyo.Constraint(expr=0.4 * model.objective.expr <= 2.5)
    assert mx.lp_bound(model).value == pytest.approx(6.25)
    with pytest.raises(mx.InputError, match="states its own problem"):
        mx.lp_bound(model, cuts="none")
    model.many = pyo.Constraint(expr=model.objective.expr >= 7)
    with pytest.raises(mx.InputError, match="no point"):
        mx.lp_bound(model)


def test_a_separator_gives_the_bound_of_all_its_rows():
    graph = mx.generate("random", n=25, p=0.25, seed=1)
    model = mx.pyomo_model(graph, cuts="none")

    def around(point):
        for v in graph:
            if sum(1 - point["leaf"][u] for u in graph[v]) < 1:
                yield sum(model.leaf[u] for u in graph[v]) <= len(graph[v]) - 1

    bound, stated = mx.lp_bound(model, separators=around), mx.lp_bound(graph, cuts="neighbourhoods")
    assert bound.value == pytest.approx(stated.value) and bound.value < mx.lp_bound(model).value - 1
    result = mx.solve_model(model, separators={"mine": around}, warm_start="local-search")
    assert result.value == mx.solve(graph).value and result.stats["cuts"]["mine"] > 0
    assert result.stats["root_bound"] >= result.value and result.stats["nodes"] >= 1


@pytest.mark.parametrize("says_once", [False, True])
@settings(max_examples=20)
@given(SMALL)
def test_an_answer_meets_the_rows_of_a_separator(says_once, graph):
    model, said = mx.pyomo_model(graph), set()

    def apart(point):
        for u, v in graph.edges:
            if point["leaf"][u] + point["leaf"][v] > 1 and not (says_once and (u, v) in said):
                said.add((u, v))
                yield np.float64(0.1) * (model.leaf[u] + model.leaf[v]) <= 0.1

    trees = (found for _, found in spanning_trees(graph) if not graph.subgraph(found).edges)
    best, result = max(map(len, trees), default=None), mx.solve_model(model, separators=[apart])
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)


OTHER = mx.pyomo_model(GRID)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (lambda m: 1 / 0, "raised ZeroDivisionError"),
        (lambda m: m.leaf[99] <= 0, "raised KeyError"),
        (lambda m: m.leaf[0] + m.leaf[1], "expected a linear relation"),
        (lambda m: [({"leaf": 1}, 2)], "found tuple"),
        (lambda m: False, "found bool"),
        (lambda m: "leaf <= 1", "found str"),
        (lambda m: m.leaf[0] * m.leaf[1] <= 0, "linear"),
        (lambda m: m.leaf[0] < 1, "strict"),
        (lambda m: float("nan") * m.leaf[0] <= 1, "finite|evaluate"),
        (lambda m: m.leaf[0] <= float("nan"), "not a number|evaluate|finite"),
        (lambda m: 1e12 * m.leaf[0] + m.leaf[1] <= 1, "ratio"),
        (lambda m: OTHER.leaf[0] <= 0, "no variable of this model"),
    ],
)
def test_a_failing_separator_loses_no_answer(row, cause):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    model, start = mx.pyomo_model(graph, cuts="none"), mx.solve(graph, method="lu-ravi")

    def faulty(point):
        return row(model) if any(0.01 < x < 0.99 for x in point["leaf"].values()) else None

    with pytest.raises(mx.InputError, match=f"separator faulty.*({cause})") as caught:
        mx.solve_model(model, separators=faulty, warm_start=start)
    kept = caught.value.result
    assert kept.status == "feasible" and start.value <= kept.value <= 9 <= kept.bound
    assert nx.is_tree(kept.tree) and {v for v in graph if model.leaf[v].value} == kept.leaves
    with pytest.raises(mx.InputError, match="separator faulty") as caught:
        mx.lp_bound(model, separators=faulty)
    assert not caught.value.result.complete and caught.value.result.value >= 9


def test_a_separator_that_always_fails_leaves_the_warm_start():
    with pytest.raises(mx.InputError, match="ZeroDivisionError") as caught:
        mx.solve_model(mx.pyomo_model(GRID), separators=lambda _: 1 / 0, warm_start=mx.solve(GRID))
    assert caught.value.result.value == 8 and "ZeroDivisionError" in caught.value.result.reason


@pytest.mark.parametrize("name", FORMULATIONS)
def test_a_warm_start_counts_if_the_model_allows_it(name):
    model, best = mx.pyomo_model(GRID, name), mx.solve(GRID)
    result = mx.solve_model(model, warm_start=best.backbone, seed=5)
    assert result.stats["warm_start_used"] and result.leaves == best.leaves
    model.few = pyo.Constraint(expr=model.objective.expr <= 7)
    with pytest.warns(UserWarning, match="warm start was not used"):
        result = mx.solve_model(model, warm_start=lambda graph: best.tree)
    assert pyo.value(model.objective) == 7 <= result.value <= most_leaves(GRID)


def test_a_node_limit_and_the_log(capfd):
    model = mx.pyomo_model(nx.grid_2d_graph(7, 7), cuts="none")
    result = mx.solve_model(model, warm_start="bfs", options={"node_limit": 2, "log": True})
    assert result.reason == "SCIP has reached its node limit" and result.stats["nodes"] == 2
    assert result.value <= 29 <= result.bound <= result.stats["root_bound"]
    printed = capfd.readouterr()
    assert "node limit reached" in printed.err and not printed.out
