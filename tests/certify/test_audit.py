"""`audit` against the definitions, on sets that are plans and on sets that are not."""

import math
import os
import random
from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import pytest
from planning.limits import drawn_limited_job
from planning.routes import GATEWAYS, RoutedJob
from planning.service import drawn_job

import mlst_exact as mx
from mlst_exact.certify import route_survey
from mlst_exact.certify.audit import audit_of
from mlst_exact.formats.requests import request_of

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))


def audit(job, relays):
    return mx.audit(relays=relays, **job.arguments)


def some_sets(rng, job):
    """Random ones, and those at and near the optimum, which alone are likely to hold."""
    sites = sorted(set(job.graph) - set(job.gateways))
    try:
        best = mx.plan(**job.arguments).relays
    except mx.InputError:
        best = set()
    changed = {*rng.sample(sites, min(len(sites), 1))}
    return [best, best ^ changed, {v for v in job.free if rng.random() < 0.7} | {*job.force_relays}]


def test_the_verdict_under_roles_spares_and_hop_limits():
    rng = random.Random(0)
    for _ in range(12 * ROUNDS):
        wishes = {name: rng.choice([1, 1, 2]) for name in ("connectivity", "coverage")}
        job = drawn_job(rng, (1, 3, 5, 6, 7), **wishes, max_hops=rng.choice([None, None, 1, 2, 3]))
        best = job.best()
        for relays in some_sets(rng, job):
            report, sets = audit(job, relays), job.servable(relays)
            is_allowed = (
                {*job.force_relays} - {*job.gateways}
                <= relays - {*job.gateways}
                <= job.free | {*job.force_relays}
            )
            most = max(map(len, sets), default=-1)
            assert report.holds == bool(is_allowed and best and most == best[0]), (
                job,
                relays,
                report.faults,
            )
            assert report.unserved == job.asked - report.served
            if is_allowed:
                assert report.cost == job.cost_of(relays)
            if sets and relays and (job.gateways or not job.max_hops):
                assert report.served == sets[0], (job, relays)


def test_the_verdict_under_a_budget_or_a_share():
    rng = random.Random(1)
    for _ in range(6 * ROUNDS):
        limit = rng.choice([{"budget": rng.randint(0, 4)}, {"share": rng.choice([0.5, 0.75, 1])}])
        job = replace(drawn_limited_job(rng, (1, 4, 6)), **limit)
        for relays in some_sets(rng, job):
            relays -= set(job.gateways)
            report, served = audit(job, relays), job.served(relays)
            point = served is not None and (job.cost_of(relays), job.worth_of(served))
            holds = bool(relays in job.plans() and point and job.optimum({point}) is not None)
            assert report.holds == holds, (job, relays)
            assert not holds or (report.served, report.worth) == (served, pytest.approx(point[1]))


def drawn_routed_job(rng):
    job = RoutedJob(**drawn_job(rng, (2, 4, 6, 7), unreachable="refuse").arguments)
    pairs = list(combinations(job.graph, 2))
    job.survive = rng.choice([None, "relays", *["links", "both"] * (job.radius is None)])
    job.max_stretch = rng.choice([None, 1, 1.4])
    if rng.random() < 0.4:
        job.demands, job.max_hops = rng.sample(pairs, min(len(pairs), 4)), rng.choice([None, 2])
        job.unreachable, job.coverage = rng.choice(["refuse", "skip"]), rng.choice([1, 1, 2])
    return job


def check_routes(job, report, relays, pairs):
    listed = {
        frozenset((own.a, own.b if len(pairs[0]) and pairs[0][1] != GATEWAYS else GATEWAYS)): own
        for own in report.routes
    }
    assert listed.keys() == set(map(frozenset, pairs))
    for pair in pairs:
        route, length = listed[frozenset(pair)], job.length(relays, *pair)
        assert (route.length, route.hops) == pytest.approx(
            (length, job.length(relays, *pair, True))
        )
        if length == math.inf:
            assert route.relays is None
            continue
        least = job.length(job.may_relay, *pair)
        assert route.stretch == pytest.approx(
            length / least if least else math.inf if length else 1
        )
        hops = [
            own
            for own in pairwise([route.a, *route.relays, route.b])
            if not {*own} <= {*job.gateways}
        ]
        assert (
            sum(job.hop(*own) for own in hops) == pytest.approx(length)
            and {*route.relays} <= relays
        )
    for relay, load in report.load.items() if job.access is None else ():
        ends_there = [own.b for own in report.routes if job.gateways and job.demands is None]
        assert load.routes == sum(
            relay in (own.relays or ()) for own in report.routes
        ) + ends_there.count(relay)


def check_failures(job, report, relays, pairs):
    every, widest, wanted = (
        replace(job, survive="both" if job.radius is None else "relays"),
        job.widest(relays),
        {},
    )
    routed = [pair for pair in pairs if job.length(relays, *pair) < math.inf]
    for failing, after, lost in every.scenarios(relays):
        if parted := [pair for pair in routed if after.length(relays - lost, *pair) == math.inf]:
            wanted[failing] = (
                parted,
                any(after.length(widest - lost, *pair) < math.inf for pair in parted),
            )
    assert {own.sites for own in report.failures} == wanted.keys()
    for own in report.failures:
        parted, preventable = wanted[own.sites]
        assert own.pairs == len(parted)
        # Without demands, only one backbone has candidates that it could take in.
        if job.demands or (relays and relays <= widest):
            assert own.preventable == preventable
        ends = {site for pair in parted for site in pair} - {GATEWAYS}
        assert {*own.cut_off} <= ends and all({*pair} & {*own.cut_off} for pair in parted)
        assert {*own.cut_off} == ends or not (job.gateways or job.demands)
    if job.survive and (
        job.demands or job.backbone(relays - {*job.gateways}) is not None if relays else False
    ):
        kinds = {1: job.survive != "links", 2: job.survive != "relays"}
        faults = [
            own for own, (_, preventable) in wanted.items() if preventable and kinds[len(own)]
        ]
        assert sum("the loss of" in own for own in report.faults) == len(faults)


