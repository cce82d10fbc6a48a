"""The functions that users call."""

import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from mlst_exact.certify.audit import audit_of
from mlst_exact.formats.objects import as_network
from mlst_exact.formats.requests import request_of
from mlst_exact.formats.text.source import PathLike
from mlst_exact.optima.survey import Survey
from mlst_exact.planning.limited import question_of
from mlst_exact.planning.sweep import NO_PROOF, sweep, varied_among
from mlst_exact.problem.audit import Audit
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.result import Result, Status, dominating_set
from mlst_exact.problem.roles import sites_named
from mlst_exact.problem.statement import Statement, WeightSource, costs_where_needed
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.solving.job import Job
from mlst_exact.solving.question import Answer
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.tree_question import TreeQuestion
from mlst_exact.solving.watch import Watch

RUN = ("time_limit", "threads", "seed", "gap", "repeatable")


def _finished(job: Job[Answer], on_progress: Callable[[Answer], object] | None) -> Answer:
    watch = Watch(job, on_progress, partial(warnings.warn, stacklevel=5))
    answer = finish(job, watch.update)
    watch.tell_caveats()
    watch.show(answer)
    return answer


def solve(
    graph: Any,
    objective: str = "max-leaves",
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
    method: str | Callable[..., Any] = "auto",
    warm_start: Any = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    *,
    components: str | None = None,
    proof: PathLike | None = None,
    gap: float | None = None,
    on_progress: Callable[[Result], object] | None = None,
    repeatable: bool = False,
    scheduler: Any = None,
    store: PathLike | None = None,
) -> Result:
    """Find a spanning tree with the most (or fewest) leaves, and prove that none is better.

    Parameters
    ----------
    graph
        An undirected graph of networkx, Sage, igraph or rustworkx, a collection or an iterator
        of edges, a SciPy sparse matrix or a pandas edge table. It is never changed. Loops and
        repeated edges are ignored.
    objective
        "max-leaves" or "min-leaves".
    weight
        A node attribute's name, or a mapping. The objective sums it over the leaves.
    force_leaves
        Vertices that cannot relay.
    method
        One of those that `mlst-exact methods` lists, or a function of your own. That gets a
        networkx graph, and returns or yields what a warm start may be.
    warm_start
        A heuristic's name or function, a tree, a backbone or an earlier Result.
    time_limit
        Seconds, after which the best tree is returned with a valid bound.
    threads
        By default, all cores.
    seed
        Of the heuristics' random choices.
    options
        The method's own parameters.
    components
        For a disconnected graph: "largest", or "each" for a spanning forest.
    proof
        A file to write a proof of the bound to, which `verify` checks. A solve that is stopped
        writes one too.
    gap
        Stop once the answer's `gap` is at most this, from 0 to 1.
    on_progress
        A function that gets the best answer so far, whenever its value or its bound has improved.
        It runs in the caller's thread. A true return value stops the search, and so does an
        exception, which passes on.
    repeatable
        Give the same optimal tree on every run with this input, seed and version.
    scheduler
        The address of a Dask scheduler, or a Client, whose workers share the cover search.
    store
        A file that keeps the cover search's open work. A solve with the same file resumes it.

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
    settings = Settings.of(
        method, options, warm_start, time_limit, threads, seed, gap, repeatable, scheduler, store
    )
    network = as_network(graph, with_edge_data=settings.runs_a_function)
    statement = Statement.of(network, objective, weight, force_leaves, components)
    return _finished(Job(TreeQuestion(statement, settings, proof)), on_progress)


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
    gap: float | None = None,
    on_progress: Callable[[Plan], object] | None = None,
    repeatable: bool = False,
    sites: Any = None,
    serve: Iterable[Hashable] | None = None,
    candidates: Iterable[Hashable] | None = None,
    gateways: Iterable[Hashable] = (),
    existing: Iterable[Hashable] | Plan = (),
    access: float | None = None,
    unreachable: str = "refuse",
    demands: Any = None,
    max_stretch: float | None = None,
    survive: str | None = None,
    worth: WeightSource = None,
    budget: float | None = None,
    share: float | None = None,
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
    seed
        Of the heuristics' random choices.
    proof
        A file to write a proof of the bound to, which `verify` checks. It needs whole costs, and
        covers no connectivity, coverage, hop limit, budget or share.
    gap
        Stop once the answer's `gap` is at most this, from 0 to 1.
    on_progress
        A function that gets the best answer so far, whenever its cost or its bound has improved.
        It runs in the caller's thread. A true return value stops the search, and so does an
        exception, which passes on.
    repeatable
        Give the same optimal plan on every run with this input, seed and version.
    sites
        A table whose columns become the attributes of the sites that it names: a DataFrame, records,
        or a file's path. Under a radius it may add sites.
    serve, candidates
        The sites that need service, and those that may relay. By default all. Like any set of sites,
        each may also be given as "COLUMN=VALUE".
    gateways
        Sites that relay at no cost, and are joined to each other by other means. `max_hops` then
        counts to the nearest. They are not among the plan's relays.
    existing
        Sites that cost nothing and need not be used, or an earlier Plan for its relays.
    access
        A served site relays, or has a relay within this distance, measured as the reach or radius is.
    unreachable
        With "skip", serve as much worth as any plan can, and name the others.
    demands
        Only these pairs need a route, and the relays need not be connected: pairs, a table of them, a
        matrix, or the path of such a file or of an SNDlib file.
    max_stretch
        Each pair's shortest route is at most so many times as long as if every candidate relayed.
    survive
        "relays", "links" or "both": each pair keeps a route after any one such failure, if any plan could
        see to that.
    worth
        Of serving each site: a node attribute's name, or a mapping. By default 1.
    budget
        Serve the most worth at no more than this cost. The gap is then in worth.
    share
        Serve at least this fraction of the worth, at the least cost.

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
    settings = Settings.of(
        time_limit=time_limit, threads=threads, seed=seed, gap=gap, repeatable=repeatable
    )
    for name, value in (("budget", budget), ("share", share), ("reach", reach), ("radius", radius)):
        if isinstance(value, list | tuple | range):
            raise InputError(f"{name} must be one number; trade_off takes several")
    request = request_of(
        graph,
        cost=cost,
        reach=reach,
        length=length,
        radius=radius,
        force_relays=force_relays,
        force_leaves=force_leaves,
        connectivity=connectivity,
        coverage=coverage,
        max_hops=max_hops,
        sites=sites,
        serve=serve,
        candidates=candidates,
        gateways=gateways,
        existing=existing,
        access=access,
        unreachable=unreachable,
        demands=demands,
        max_stretch=max_stretch,
        survive=survive,
        worth=worth,
        budget=budget,
        share=share,
    )
    return _finished(Job(question_of(request, settings, proof)), on_progress)


def audit(graph: Any, relays: Iterable[Hashable] | Plan, **question: Any) -> Audit:
    """Judge any set of relays, by the checker's code and without the solver.

    It takes the arguments of `plan` that state the question. The relays are sites, "COLUMN=VALUE", or a
    Plan for its relays.

    Examples
    --------
    >>> report = audit([(1, 2), (2, 3), (3, 4)], [2])
    >>> report.holds, report.unserved, report.faults
    (False, {4}, ['4 is not served: no relay is in its range'])
    """
    request = request_of(graph, **question)
    if isinstance(relays, Plan):
        relays = list(map(request.network.label_written_as, relays.relays))
    return audit_of(request, request.mask(sites_named(request.network, relays, "relays")))


def trade_off(graph: Any, **arguments: Any) -> TradeOff:
    """The plans for several values of one of `budget`, `share`, `reach` and `radius`.

    It takes the arguments of `plan`, with a list for that one. Each run starts from the plan of the
    last, and has the whole `time_limit`.

    Raises
    ------
    KeyboardInterrupt
        On Ctrl-C. Its attribute `result` holds the plans so far.

    Examples
    --------
    >>> path = [(1, 2), (2, 3), (3, 4), (4, 5)]
    >>> [found.worth for found in trade_off(path, budget=[1, 2, 3])]
    [3, 4, 5]
    """
    name, values = varied_among(arguments)
    if arguments.pop("proof", None) is not None:
        raise InputError(NO_PROOF)
    on_progress = arguments.pop("on_progress", None)
    settings = Settings.of(**{own: arguments.pop(own) for own in RUN if own in arguments})
    request = request_of(graph, **arguments | {name: values[0]})
    return sweep(request, name, values, settings, partial(_finished, on_progress=on_progress))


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
    network, barred = as_network(graph), settings.get("force_leaves", ())
    if isinstance(barred, Collection):
        weight = costs_where_needed(network, weight, barred)
    result = solve(network, "max-leaves", weight, **settings)
    chosen = dominating_set(result)
    if result.status != Status.OPTIMAL:
        warnings.warn("the set is connected and dominating, but not proved minimum", stacklevel=2)
    return chosen


def optimal_backbones(
    graph: Any,
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
    limit: int | None = None,
    time_limit: float | None = None,
) -> Iterator[set[Hashable]]:
    """Every cheapest connected dominating set, once each, found as it is asked for.

    A warning says if a limit has cut the list short, or why there is no such set.

    Parameters
    ----------
    graph
        Anything that `solve` takes. It must be connected.
    weight
        A node attribute's name, or a mapping. None may be negative. Two sets that differ only in
        vertices of weight zero are both listed.
    force_leaves
        Vertices that no set may hold.
    limit
        The most sets to give.
    time_limit
        Seconds, not counting those that the caller spends between two sets.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(map(sorted, optimal_backbones(nx.cycle_graph(4))))
    [[0, 1], [0, 3], [1, 2], [2, 3]]
    """
    network = as_network(graph)
    if isinstance(force_leaves, Collection):
        weight = costs_where_needed(network, weight, force_leaves)
    statement = Statement.of(network, weight=weight, force_leaves=force_leaves)
    survey = Survey(statement, Settings.of(time_limit=time_limit), limit)

    def listing() -> Iterator[set[Hashable]]:
        yield from (set(survey.labels_of(chosen)) for chosen in survey.optima())
        if survey.obstacle:
            warnings.warn(f"no set avoids the forced leaves: {survey.obstacle}", stacklevel=2)
        if survey.cut_short:
            warnings.warn(f"the list of optima was cut short: {survey.cut_short}", stacklevel=2)

    return listing()
