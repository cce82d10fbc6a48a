import json
from itertools import combinations

import highspy
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import INSTANCES, ROOT, connected_graphs, most_leaves, needs_instances

import mlst_exact as mx
from mlst_exact.kernels._native import spanning_tree_bound
from mlst_exact.models.catalogue import FORMULATIONS
from mlst_exact.problem.instance import Instance

PUBLISHED = {
    (): (17.83, 26.04, 42.16, 105.04),
    ("facets",): (17.17, 25.74, 41.19, 102.98),
    ("y+z",): (16.20, 24.67, 39.83, 97.86),
    ("y+z", "facets"): (15.67, 24.44, 39.57, 97.50),
}


def lucena(name):
    return mx.read_graph(INSTANCES / "lucena" / f"{name}.dat")


@needs_instances
@pytest.mark.parametrize("cuts", PUBLISHED)
def test_directed_bounds_match_the_table(cuts):
    graphs = map(lucena, ("v30_d10", "v30_d20", "v50_d10", "v120_d5"))
    assert [mx.lp_bound(graph, "directed", cuts).value for graph in graphs] == pytest.approx(
        PUBLISHED[cuts], abs=0.01
    )


@needs_instances
def test_steiner_bounds_match_the_table():
    graphs = map(lucena, ("v30_d10", "v30_d20", "v30_d30", "v50_d5"))
    assert [mx.lp_bound(graph, "steiner").value for graph in graphs] == pytest.approx(
        [15.5, 23.51, 26.13, 19], abs=0.01
    )


@given(connected_graphs(most=16))
def test_p1_is_the_lp_of_fujie_and_of_plain_directed(graph):
    instance = Instance.from_edges(np.array(graph.edges), np.ones(len(graph), dtype=np.int64))
    for name in ("fujie", "directed"):
        assert mx.lp_bound(graph, name, cuts=()).value == pytest.approx(
            spanning_tree_bound(instance.native), abs=1e-3
        )


@given(connected_graphs(most=9, most_extra=8))
def test_separator_bound_is_the_lp_over_all_vertex_cuts(graph):
    model = highspy.Highs()
    model.silent()
    relay = {v: model.addVariable(0, 1, obj=1) for v in graph}
    model.addConstr(model.qsum(relay.values()) >= 1)
    for size in range(1, len(graph) - 1):
        for cut in combinations(graph, size):
            if not nx.is_connected(graph.subgraph(set(graph) - set(cut))):
                model.addConstr(model.qsum(relay[v] for v in cut) >= 1)
    model.run()
    assert mx.lp_bound(graph, "separator").value == pytest.approx(
        len(graph) - model.getObjectiveValue(), abs=1e-3
    )


@pytest.mark.parametrize("preprocess", [False, True])
@pytest.mark.parametrize("name", FORMULATIONS)
@given(connected_graphs())
def test_no_bound_cuts_off_the_optimum(name, preprocess, graph):
    bound = mx.lp_bound(graph, name, preprocess=preprocess)
    assert bound.complete and bound.value >= most_leaves(graph) - 1e-6


def test_solution_time_limit_and_command(cli):
    graph = nx.grid_2d_graph(4, 5)
    bound = mx.lp_bound(graph, root=(0, 0))
    assert sum(bound.solution["leaf"].values()) == pytest.approx(bound.value)
    assert all(head != (0, 0) for _, head in bound.solution["arc"])
    stopped = mx.lp_bound(graph, time_limit=0)
    assert not stopped.complete and stopped.value >= bound.value
    done = cli(
        "bound", ROOT / "examples/valley.txt", "--formulation", "fujie", "--cuts", "none", "--json"
    )
    assert json.loads(done.stdout)["value"] >= 13
