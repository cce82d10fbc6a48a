"""The models a capable user would write, to set beside ours.

Each takes a connected graph on 0..n-1 with n >= 3 and returns (proved, leaves, bound).
They share no code with the package.
"""

import math

import networkx as nx
from networkx.algorithms.approximation import local_node_connectivity

Answer = tuple[bool, int | None, int | None]


def _from_backbone_size(size: int, proved: bool, best: float, bound: float) -> Answer:
    leaves = size - round(best) if best <= size else None
    return proved, leaves, size - math.ceil(max(bound, 1) - 1e-6)


def _cover_rows(graph: nx.Graph) -> list[list[int]]:
    """Open neighbourhoods, which are vertex cuts unless a vertex sees the whole graph."""
    return [list(graph[v]) if len(graph[v]) < len(graph) - 1 else list(graph) for v in graph]


def _solve_lazily(model, relay: dict, violated, time_limit: float) -> bool:
    """`violated` gives the rows that a set of relays breaks. SCIP uses one thread."""
    from pyscipopt import SCIP_RESULT, Conshdlr

    def rows_for(solution):
        return violated({v for v in relay if model.getSolVal(solution, relay[v]) > 0.5})

    def enforce():
        rows = list(rows_for(None))
        for row in rows:
            model.addCons(row)
        return {"result": SCIP_RESULT.CONSADDED if rows else SCIP_RESULT.FEASIBLE}

    class Lazy(Conshdlr):
        def conscheck(self, constraints, solution, *flags):
            holds = next(rows_for(solution), None) is None
            return {"result": SCIP_RESULT.FEASIBLE if holds else SCIP_RESULT.INFEASIBLE}

        def consenfolp(self, *arguments):
            return enforce()

        def consenfops(self, *arguments):
            return enforce()

        def conslock(self, constraint, locktype, positive, negative):
            locks = positive + negative
            for variable in relay.values():
                model.addVarLocksType(variable, locktype, locks, locks)

    handler = Lazy()
    model.includeConshdlr(handler, "lazy", "", enfopriority=-10, chckpriority=-10)
    model.addPyCons(model.createCons(handler, "lazy"))
    model.setParams({"misc/usesymmetry": 0, "limits/time": time_limit})
    model.optimize()
    return model.getStatus() in ("optimal", "infeasible")


def _minimal_cuts(graph: nx.Graph, parts: list[set]):
    """Between each part and each side that lies beyond its neighbours."""
    for part in parts if len(parts) > 1 else ():
        beyond = set(graph) - part - nx.node_boundary(graph, part)
        for side in nx.connected_components(graph.subgraph(beyond)):
            yield part, nx.node_boundary(graph, side), side


def scip_separator(graph: nx.Graph, time_limit: float, threads: int) -> Answer:
    """One binary a vertex, with minimal vertex cuts added lazily."""
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    relay = {v: model.addVar(vtype="B", obj=1) for v in graph}
    for row in _cover_rows(graph):
        model.addCons(quicksum(relay[u] for u in row) >= 1)

    def violated(chosen):
        for _, cut, _ in _minimal_cuts(
            graph, list(nx.connected_components(graph.subgraph(chosen)))
        ):
            yield quicksum(relay[v] for v in cut) >= 1

    proved = _solve_lazily(model, relay, violated, time_limit)
    return _from_backbone_size(len(graph), proved, model.getPrimalbound(), model.getDualbound())


def _route_cuts(graph: nx.Graph, chosen: set, max_hops: int):
    """For each site that lacks a short route to another, a minimal set that all such routes meet."""
    near = [sum(1 << u for u in graph[v]) for v in range(len(graph))]

    def reached(site, passable):
        seen = fresh = near[site] | 1 << site
        for _ in range(max_hops - 1):
            relays, before = fresh & passable, seen
            while relays:
                seen |= near[relays.bit_length() - 1]
                relays ^= 1 << relays.bit_length() - 1
            fresh = seen & ~before
        return seen

    relays = sum(1 << v for v in chosen)
    for site in graph:
        if missed := ~reached(site, relays) & (1 << len(graph)) - 1:
            other, passable, cut = missed.bit_length() - 1, relays, []
            for v in set(graph) - chosen - {site, other}:
                if reached(site, passable | 1 << v) >> other & 1:
                    cut.append(v)
                else:
                    passable |= 1 << v
            yield cut


def _small_cut(graph: nx.Graph, paths: int) -> set:
    """Fewer than `paths` vertices that split the graph, or none. Flows are slow, so they come last."""
    for source in list(graph)[:paths]:
        linked = {source, *graph[source]}
        for target in nx.bfs_tree(graph, source):
            is_linked = target in linked or len(linked.intersection(graph[target])) >= paths
            if not is_linked and local_node_connectivity(graph, source, target, paths) < paths:
                cut = nx.minimum_node_cut(graph, source, target)
                if len(cut) < paths:
                    return cut
            linked.add(target)
    return set()


