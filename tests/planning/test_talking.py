"""Who talks to whom under a reach or a radius, and what is said when some cannot."""

import math
import random
import re
from functools import partial
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import random_connected

import mlst_exact as mx
from mlst_exact.problem import talking
from mlst_exact.problem.talking import within_reach

pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")


def pairs_of(plan):
    network = plan._request.talking
    return set(map(frozenset, network.label_pairs(network.simple_edges)))


def line(*lengths, name="length"):
    return [(i, i + 1, {name: length}) for i, length in enumerate(lengths)]


def sites(points, axes=("x", "y")):
    graph = nx.Graph()
    graph.add_nodes_from((i, dict(zip(axes, at, strict=True))) for i, at in enumerate(points))
    return graph


def on_the_globe(first, second):
    (a, b), (c, d) = map(math.radians, first), map(math.radians, second)
    cosine = math.sin(b) * math.sin(d) + math.cos(b) * math.cos(d) * math.cos(a - c)
    return 6371.0088 * math.acos(cosine)


@pytest.mark.parametrize("seed", range(4))
def test_reach_is_that_of_shortest_paths(seed):
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.gnm_random_graph(300, 420, seed=seed))
    graph.add_edges_from([*rng.sample(list(graph.edges()), 40), (3, 3)])
    nx.set_edge_attributes(graph, {edge: rng.randint(0, 9) for edge in graph.edges}, "km")
    near = nx.all_pairs_dijkstra_path_length(graph, cutoff=3 * seed, weight="km")
    expected = {frozenset((u, v)) for u, row in near for v in row if u != v}
    assert pairs_of(mx.plan(graph, reach=3 * seed, time_limit=0)) == expected


@pytest.mark.parametrize(
    ("axes", "distance", "radius"), [("xy", math.dist, 25), (("lon", "lat"), on_the_globe, 1500)]
)
def test_radius_and_the_least_one_that_joins_all(axes, distance, radius):
    rng = random.Random(radius)
    points = [(rng.uniform(-180, 180), rng.uniform(-90, 90)) for _ in range(90)]
    whole = nx.Graph(
        (u, v, {"weight": distance(points[u], points[v])}) for u, v in combinations(range(90), 2)
    )
    plan = mx.plan(sites(points, axes), radius=radius)
    assert pairs_of(plan) == {
        frozenset(e[:2]) for e in whole.edges(data="weight") if e[2] <= radius
    }
    least = float(re.search(r"least radius that joins all is (\S+)", plan.reason)[1])
    longest = max(weight for *_, weight in nx.minimum_spanning_tree(whole).edges(data="weight"))
    assert least == pytest.approx(longest, rel=1e-6)
    assert mx.plan(sites(points, axes), radius=least, time_limit=0).relays


def test_a_distance_equal_to_the_limit_is_within_it():
    assert mx.plan(line(0.1, 0.2), reach=0.3).cost == 0
    assert mx.plan(line(0.1, 0.2), reach=0.29999999).relays == {1}
    assert mx.plan(line(10**9, 1), reach=10**9).relays == {1}
    assert mx.plan(sites([(1e6 + 0.1, 0), (1e6 + 0.4, 0.4)]), radius=0.5).cost == 0
    assert mx.plan(sites([(0, 0), (3, 4)]), radius=4.9999999).status == "infeasible"


def test_positions_and_lengths_come_from_where_they_are():
    points = [(0, 0), (3, 4), (6, 8)]
    by_pos = nx.path_graph(3)
    nx.set_node_attributes(by_pos, dict(enumerate(points)), "pos")
    with pytest.warns(mx.InputWarning, match="between coordinates"):
        assert mx.plan(by_pos, reach=5).relays == {1}
    with pytest.warns(mx.InputWarning, match="weight was taken as their length"):
        assert mx.plan([(0, 1, 4), (1, 2, 4)], reach=7).relays == {1}
    table = pd.DataFrame({"name": list("abc"), "x": [0, 3, 6], "y": [0, 4, 8]})
    assert mx.plan(table, radius=5).relays == {"b"} and mx.plan(by_pos, radius=10).cost == 0


@pytest.mark.parametrize(
    ("graph", "arguments", "cause"),
    [
        (line(1, -2), {"reach": 5}, "link 1 - 2 is negative"),
        (line(1, None), {"reach": 5}, "link 1 - 2 has no length"),
        (line(1, math.nan), {"reach": 5}, "must be finite"),
        (line(1, "far"), {"reach": 5}, "not a number"),
        (line(1, 2), {"reach": 5, "length": "km"}, "they have: length"),
        ([(0, 1, {"km": 1, "miles": 2})], {"reach": 5}, "km or miles"),
        ([(0, 1)], {"reach": 5}, "needs the links' lengths"),
        ([(0, 1)], {"radius": 5}, "no positions"),
        (line(1), {"reach": -1}, "reach must be"),
        (line(1), {"reach": 1, "radius": 1}, "not both"),
        (line(1), {"length": "length"}, "only serves a reach"),
        (line(1), {"connectivity": 0}, "connectivity must be"),
        (line(1), {"max_hops": 1.5}, "max_hops must be an integer"),
        (line(1), {"force_relays": [7]}, "7, which is not a site"),
        (line(1), {"force_relays": [1], "force_leaves": [1]}, "both"),
        (line(1), {"cost": {0: 1}}, "site 1 has no cost"),
        (line(1), {"cost": {0: 1, 1: -1}}, "negative"),
        (sites([(0, 0), (0, 91)], ("lon", "lat")), {"radius": 5}, "latitude of site 1 is 91"),
        (sites([(0, 0), (0, None)]), {"radius": 5}, "site 1 has no y"),
        (sites([(0, 0), (0, 1)]), {}, "give a radius"),
        (nx.Graph(), {}, "no sites"),
    ],
)
def test_bad_requests_name_the_cause(graph, arguments, cause):
    with pytest.raises(mx.InputError, match=cause):
        mx.plan(graph, **arguments)


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(talking, "MOST_PAIRS", 5)
    for graph, limit in ((line(1, 1, 1), "reach"), (sites([(i, 0) for i in range(4)]), "radius")):
        with pytest.raises(mx.InputError, match="too many"):
            mx.plan(graph, **{limit: 9})


