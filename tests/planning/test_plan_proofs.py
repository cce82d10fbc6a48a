import json
import random

import networkx as nx
import pytest
from oracles import ROOT, random_connected

import mlst_exact as mx

CHEAPEST = "no plan is cheaper"


@pytest.mark.parametrize("way", ["links", "reach", "plane", "earth"])
def test_plans_are_proved(tmp_path, way):
    path, statuses = tmp_path / "proof", set()
    for seed in range(40):
        rng = random.Random(seed)
        graph = random_connected(size := rng.choice([1, 2, 3, 9, 25]), seed % 9, seed)
        for u, v in graph.edges:
            graph.edges[u, v]["length"] = rng.choice([0, 0.1, 0.2, 0.3, 0.7])
        for site in graph:
            x, y = rng.randrange(5), rng.randrange(5)
            place = (
                {"lon": 178 + x, "lat": 86 + y} if way == "earth" else {"x": x / 10, "y": y / 10}
            )
            graph.nodes[site].update(place, rent=rng.choice([0, 10, 20.0, 30]))
        limit = rng.choice([0.2, 0.3, 0.5, 9])
        wishes = {
            "reach": {"reach": limit, "length": "length"},
            "plane": {"radius": limit},
            "earth": {"radius": 600 * limit},
        }.get(way, {}) | {
            "cost": rng.choice([None, "rent"]),
            "force_relays": [0][: seed % 2],
            "force_leaves": [size - 1] * (size > 1 and seed % 3 == 0),
        }
        if (plain := mx.plan(graph, **wishes)).cost is None:
            with pytest.warns(UserWarning, match="no proof was written"):
                assert "infeasible" in mx.verify(graph, mx.plan(graph, **wishes, proof=path), path)
            continue
        plan = mx.plan(graph, **wishes, proof=path)
        assert plan.cost == plain.cost and CHEAPEST in mx.verify(graph, plan, path)
        statuses.add(bool(plan.relays))
    assert statuses == {True, False}


def test_a_stopped_plan_proves_its_bound(tmp_path):
    graph, path = nx.random_geometric_graph(600, 0.1, seed=1), tmp_path / "proof"
    plan = mx.plan(graph, radius=0.1, force_relays=[3], time_limit=0.4, proof=path)
    assert f"no plan costs less than {plan.bound}." in mx.verify(graph, plan, path)


@pytest.mark.parametrize(
    ("wish", "reason"),
    [
        ({"connectivity": 2, "coverage": 2}, "do not cover connectivity or coverage"),
        ({"max_hops": 4}, "do not cover a hop limit"),
        ({"cost": dict.fromkeys(range(8), 0.5)}, "whole costs"),
    ],
)
def test_what_proofs_do_not_cover_is_refused(tmp_path, wish, reason):
    with pytest.raises(mx.InputError, match=reason):
        mx.plan(nx.cycle_graph(8), proof=tmp_path / "proof", **wish)
    assert not list(tmp_path.iterdir())


def test_command_line(cli, tmp_path):
    fibre = ROOT / "examples/fibre.csv"
    assert not cli("plan", fibre, "--reach", 400, "-o", "plan.json", "--proof", "p.gz").returncode
    assert CHEAPEST in cli("verify", fibre, "plan.json", "--proof", "p.gz").stdout
    assert not cli("plan", fibre, "--reach", 600, "-o", "far.json").returncode
    assert json.loads((tmp_path / "far.json").read_text())["status"] == "optimal"
    assert "another graph" in cli("verify", fibre, "far.json", "--proof", "p.gz").stderr
