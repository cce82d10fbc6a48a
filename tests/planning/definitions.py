"""What a plan is: in networkx, by brute force, and by a model that shares nothing with ours."""

import math
from fractions import Fraction
from itertools import combinations, islice, permutations

import networkx as nx
from scipy.optimize import milp


def is_plan(graph, relays, connectivity=1, coverage=1, max_hops=None):
    all_talk = all(len(graph[v]) == len(graph) - 1 for v in graph)
    if all_talk and connectivity == coverage == 1:
        return True
    if any(len(relays & set(graph[v])) < coverage for v in graph if v not in relays):
        return False
    if 1 < connectivity >= len(relays):
        return False
    for lost in (gone for k in range(connectivity) for gone in combinations(relays, k)):
        if not nx.is_connected(graph.subgraph(relays - set(lost))):
            return False
    for site in graph if max_hops else ():
        reached = {site, *graph[site]}
        for _ in range(min(max_hops, len(graph)) - 1):
            reached |= {other for relay in reached & relays for other in graph[relay]}
        if len(reached) < len(graph):
            return False
    return True


def least_cost(graph, cost=None, force_relays=(), force_leaves=(), **wishes):
    """None if there is no plan."""
    cost = {v: Fraction(cost[v]) if cost else 1 for v in graph}
    free = [v for v in graph if v not in force_relays and v not in force_leaves]
    sets = ({*force_relays, *more} for k in range(len(free) + 1) for more in combinations(free, k))
    for total, relays in sorted(((sum(map(cost.get, s)), s) for s in sets), key=lambda x: x[0]):
        if is_plan(graph, relays, **wishes):
            return total
    return None


def _has_route(graph, relays, ends, max_hops):
    reach = nx.single_source_shortest_path_length(
        graph.subgraph({*relays, *ends}), ends[0], max_hops
    )
    return ends[1] in reach


def _missed_rows(graph, relays, connectivity, max_hops):
    """Each as its coefficients and its least value."""
    backbone = graph.subgraph(relays)
    lost = set() if not nx.is_connected(backbone) else None
    if lost is None and connectivity > 1 and nx.node_connectivity(backbone) < connectivity:
        lost = nx.minimum_node_cut(backbone)
    sides = [] if lost is None else list(nx.connected_components(graph.subgraph(relays - lost)))
    for near, far in permutations(sides, 2):
        beyond = graph.subgraph(set(graph) - near - nx.node_boundary(graph, near))
        wall = nx.node_boundary(graph, nx.node_connected_component(beyond, min(far)))
        ends = dict.fromkeys([min(near), min(far)], -connectivity)
        yield dict.fromkeys(wall, 1) | ends, -connectivity
    pairs = combinations(graph, 2) if max_hops and not sides else ()
    for ends in islice((p for p in pairs if not _has_route(graph, relays, p, max_hops)), 8):
        idle = {*relays, *ends}
        for site in set(graph) - idle:
            if not _has_route(graph, idle | {site}, ends, max_hops):
                idle.add(site)
        yield dict.fromkeys(set(graph) - idle, 1), 1


def least_cost_by_mip(graph, cost, force_relays, force_leaves, connectivity, coverage, max_hops):
    """For sites 0, 1, ... that do not all talk: SciPy's MIP, with the rows that networkx finds missed."""
    rows = [(dict.fromkeys(graph[v], 1) | {v: coverage}, coverage) for v in graph]
    rows.append((dict.fromkeys(graph, 1), connectivity + (connectivity > 1)))
    sites = range(len(graph))
    prices = [cost[v] if cost else 1 for v in sites]
    bounds = [v in force_relays for v in sites], [v not in force_leaves for v in sites]
    while True:
        matrix = [[own.get(v, 0) for v in sites] for own, _ in rows]
        found = milp(
            prices,
            integrality=1,
            bounds=bounds,
            constraints=(matrix, [least for _, least in rows], math.inf),
            options={"mip_rel_gap": 0},
        )
        if found.x is None:
            return None
        relays = {v for v in sites if found.x[v] > 0.5}
        if not (missed := list(_missed_rows(graph, relays, connectivity, max_hops))):
            assert is_plan(graph, relays, connectivity, coverage, max_hops)
            return sum(prices[v] for v in relays)
        rows += missed