def test_routes_failures_and_load_are_those_of_the_definitions():
    rng = random.Random(2)
    for _ in range(10 * ROUNDS):
        job = drawn_routed_job(rng)
        for given in some_sets(rng, job):
            given &= job.may_relay - {*job.gateways}
            report, relays = audit(job, given), given | {*job.gateways}
            pairs = job.pairs(report.served) if job.demands is None else list(job.joinable)
            print(job, job.graph.edges(data=True), job.graph.nodes(data="pos"), given)
            if pairs:
                check_routes(job, report, relays, pairs)
            check_failures(job, report, relays, job.pairs(report.served))
            holds = {*job.force_relays} <= relays and job.has_routes(given, job.asked)
            if job.demands is None:
                holds = holds and job.serves(given, job.asked)
            else:
                ends = {site for pair in job.pairs(None) for site in pair} - relays
                holds &= job.unreachable == "skip" or all(job.joinable.values())
                holds &= job.coverage == 1 or all(
                    sum(job.hears(v, r) for r in relays) > 1 for v in ends
                )
            assert report.holds == holds
            for relay, load in report.load.items():
                assert load.sites <= sum(v == relay or job.hears(v, relay) for v in report.served)


def test_every_fault_is_named():
    graph = nx.path_graph(12)
    report = mx.audit(graph, [1, 2, 3, 6, 9], force_relays=[0, 4], force_leaves=[6], max_hops=3)
    assert report.faults == [
        "6 cannot relay",
        "0 must relay",
        "4 must relay",
        "11 is not served: no relay is in its range",
        "no relays join 6 to the other relays",
        "no relays join 9 to the other relays",
        "0 and 4 are 4 hops apart, over 3",
    ]
    cuts = mx.audit(graph, range(1, 11), connectivity=2).faults
    assert cuts == [f"the relays fall apart without {site}" for site in range(2, 10)]
    assert (
        "more than 2 are needed" in mx.audit(nx.complete_graph(4), [0, 1], connectivity=2).faults[0]
    )


@pytest.mark.parametrize("paths", [2, 3, 4])
def test_each_least_set_that_parts_the_relays_is_named(paths):
    for seed in range(3 * ROUNDS):
        graph, cuts = nx.connected_watts_strogatz_graph(9, 2 + seed % 3, 0.4, seed=seed), []
        for lost in (set(own) for size in range(1, paths) for own in combinations(graph, size)):
            if not nx.is_connected(graph.subgraph(graph.nodes - lost)):
                cuts += [lost] * (not any(own < lost for own in cuts))
        names = (", ".join(map(str, sorted(own))) for own in cuts)
        assert sorted(mx.audit(graph, graph, connectivity=paths).faults) == sorted(
            f"the relays fall apart without {own}" for own in names
        )


def test_too_many_sets_that_part_the_relays_are_not_all_tried():
    request = request_of(nx.cycle_graph(30), connectivity=3)
    report = audit_of(request, request.may_relay, work=0)
    assert len(report.faults) == 1 and "too many sets" in report.notes[0]


def test_each_site_that_need_not_be_skipped_is_named():
    graph = nx.disjoint_union(nx.path_graph(6), nx.path_graph(2))
    assert mx.audit(graph, [1, 2], unreachable="skip").faults == [
        f"{site} is skipped, though a plan that serves more has it" for site in (4, 5)
    ]


def test_the_ends_of_demands_need_their_coverage():
    report = mx.audit(nx.cycle_graph(4), [1], demands=[(0, 2)], coverage=2)
    assert report.faults == [f"{site} talks to fewer than 2 relays" for site in (0, 2)]


def test_the_load_goes_to_the_nearest_relay():
    links = [(0, 1, {"km": 3}), (1, 2, {"km": 1}), (0, 2, {"km": 4}), (0, 3, {"km": 1})]
    for terms in ({}, {"reach": 4}):
        report = mx.audit(links, [0, 2], worth={0: 1, 1: 0.5, 2: 2, 3: 7}, **terms)
        assert {relay: own[:2] for relay, own in report.load.items()} == {0: (2, 8), 2: (2, 2.5)}


@pytest.mark.parametrize("terms", [{}, {"gateways": [0]}, {"reach": 2}])
def test_on_a_large_network_it_lists_the_worst_and_says_so(terms, monkeypatch):
    graph = nx.random_labeled_tree(150, seed=3)
    nx.set_edge_attributes(graph, 1, "length")
    request = request_of(graph, **terms)
    relays = request.mask(mx.plan(graph, **terms).relays)
    whole = audit_of(request, relays)
    monkeypatch.setattr(route_survey, "MOST_LISTED", 100)
    short = audit_of(request, relays, work=0)
    assert short.holds and len(short.notes) == 2 and len(short.failures) <= 40 < len(whole.failures)
    assert max(own.length for own in short.routes) == max(own.length for own in whole.routes)
    assert short.failures[0] == whole.failures[0]
    assert "(of those that were tried)" in str(short) and "tried" not in str(whole)
    assert all(own in whole.failures for own in short.failures)
    assert (None in {own.routes for own in short.load.values()}) == ("gateways" not in terms)
