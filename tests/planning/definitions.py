"""What a plan is, in networkx and by brute force."""

from fractions import Fraction
from itertools import combinations

import networkx as nx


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
