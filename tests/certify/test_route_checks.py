"""The checker's own reading of demands, stretch and survival, against their definitions."""

import os
import random
from dataclasses import replace
from itertools import islice

import networkx as nx
import pytest
from certify.forging import accepts, edited, store
from planning.routes import RoutedJob, drawn_routes
from planning.service import subsets

import mlst_exact as mx
from mlst_exact.certify.plan import check_no_plan, check_plan
from mlst_exact.certify.proof_format import Kind, read_proof
from mlst_exact.certify.routed_cover import LOST_LINK, LOST_RELAY, NO_ROUTE, TOO_LONG
from mlst_exact.certify.routes import RouteChecks
from mlst_exact.certify.work import Work

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))
RING = nx.cycle_graph(6)
NOTHING = (0, 0)


def test_the_checks_accept_exactly_what_the_definitions_do():
    rng = random.Random(0)
    for _ in range(10 * ROUNDS):
        job = drawn_routes(rng, (4, 5, 6), unreachable="refuse", max_hops=rng.choice([None, 2]))
        request, best = job.request, job.best()
        routes, forced = RouteChecks(request), set(job.force_relays) - set(job.gateways)
        assert accepts(check_no_plan, request, routes) == (best is None), job
        for more in islice(subsets(job.free - forced), 0, 30 if best else 0):
            relays = request.mask(forced | more)
            is_plan = job.serves(forced | more, job.asked)
            assert accepts(check_plan, request, relays, request.asked, routes) == is_plan, job


def test_the_losses_are_those_of_the_definition():
    rng = random.Random(1)
    for _ in range(ROUNDS * 20):
        job = drawn_routes(rng, (5, 6, 7), unreachable="refuse", max_hops=None)
        if rng.random() < 0.5:
            job = replace(job, candidates=None, force_leaves=[])
        if job.survive and job.serves(relays := job.may_relay - set(job.gateways), job.asked):
            request = job.request
            found = RouteChecks(request).losses(request.may_relay, request.asked)
            named = {tuple(sorted(request.network.labels[site] for site in own)) for own in found}
            assert named == job.losses(relays, job.asked), job


def checks_of(graph, **question):
    request = RoutedJob(graph, **question).request
    return request, RouteChecks(request)


@pytest.mark.parametrize(
    ("size", "relays", "question"),
    [
        (7, [3, 4], {"demands": [(0, 1)], "survive": "links"}),
        (7, [3, 4, 5, 6], {"demands": [(0, 2)], "max_hops": 4}),
        (3, [], {"survive": "links"}),
        (7, [2, 3], {"demands": [(0, 1)], "survive": "links"}),
        (7, [0, 3, 4], {"demands": [(3, 4)], "survive": "links"}),
        (7, [0, 1, 4], {"demands": [(0, 1)], "survive": "links"}),
        (7, [], {"demands": [(0, 1)], "survive": "links"}),
    ],
)
def test_too_few_relays_on_a_ring_are_refused(size, relays, question):
    request, routes = checks_of(nx.cycle_graph(size), **question)
    assert not accepts(check_plan, request, request.mask(relays), request.asked, routes)


@pytest.mark.parametrize(
    "question",
    [{"serve": [0, 1]}, {"demands": [(0, 1), (2, 3)]}, {"serve": [0], "candidates": [0]}],
)
def test_a_relay_that_parts_no_pair_is_no_loss(question):
    request, routes = checks_of(nx.path_graph(4), **question, survive="relays")
    assert not routes.losses(request.mask([0]), request.asked)


def test_the_only_link_of_two_sites_that_hear_no_candidate_is_a_loss():
    request, routes = checks_of(nx.path_graph(4), serve=[0, 1], candidates=[3], survive="links")
    assert routes.losses(request.mask([]), request.asked) == {(0, 1)}


def test_sites_that_all_talk_may_need_relays_and_a_proof_says_so(tmp_path):
    graph, proof = nx.cycle_graph(3), tmp_path / "proof.gz"
    plan = mx.plan(graph, survive="links", proof=proof)
    assert plan.cost == 3
    mx.verify(graph, plan, proof, optimal=True)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unreachable": "refuse"}, "was not allowed"),
        ({"unrouted": []}, "not those that no plan meets"),
        ({"unrouted": [[0, 5], [0, 3]]}, "not those that no plan meets"),
        ({"served": [0, 5], "unserved": [3], "causes": [[3, ""]]}, "not those that no plan meets"),
        ({"losses": [[1], [2]]}, "nothing prevents"),
        ({"losses": [[0], [1], [2], [0, 1], [1, 2], [2, 3]]}, "nothing prevents"),
        ({"relays": [1], "new_relays": [1], "cost": 1, "bound": 1}, "no route"),
    ],
)
def test_each_false_field_is_refused(tmp_path, changes, cause):
    graph = nx.disjoint_union(nx.path_graph(4), nx.path_graph(2))
    plan = mx.plan(graph, demands=[(0, 3), (0, 5)], survive="both", unreachable="skip")
    assert (plan.relays, plan.unrouted, len(plan.losses)) == ({1, 2}, [(0, 5)], 5)
    with pytest.raises(mx.VerificationError, match=cause):
        mx.verify(graph, edited(tmp_path, plan, **changes))