BOW_TIE = nx.Graph(["ab", "bc", "ca", "cd", "de", "ec", "ef", "fd", "ag", "gb"])


@pytest.mark.parametrize(
    ("graph", "arguments", "reason"),
    [
        (line(5, 5, 8.25), {"reach": 6}, "3 is cut off .* least reach that joins all is 8.25$"),
        ([*line(5), (7, 8, {"length": 1})], {"reach": 6}, "no reach joins all"),
        (line(1, 1, 1), {"force_leaves": [1]}, "cannot relay cut off|0 can talk to no site"),
        (BOW_TIE, {"connectivity": 2}, "the loss of 'c' would cut off"),
        (line(1, 1), {"coverage": 2, "force_leaves": [0]}, "0 can talk to fewer than 2"),
        (line(1, 1, 1), {"connectivity": 2}, "must talk to 2 others"),
        (line(1, 1, 1), {"max_hops": 2}, "from 0 to 3 has 3 hops"),
    ],
)
def test_an_impossible_plan_says_why(graph, arguments, reason):
    plan = mx.plan(graph, **arguments)
    assert (plan.status, plan.relays, plan.cost, plan.gap) == ("infeasible", set(), None, None)
    assert re.search(reason, plan.reason), plan.reason


@pytest.mark.parametrize(("length", "links", "reach"), [(8.58, 3898, 33444.84), (1 / 3, 1500, 500)])
def test_a_tie_on_a_long_path(length, links, reach):
    ends = np.column_stack([np.arange(links), np.arange(links) + 1])
    for limit, pairs in ((reach, 0), (reach * (1 - 1e-10), 1)):
        talking = within_reach(links + 1, ends, np.full(links, length), limit)
        assert links * (links + 1) // 2 - len(talking) == pairs


def test_too_many_pairs_are_refused_from_a_sample(monkeypatch):
    monkeypatch.setattr("scipy.sparse.csgraph.reverse_cuthill_mckee", None)  # which lists them
    line = [(site, site + 1, {"length": 1}) for site in range(20_000)]
    with pytest.raises(mx.InputError, match="too many"):
        mx.plan(line, reach=4000)


@pytest.mark.parametrize("limit", ["reach", "radius"])
def test_the_least_limit_allows_for_sites_that_cannot_relay(limit):
    for seed in range(25):
        rng, graph = random.Random(seed), random_connected(10, 4, seed)
        nx.set_node_attributes(graph, {v: (rng.random(), rng.random()) for v in graph}, "pos")
        nx.set_edge_attributes(graph, {ends: rng.uniform(1, 9) for ends in graph.edges}, "length")
        barred = rng.sample(list(graph), rng.randint(1, 9))
        ask = partial(mx.plan, graph, force_leaves=barred)
        least = float(ask(**{limit: 0.001}).reason.split("joins all is ")[1])
        assert ask(**{limit: least}).status == "optimal"
        assert ask(**{limit: least * 0.9999}).reason.endswith(f"joins all is {least:.12g}")


def test_a_site_that_cannot_relay_needs_no_cost(quick_cli, write):
    write("a b\nb c\nc d\n"), write("site,cost\na,\nb,2\nc,3\nd,n/a\n", "costs.csv")
    asked = "--cost", "costs.csv", "-o", "plan.json", "-o", "sites.csv"
    assert "no cost" in quick_cli("plan", "graph.txt", *asked).stderr
    assert "cost     5 " in quick_cli("plan", "graph.txt", *asked, "--force-leaves", "a,d").stdout
    assert "a,site,,1,b" in Path("sites.csv").read_text()
    assert quick_cli("verify", "graph.txt", "plan.json", "--weights", "costs.csv").exit_code == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_short_cuts_on_dense_networks_lose_no_pair(seed):
    rng, graph = np.random.default_rng(seed), nx.gnp_random_graph(150, 0.15, seed=seed)
    graph.remove_edges_from(list(graph.edges(range(seed % 3))))
    links = np.array(graph.edges, dtype=np.int32)
    tenths = rng.integers(seed % 2, 30, len(links))
    graph.add_weighted_edges_from(zip(*links.T.tolist(), tenths.tolist(), strict=True))
    away = nx.floyd_warshall_numpy(graph) + np.diag([np.inf] * 150)
    for reach in (0, 6, 11, 16, 24, 1000):
        between = rng.random(150) < rng.random(), rng.random(150) < 0.9
        for sets, wanted in (
            (None, np.triu(away <= reach)),
            (between, (away <= reach) & np.outer(*between)),
        ):
            pairs = within_reach(150, links, tenths / 10, reach / 10, sets)
            assert sorted(pairs.tolist()) == np.argwhere(wanted).tolist()
