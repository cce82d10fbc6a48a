"""The checker of plans accepts exactly what the definitions do, and refuses each false field."""

import json
import random
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from certify.forging import accepts, header_of, store
from planning.definitions import is_plan, least_cost

import mlst_exact as mx
from mlst_exact.certify import hops as routes
from mlst_exact.certify import plan as checks
from mlst_exact.certify.proof_format import Kind
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Statement
from mlst_exact.problem.terms import Terms


@pytest.fixture(scope="module")
def ring():
    graph = nx.cycle_graph(6)
    nx.set_edge_attributes(graph, 10, "length")
    nx.set_node_attributes(graph, {v: v + 1 for v in graph}, "rent")
    return graph, mx.plan(graph, "rent", reach=10, force_relays=[1], force_leaves=[5])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"relays": [0, 1, 2, 3, 5]}, "5 cannot relay"),
        ({"relays": [0, 2, 3, 4]}, "1 must relay"),
        ({"relays": [0, 1, 2]}, "4 talks to 0 relays"),
        ({"relays": [1, 4]}, "not connected"),
        ({"relays": [0, 1, 2, 3, 3]}, "twice"),
        ({"relays": [0, 1, 2, 3, "3"], "costs": None, "cost_attribute": None}, "two ways"),
        ({"relays": [0, 1, 2, 3, 9], "costs": None, "cost_attribute": None}, "not a site"),
        ({"cost": 9, "bound": 9}, "claims the cost"),
        ({"cost": 11, "bound": 11}, "claims the cost"),
        ({"bound": 11, "gap": 1 / 11, "status": "feasible"}, "beats the bound"),
        ({"bound": None, "gap": None}, "beats the bound"),
        ({"bound": 9, "gap": 0.1}, "status is optimal"),
        ({"gap": 0.5}, "gap"),
        ({"reach": 20}, "another network"),
        ({"length": "span"}, "no link has the length"),
        ({"max_weight": 3}, "'max_weight', which this release does not know"),
        ({"connectivity": 2}, "not connected without"),
        ({"max_hops": 3}, "over 3 hops"),
        ({"costs": [[v, 1] for v in range(6)]}, "other costs"),
        ({"status": "infeasible", "cost": None, "bound": None, "gap": None}, "there are relays"),
        ({"status": "infeasible", "relays": []}, "or figures"),
        (
            {
                "status": "infeasible",
                "relays": [],
                "cost": None,
                "bound": None,
                "gap": None,
                "worth": None,
            },
            "exists",
        ),
    ],
)
def test_each_false_field_of_a_stored_plan_is_refused(tmp_path, ring, changes, cause):
    (graph, plan), path = ring, tmp_path / "plan.json"
    mx.write_result(plan, path)
    assert plan.relays == {0, 1, 2, 3} and mx.verify(graph, mx.read_result(path))
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    with pytest.raises(mx.VerificationError, match=cause):
        mx.verify(graph, mx.read_result(path))


def test_a_plan_is_refused_for_each_other_network(ring):
    graph, plan = ring
    for ends in nx.non_edges(graph):
        other = graph.copy()
        other.add_edge(*ends, length=10)
        for network, stranger in ((other, plan), (graph, mx.plan(other, reach=10))):
            with pytest.raises(mx.VerificationError, match="another network"):
                mx.verify(network, stranger)


def test_a_plan_is_checked_as_it_stands(ring):
    graph, plan = ring
    assert mx.verify(graph, replace(plan, status="feasible", bound=3), weight="rent")
    with pytest.raises(mx.VerificationError, match="other costs"):
        mx.verify(graph, plan, weight=dict.fromkeys(graph, 1))
    said = "costs from the graph's 'rent'; 1 forced to relay: 1; 1 barred from relaying"
    assert said in mx.verify(graph, plan)
    with pytest.raises(mx.InputError, match="no objective"):
        mx.verify(graph, plan, objective="max-leaves")


def stored_proof(path, plan, least_cost, costs=None):
    talking = plan._request.talking
    block = [(Kind.BLOCK, [least_cost, *range(talking.size)]), (Kind.COVER, []), (Kind.FEW, [])]
    return store(path, header_of(Statement(talking, weights=costs)), [*block, (Kind.END, [])])


def test_a_plan_may_claim_what_its_proof_shows_and_no_more(tmp_path):
    graph, path = nx.cycle_graph(6), tmp_path / "proof"
    plan = mx.plan(graph, force_relays=[0])
    costs = [0, 1, 1, 1, 1, 1]
    assert "no plan is cheaper" in mx.verify(graph, plan, stored_proof(path, plan, 3, costs))
    assert mx.verify(graph, plan, path, optimal=True)
    stored_proof(path, plan, 2, costs)
    with pytest.raises(mx.VerificationError, match="optimality was not proved"):
        mx.verify(graph, replace(plan, status="feasible", bound=3), path, optimal=True)
    said = mx.verify(graph, replace(plan, status="feasible", bound=3), path)
    assert "no plan costs less than 3. The checked gap is 25.00%" in said
    for status in ("optimal", "feasible"):
        with pytest.raises(mx.VerificationError, match="the bound 4; the proof has 3"):
            mx.verify(graph, replace(plan, status=status), path)


def test_a_cost_that_was_rounded_down_proves_nothing(tmp_path):
    graph = nx.cycle_graph(6)
    plan = mx.plan(graph, cost={v: 1.0 if v else 2.0**59 for v in graph}, force_relays=[0])
    with pytest.raises(mx.VerificationError, match="the proof has"):
        mx.verify(graph, plan, stored_proof(tmp_path / "proof", plan, 2, [0, 1, 1, 1, 1, 1]))


