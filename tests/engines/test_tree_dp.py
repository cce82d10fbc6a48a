import networkx as nx
import pytest
from oracles import shuffled

import mlst_exact as mx


@pytest.mark.parametrize(("side", "relays"), [(5, 11), (8, 26), (9, 30), (10, 39)])
def test_known_grid_optima(side, relays):
    result = mx.solve(shuffled(nx.grid_2d_graph(side, side)), method="tree-dp")
    assert (result.status, len(result.backbone)) == ("optimal", relays)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_the_cover_search_beyond_brute_force(seed):
    family = [{"family": "unit-disk", "degree": 7}, {"family": "regular", "degree": 3}][seed % 2]
    graph = mx.generate(n=50, seed=seed, **family)
    weights = {v: 1 + v * seed % 5 for v in graph}
    ours, other = (
        mx.solve(graph, weight=weights, method=name) for name in ("tree-dp", "cover-search")
    )
    assert (ours.status, other.status, ours.value) == ("optimal", "optimal", other.value)


def test_memory_limit_stops_it_and_auto_goes_on():
    graph = mx.generate("regular", n=50, degree=6)
    stopped = mx.solve(graph, method="tree-dp", options={"memory_mb": 1})
    assert stopped.status == "feasible" and "memory limit" in stopped.reason
    assert mx.solve(graph, options={"memory_mb": 1}).status == "optimal"