def scip_plan(
    graph: nx.Graph, time_limit: float, connectivity=1, coverage=1, max_hops=None
) -> Answer:
    """Whether it is proved, the relays and their bound. The graph must need two relays or more."""
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    relay = {v: model.addVar(vtype="B", obj=1) for v in graph}
    for v in graph:
        heard = quicksum(relay[u] for u in graph[v])
        model.addCons(heard >= connectivity * relay[v] + coverage * (1 - relay[v]))

    def violated(chosen):
        if max_hops:
            for cut in _route_cuts(graph, chosen, max_hops):
                yield quicksum(relay[v] for v in cut) >= 1
        rest = nx.Graph(graph.subgraph(chosen))
        if connectivity == 2 and chosen and nx.is_connected(rest):
            rest.remove_nodes_from(list(nx.articulation_points(rest))[:1])
        elif connectivity > 2 and chosen and nx.is_connected(rest):
            rest.remove_nodes_from(_small_cut(rest, connectivity))
        for part, cut, side in _minimal_cuts(graph, list(nx.connected_components(rest))):
            total = quicksum(relay[v] for v in cut)
            if len(cut & chosen) < min(connectivity, coverage):
                yield total >= min(connectivity, coverage)
            elif side & chosen:
                yield total >= connectivity * (relay[min(part)] + relay[min(side & chosen)] - 1)

    proved = _solve_lazily(model, relay, violated, time_limit)
    best, bound = model.getPrimalbound(), model.getDualbound()
    if best > len(graph):
        return proved, None, None
    return proved, round(best), math.ceil(max(bound, 1) - 1e-6)


def _highs(time_limit: float, threads: int):
    import highspy

    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(time_limit))
    model.setOptionValue("threads", threads)
    model.setOptionValue("mip_rel_gap", 0.0)
    return model


def _is_optimal(model) -> bool:
    return model.modelStatusToString(model.getModelStatus()) == "Optimal"


def highs_flow(graph: nx.Graph, time_limit: float, threads: int) -> Answer:
    """One root beside a vertex of least degree sends a unit of flow to each relay."""
    size = len(graph)
    model = _highs(time_limit, threads)
    relay = {v: model.addBinary(obj=1) for v in graph}
    anchor = min(graph, key=graph.degree)
    root = {v: model.addBinary() for v in [anchor, *graph[anchor]]}
    supply = {v: model.addVariable(0, size) for v in root}
    flow = {(u, v): model.addVariable(0, size) for u in graph for v in graph[u]}
    model.addConstr(model.qsum(root.values()) == 1)
    for v in root:
        model.addConstr(supply[v] <= size * root[v])
        model.addConstr(root[v] <= relay[v])
    for row in _cover_rows(graph):
        model.addConstr(model.qsum(relay[u] for u in row) >= 1)
    for v in graph:
        inflow = model.qsum(flow[u, v] for u in graph[v])
        outflow = model.qsum(flow[v, u] for u in graph[v])
        model.addConstr(inflow + supply.get(v, 0) - outflow == relay[v])
        model.addConstr(inflow <= (size - 1) * relay[v])
    model.run()
    info = model.getInfo()
    return _from_backbone_size(
        size, _is_optimal(model), info.objective_function_value, info.mip_dual_bound
    )


def highs_flow_min_leaves(graph: nx.Graph, time_limit: float, threads: int) -> Answer:
    """An arborescence held together by one flow; a vertex of degree one pays one."""
    size = len(graph)
    model = _highs(time_limit, threads)
    root = max(graph, key=graph.degree)
    arcs = [(u, v) for u in graph for v in graph[u] if v != root]
    used = {arc: model.addBinary() for arc in arcs}
    flow = {arc: model.addVariable(0, size - 1) for arc in arcs}
    for arc in arcs:
        model.addConstr(flow[arc] <= (size - 1) * used[arc])
        model.addConstr(flow[arc] >= used[arc])
    for v in graph:
        children = [(v, u) for u in graph[v] if u != root]
        leaf = model.addBinary(obj=1)
        model.addConstr(model.qsum([leaf, *(used[arc] for arc in children)]) >= 1 + (v == root))
        if v != root:
            model.addConstr(model.qsum(used[u, v] for u in graph[v]) == 1)
            balance = [flow[u, v] for u in graph[v]] + [-1.0 * flow[arc] for arc in children]
            model.addConstr(model.qsum(balance) == 1)
    model.run()
    info = model.getInfo()
    best = info.objective_function_value
    leaves = round(best) if best <= size else None
    return _is_optimal(model), leaves, math.ceil(max(info.mip_dual_bound, 2) - 1e-6)


def cp_sat(graph: nx.Graph, time_limit: float, threads: int) -> Answer:
    """Each relay but the root picks a relay of smaller depth as its parent.

    CP-SAT gets 8 workers on any number of cores, since its portfolio needs that many.
    """
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    relay = {v: model.new_bool_var("") for v in graph}
    depth = {v: model.new_int_var(0, len(graph), "") for v in graph}
    anchor = min(graph, key=graph.degree)
    root = {v: model.new_bool_var("") for v in [anchor, *graph[anchor]]}
    model.add_exactly_one(root.values())
    for row in _cover_rows(graph):
        model.add_bool_or(relay[u] for u in row)
    for v in graph:
        choices = [root[v]] if v in root else []
        for u in graph[v]:
            parent = model.new_bool_var("")
            model.add_implication(parent, relay[u])
            model.add(depth[v] >= depth[u] + 1).only_enforce_if(parent)
            choices.append(parent)
        model.add_exactly_one([*choices, ~relay[v]])
    model.minimize(sum(relay.values()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    best = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return _from_backbone_size(
        len(graph), status == cp_model.OPTIMAL, best, solver.best_objective_bound
    )


# name -> (module to import before the clock starts, model by objective)
PEERS = {
    "scip": ("pyscipopt", {"max-leaves": scip_separator}),
    "highs": ("highspy", {"max-leaves": highs_flow, "min-leaves": highs_flow_min_leaves}),
    "cp-sat": ("ortools.sat.python.cp_model", {"max-leaves": cp_sat}),
}