def test_the_checker_measures_a_radius(tmp_path):
    graph = nx.empty_graph(4)
    nx.set_node_attributes(graph, {v: (v, 0) for v in graph}, "pos")
    plan = mx.plan(graph, radius=1)
    assert "no plan is cheaper" in mx.verify(graph, plan, stored_proof(tmp_path / "p", plan, 2))


def test_a_backbone_bounds_no_plan_where_all_sites_talk(tmp_path):
    graph = nx.complete_graph(4)
    wasteful = replace(mx.plan(graph), relays={0}, cost=1, bound=1)
    with pytest.raises(mx.VerificationError, match="the proof has 0"):
        mx.verify(graph, wasteful, stored_proof(tmp_path / "proof", wasteful, 1))


def test_a_proof_covers_no_further_wish(tmp_path):
    graph = nx.cycle_graph(6)
    plan = mx.plan(graph, cost=dict.fromkeys(graph, 1.5))
    with pytest.raises(mx.VerificationError, match="whole costs"):
        mx.verify(graph, plan, stored_proof(tmp_path / "proof", plan, 4))


def test_the_checker_finds_who_talks_by_itself(ring, tmp_path, monkeypatch):
    graph, _ = ring
    monkeypatch.setattr("mlst_exact.problem.request.within_reach", lambda *given: given[1])
    plan = mx.plan(graph, reach=20)
    with pytest.raises(mx.VerificationError, match="other pairs"):
        mx.verify(graph, plan, stored_proof(tmp_path / "proof", plan, 4))


def test_sets_and_infeasibility_against_the_definitions():
    rng = random.Random(0)
    for _, *wishes in product(range(5), [1, 2, 3], [1, 2], [None, 2, 3]):
        graph = nx.gnp_random_graph(rng.randint(2, 8), rng.choice([0.4, 0.6, 0.8]), seed=rng)
        named = dict(zip(("connectivity", "coverage", "max_hops"), wishes, strict=True))
        leaves = rng.sample(list(graph), rng.randint(0, 1))
        request = Request.of(as_network(graph), Terms(**named), force_leaves=leaves)
        best = least_cost(graph, force_leaves=leaves, **named)
        assert accepts(checks.check_no_plan, request) == (best is None)
        for _ in range(4):
            relays = {v for v in graph if rng.random() < 0.75} - set(leaves)
            is_accepted = accepts(checks.check_plan, request, request.mask(relays))
            assert is_accepted == is_plan(graph, relays, **named), (graph.edges, relays, named)


def test_connectivity_and_hops_on_larger_graphs(monkeypatch):
    monkeypatch.setattr(routes, "WORDS_AT_ONCE", 1)
    for seed in range(6):
        graph = nx.connected_watts_strogatz_graph(70, 4 + 2 * (seed % 2), 0.3, seed=seed)
        paths, hops = nx.node_connectivity(graph), nx.diameter(graph)
        for wishes, holds in (
            (Terms(connectivity=paths, max_hops=hops), True),
            (Terms(connectivity=paths + 1), False),
            (Terms(max_hops=hops - 1), False),
        ):
            request = Request.of(as_network(graph), wishes)
            assert accepts(checks.check_plan, request, request.mask(range(70))) == holds


def widest_route(graph, relays):
    passable = nx.DiGraph((u, v) for u in relays for v in graph[u])
    passable.add_nodes_from(graph)
    return max(
        1 + max(nx.multi_source_dijkstra_path_length(passable, {site, *graph[site]}).values())
        for site in graph
    )


@pytest.mark.parametrize("few_hops", [0, 99])
def test_pivots_settle_no_pair_wrongly(monkeypatch, few_hops):
    for name, value in {"MOST_WITHOUT_PIVOTS": 0, "PIVOTS": 4, "TILE": 5, "LAYERS": 3}.items():
        monkeypatch.setattr(routes, name, value)
    monkeypatch.setattr(routes, "FEW_HOPS", few_hops)
    for seed in range(25):
        graph = nx.connected_watts_strogatz_graph(40, 4, seed / 60, seed=seed)
        relays = mx.plan(graph, time_limit=0).relays | set(range(seed))
        mask, limit = np.isin(range(40), list(relays)), widest_route(graph, relays)
        assert routes.far_pair(np.array(graph.edges), mask, limit) is None
        ends = routes.far_pair(np.array(graph.edges), mask, limit - 1)
        assert nx.shortest_path_length(graph.subgraph({*relays, *ends}), *ends) == limit


@pytest.mark.parametrize(
    ("graph", "diameter"),
    [
        (nx.cycle_graph(2501), 1250),
        (nx.grid_2d_graph(50, 60), 108),
        (nx.grid_2d_graph(50, 50, periodic=True), 50),
        (nx.hypercube_graph(11), 11),
    ],
    ids=str,
)
def test_the_solver_and_the_checker_both_know_a_large_graphs_diameter(graph, diameter):
    assert mx.verify(graph, mx.plan(graph, max_hops=diameter, time_limit=0))
    plan = mx.plan(graph, max_hops=diameter - 1, time_limit=0)
    assert plan.status == "infeasible" and mx.verify(graph, plan)


def test_a_small_cut_is_one_and_is_never_missed():
    for seed in range(150):
        rng = random.Random(seed)
        graph = nx.random_geometric_graph(rng.randint(8, 30), rng.uniform(0.35, 0.6), seed=seed)
        least, everyone = nx.node_connectivity(graph), np.ones(len(graph), dtype=bool)
        for paths in {max(least, 1), least + 1} - {len(graph)}:
            cut = checks.small_cut(
                Request.of(as_network(graph), Terms(connectivity=paths)), everyone
            )
            assert (cut is None) == (paths <= least)
            assert cut is None or not nx.is_connected(graph.subgraph(set(graph) - cut))
            assert len(cut or ()) < paths