def with_records(tmp_path, records, keeps=3, **question):
    """Checks a true proof with these records after its first few: PART, BLOCK and COVER."""
    plan = mx.plan(RING, **question, proof=tmp_path / "true.gz")
    header, *own = read_proof(tmp_path / "true.gz")
    assert own[1][1].tolist()[1:6] == list(range(5))
    mx.verify(RING, plan, store(tmp_path / "new.gz", header, own[:keeps] + records + own[keeps:]))


def route(pair, lack, failure, row, number=999):
    return [(Kind.ROUTE, [number, *pair, lack, *failure, *row])]


DEMAND = {"demands": [(0, 2)]}


@pytest.mark.parametrize(
    ("question", "lack", "failure", "row", "holds"),
    [
        (DEMAND, NO_ROUTE, NOTHING, [1, 4], True),
        (DEMAND, NO_ROUTE, NOTHING, [1], False),
        (DEMAND, NO_ROUTE, NOTHING, [0, 2], False),
        (DEMAND, TOO_LONG, NOTHING, [1], False),
        (DEMAND, LOST_RELAY, (1, 0), [4], False),
        (DEMAND, LOST_LINK, (0, 1), [4], False),
        (DEMAND, 4, NOTHING, [1, 4], False),
        (DEMAND | {"max_stretch": 1.99}, TOO_LONG, NOTHING, [1], True),
        (DEMAND | {"max_stretch": 2}, TOO_LONG, NOTHING, [1], False),
        (DEMAND | {"survive": "relays"}, LOST_RELAY, (1, 0), [4], True),
        (DEMAND | {"survive": "relays"}, LOST_RELAY, (0, 0), [4], False),
        (DEMAND | {"survive": "relays"}, LOST_RELAY, (6, 0), [4], False),
        (DEMAND | {"survive": "relays"}, LOST_LINK, (0, 1), [4], False),
        (DEMAND | {"survive": "relays", "force_leaves": [5]}, LOST_RELAY, (1, 0), [4], False),
        (DEMAND | {"survive": "links"}, LOST_LINK, (1, 0), [4], True),
        (DEMAND | {"survive": "links"}, LOST_LINK, (3, 4), [4], False),
        (DEMAND | {"survive": "links"}, LOST_LINK, (0, 6), [4], False),
        (DEMAND | {"survive": "links"}, LOST_RELAY, (1, 0), [4], False),
    ],
)
def test_a_row_counts_only_if_the_pair_needs_it(tmp_path, question, lack, failure, row, holds):
    records = route((0, 2), lack, failure, row)
    assert accepts(lambda: with_records(tmp_path, records, **question)) == holds


def test_the_search_for_a_route_counts_as_work(tmp_path, monkeypatch):
    monkeypatch.setattr(Work, "spend", lambda self, steps: spent.append(steps))
    spent = []
    with_records(tmp_path, route((0, 2), NO_ROUTE, NOTHING, [1, 4]) * 50, **DEMAND)
    assert spent.count(len(RING)) >= 50


SERVED = {"serve": [0, 2], "survive": "relays"}


@pytest.mark.parametrize(
    ("question", "records", "keeps", "cause"),
    [
        (DEMAND, route((0, 3), NO_ROUTE, NOTHING, [1, 4]), 3, "needs no route"),
        (SERVED, route((0, 3), NO_ROUTE, NOTHING, [1, 4]), 3, "needs no route"),
        (DEMAND, route((0, 2), NO_ROUTE, NOTHING, [1, 4], 1 << 16), 3, "too high"),
        (DEMAND, route((0, 2), NO_ROUTE, NOTHING, [1, 4, 6]), 3, "no vertex"),
        (DEMAND, [(Kind.CUT, [9, 0])], 3, "does not hold for routes"),
        (SERVED, [(Kind.REPLACED, [0, 1])], 3, "does not hold for routes"),
        (SERVED, [(Kind.SPLIT, [])], 1, "no reduction holds"),
        (SERVED, [(Kind.DOMINATED, [0, 1])], 1, "no reduction holds"),
        (SERVED, [(Kind.BLOCK, [1])], 1, "no reduction holds"),
        (SERVED, [(Kind.PRUNE, [0, 1])], 1, "no reduction holds"),
        (SERVED, [(Kind.FEW, [])], 2, "has no search"),
        (SERVED, [(Kind.STEINER, [])], 2, "has no search"),
        (SERVED, [(Kind.COVER, [0])], 2, "has no search"),
        (SERVED, [(Kind.END, [])], 2, "still open"),
        (SERVED, [(Kind.BLOCK, [9, *RING]), (Kind.COVER, [])], 0, "is none"),
        (SERVED, [(Kind.BLOCK, [9, 0, 1, 2]), (Kind.COVER, [])], 1, "is none"),
        (SERVED, [(Kind.BLOCK, [9, *RING, 13]), (Kind.COVER, [])], 1, "is none"),
        (SERVED, [(Kind.BLOCK, [9, *RING, 0]), (Kind.COVER, [])], 1, "twice"),
    ],
)
def test_a_step_that_routes_do_not_allow_is_refused(tmp_path, question, records, keeps, cause):
    with pytest.raises(mx.VerificationError, match=cause):
        with_records(tmp_path, records, keeps=keeps, **question)
