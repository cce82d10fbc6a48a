"""The functions that users call."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from mlst_exact.formats.objects import as_network
from mlst_exact.formats.text.source import PathLike
from mlst_exact.planning.job import PlanJob
from mlst_exact.problem.errors import InputError, InputWarning
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.request import Request, Wishes
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import Answer, Running, finish


def _finished(job: Running[Answer]) -> Answer:
    answer = finish(job)
    if job.why_no_proof:
        warnings.warn(f"no proof was written: {job.why_no_proof}", stacklevel=3)
    return answer


def solve(
    graph: Any,
    objective: str = "max-leaves",
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
    method: str = "auto",
    warm_start: Any = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    *,
    components: str | None = None,
    proof: PathLike | None = None,
) -> Result:
    """Find a spanning tree with the most (or fewest) leaves, and prove that none is better.

    Parameters
    ----------
    graph
        An undirected networkx graph with any hashable labels, an iterable of edges, a SciPy
        sparse matrix or a pandas edge table. It is never changed. Loops and repeated edges
        are ignored.
    objective
        "max-leaves" or "min-leaves".
    weight
        A node attribute's name, or a mapping. The objective sums it over the leaves.
    force_leaves
        Vertices that cannot relay.
    method
        One of those that `mlst-exact methods` lists.
    warm_start
        A heuristic's name, a tree, a backbone or an earlier Result.
    time_limit
        Seconds, after which the best tree is returned with a valid bound.
    threads
        By default, all cores.
    options
        The method's own parameters.
    components
        For a disconnected graph: "largest", or "each" for a spanning forest.
    proof
        A file to write a proof of the bound to, which `verify` checks. A solve that is stopped
        writes one too.

    Raises
    ------
    InputError
        If the graph or an argument cannot be used.
    KeyboardInterrupt
        On Ctrl-C. Its attribute `result` holds the best tree and bound.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.petersen_graph())
    >>> result.status, result.value
    ('optimal', 6)
    """
    settings = Settings.of(method, options, warm_start, time_limit, threads, seed)
    statement = Statement.of(as_network(graph), objective, weight, force_leaves, components)
    return _finished(Job(statement, settings, proof))


def plan(
    graph: Any,
    cost: WeightSource = None,
    reach: float | None = None,
    length: str | None = None,
    radius: float | None = None,
    force_relays: Iterable[Hashable] = (),
    force_leaves: Iterable[Hashable] = (),
    connectivity: int = 1,
    coverage: int = 1,
    max_hops: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    *,
    proof: PathLike | None = None,
) -> Plan:
    """Find the cheapest relays that let all sites talk, and prove that none are cheaper.

    Parameters
    ----------
    graph
        Anything that `solve` takes, or a table of sites with coordinates. Without a reach or a
        radius, two sites talk if a link joins them.
    cost
        Of a relay at each site: a node attribute's name, or a mapping. By default 1.
    reach
        Two sites talk if a path of links between them is at most this long.
    length
        The links' attribute for that. By default one that is named like a length, or else the
        distance between the sites' coordinates.
    radius
        Two sites talk if they are at most this far apart, in km for longitude and latitude.
    force_relays, force_leaves
        Sites that must relay, and sites that cannot.
    connectivity
        K: the relays stay connected after any K - 1 of them fail. For K > 1 there are more than K.
    coverage
        Each other site talks to at least so many relays.
    max_hops
        Each two sites have a route of at most so many hops whose inner sites all relay.
    time_limit
        Seconds, after which the best plan is returned with a valid bound.
    threads
        By default, all cores.
    proof
        A file to write a proof of the bound to, which `verify` checks. It needs whole costs, and
        covers no connectivity, coverage or hop limit.

    Raises
    ------
    InputError
        If the graph or an argument cannot be used. Impossible wishes give an infeasible Plan.
    KeyboardInterrupt
        On Ctrl-C. Its attribute `result` holds the best plan and bound.

    Examples
    --------
    >>> line = [("a", "b", {"length": 40}), ("b", "c", {"length": 50}), ("c", "d", {"length": 80})]
    >>> found = plan(line, reach=100)
    >>> found.status, found.relays, found.route("a", "d")
    ('optimal', {'c'}, ['c'])
    """
    settings = Settings.of(time_limit=time_limit, threads=threads, seed=seed)
    wishes = Wishes(reach, length, radius, connectivity, coverage, max_hops)
    network = as_network(graph, with_edge_data=reach is not None, accept_sites=radius is not None)
    request = Request.of(network, wishes, cost, force_relays, force_leaves)
    for note in request.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return _finished(PlanJob(request, settings, proof))


def min_connected_dominating_set(
    graph: Any, weight: WeightSource = None, **settings: Any
) -> set[Hashable]:
    """A connected dominating set of least size, or of least weight.

    `settings` are passed to `solve`. If they stop it short of a proof, a warning says so.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(min_connected_dominating_set(nx.path_graph(5)))
    [1, 2, 3]
    """
    result = solve(graph, "max-leaves", weight, **settings)
    statement = result._statement
    labels, costs = statement.network.labels, statement.weights or [1] * statement.network.size
    for label, cost in zip(labels, costs, strict=True):
        if cost < 0:
            raise InputError(f"the weight of vertex {label!r} is negative; only solve takes that")
    if result.status == Status.INFEASIBLE:
        raise InputError(f"no set avoids the forced leaves: {result.reason}")
    # A tree of one edge has two leaves, but one of them must dominate it.
    pairs = result._tree[result._is_leaf[result._tree].all(axis=1)].tolist()
    forced = set(statement.forced_leaves)
    chosen = result.backbone | {
        labels[min(pair, key=lambda v: (v in forced, costs[v]))] for pair in pairs
    }
    if any(labels[vertex] in chosen for vertex in forced):
        raise InputError("no set avoids the forced leaves: all vertices of a component are forced")
    if result.status != Status.OPTIMAL:
        warnings.warn("the set is connected and dominating, but not proved minimum", stacklevel=2)
    return chosen
