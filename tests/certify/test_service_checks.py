"""The checker derives by itself who is served, and refuses plans and proofs that say otherwise."""

import random
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest
from certify.forging import accepts, edited, store
from planning.service import drawn_job, subsets

import mlst_exact as mx
from mlst_exact.certify import plan as checks
from mlst_exact.certify.proof_format import Kind, read_proof
from mlst_exact.certify.skipped import check_serves_most
from mlst_exact.problem import request as requests

# Three paths, of which each could serve its two ends.
PATHS = nx.disjoint_union_all([nx.path_graph(size) for size in (6, 4, 5)])
ENDS = [0, 5, 6, 9, 10, 14]


def test_the_checks_accept_exactly_what_the_definitions_do():
    rng = random.Random(0)
    for _ in range(70):
        wishes = {"connectivity": rng.choice([1, 1, 2]), "coverage": rng.choice([1, 1, 2])}
        job = drawn_job(rng, (4, 5, 6), **wishes, max_hops=rng.choice([None, 1, 2]))
        request = job.request
        may_relay, best = job.free | set(job.force_relays) - set(job.gateways), job.best()
        for relays in islice(subsets(list(job.graph)), 0, None, 3):
            is_plan = set(job.force_relays) - set(job.gateways) <= relays <= may_relay
            is_plan = is_plan and job.serves(relays, job.asked)
            assert accepts(checks.check_plan, request, request.mask(relays)) == is_plan, (
                job,
                relays,
            )
        assert accepts(checks.check_no_plan, request) == (best is None), job
        if best and job.unreachable == "skip" and best[0]:
            assert accepts(check_serves_most, request, best[0], True), job
            assert not accepts(check_serves_most, request, best[0] - 1, True), job


def skipping(*sites):
    served = [site for site in ENDS if site not in sites]
    return {"served": served, "unserved": list(sites), "causes": [[site, "no"] for site in sites]}


NO_RELAYS = {"relays": [], "new_relays": [], "cost": 0, "bound": 0}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unreachable": "refuse"}, "was not allowed"),
        ({"served": [6, 9, 10]}, "not those that need service"),
        ({"served": [6, 9, 99]}, "not those that need service"),
        ({"served": [6, 10]}, "not those that need service"),
        ({"served": [6]}, "not those that need service"),
        (skipping(0, 5, 10, 14, 99), "not those that need service"),
        (skipping(0, 5, 10, 14) | {"unserved": [0]}, "does not agree"),
        ({"new_relays": [7]}, "does not agree"),
        (skipping(0, 5, 10), "14 talks to 0 relays"),
        (skipping(0, 5, 9, 10, 14) | NO_RELAYS, "another would serve"),
        ({"candidates": [7, 9]}, "another network"),
        ({"gateways": [7]}, "7 cannot relay"),
    ],
)
def test_each_false_field_is_refused(tmp_path, changes, cause):
    plan = mx.plan(PATHS, serve=ENDS, unreachable="skip")
    with pytest.raises(mx.VerificationError, match=cause):
        mx.verify(PATHS, edited(tmp_path, plan, **changes))


def test_a_larger_clique_counts_against_a_plan_unless_it_claims_nothing(tmp_path):
    graph = nx.path_graph(15)
    plan = mx.plan(graph, serve=[0, 1, 2, 3], max_hops=2, unreachable="skip", force_relays=[1])
    fewer = {"served": [0, 1], "unserved": [2, 3], "causes": [[2, ""], [3, ""]], "worth": 2}
    with pytest.raises(mx.VerificationError, match="another would serve"):
        mx.verify(graph, edited(tmp_path, plan, **fewer))
    stopped = edited(tmp_path, plan, **fewer, status="feasible", bound=0, gap=1.0)
    assert "They skip 2 sites." in mx.verify(graph, stopped)


def test_sites_that_all_talk_count_as_a_plan(tmp_path):
    graph = nx.complete_graph(3)
    plan = mx.plan(graph, candidates=[], unreachable="skip")
    with pytest.raises(mx.VerificationError, match="another would serve"):
        mx.verify(graph, edited(tmp_path, plan, served=[0, 1], unserved=[2], causes=[[2, ""]]))
    far = nx.disjoint_union(graph, nx.empty_graph(1))
    plan = mx.plan(far, serve=[0, 1], candidates=[3])
    with pytest.raises(mx.VerificationError, match="a plan exists"):
        mx.verify(
            far,
            edited(
                tmp_path, plan, status="infeasible", cost=None, bound=None, gap=None, worth=None
            ),
        )


def sections(path):
    """The header, and the records of each part."""
    header, *records = read_proof(path)
    starts = [at for at, (kind, _) in enumerate(records) if kind in (Kind.PART, Kind.END)]
    return header, [records[start:end] for start, end in pairwise(starts)]


def test_a_proof_must_cover_each_part_that_serves_as_many(tmp_path):
    graph, path = nx.disjoint_union(PATHS, nx.path_graph(9)), tmp_path / "proof.gz"
    plan = mx.plan(graph, serve=[*ENDS, 15], unreachable="skip", proof=path)
    header, (first, second, third) = sections(path)
    assert header["format_version"] == 4
    for records, version, cause in [
        ([*first, *third], 4, "the proof has 0"),
        ([*first, *third, *third], 4, "the proof has 0"),
        ([*first, *second[:1], *third], 4, "the proof has 0"),
        ([*first, *second, *third, (Kind.PART, [15])], 4, "holds no plan"),
        ([(Kind.PART, [99])], 4, "holds no plan"),
        (second[1:], 4, "record 1"),
        ([*first, *second, *third], 3, "other served sites"),
    ]:
        store(path, header | {"format_version": version}, [*records, (Kind.END, [])])
        with pytest.raises(mx.VerificationError, match=cause):
            mx.verify(graph, plan, path)


def test_a_proof_for_other_served_sites_shows_nothing(tmp_path):
    ring, path = nx.cycle_graph(12), tmp_path / "proof.gz"
    mx.plan(ring, serve=[0, 4, 8], proof=path)
    for serve, cause in (([0, 4], "proof fails"), (None, "for other served sites")):
        with pytest.raises(mx.VerificationError, match=cause):
            mx.verify(ring, mx.plan(ring, serve=serve), path)


def test_each_part_is_charged(tmp_path):
    ring, path = nx.cycle_graph(300), tmp_path / "proof.gz"
    plan = mx.plan(ring, serve=[0, 2], proof=path)
    store(path, sections(path)[0], [*[(Kind.PART, [0])] * 10_000, (Kind.END, [])])
    with pytest.raises(mx.VerificationError, match=r"record \d{3,4}: .*(steps|work)"):
        mx.verify(ring, plan, path)


def test_sites_that_all_talk_beat_a_proved_backbone(tmp_path):
    graph, path = nx.Graph([(0, 1), (1, 2), (3, 4)]), tmp_path / "proof.gz"
    given = {"candidates": [1], "unreachable": "skip"}
    plan = mx.plan(graph, serve=[0, 2], **given, proof=path)
    wider = {"serve": [0, 2, 3, 4], "unserved": [3, 4], "causes": [[3, ""], [4, ""]]}
    with pytest.raises(mx.VerificationError, match="the proof has 0"):
        mx.verify(graph, edited(tmp_path, plan, **wider), path)


def test_the_pairs_of_access_are_found_again(tmp_path, monkeypatch):
    graph, path = nx.empty_graph(4), tmp_path / "proof.gz"
    nx.set_node_attributes(graph, {v: (v, 0) for v in graph}, "pos")
    find = requests.within_radius
    monkeypatch.setattr(
        requests, "within_radius", lambda at, limit, between: find(at, np.ceil(limit), between)
    )
    plan = mx.plan(graph, radius=2, access=0.5, proof=path)
    with pytest.raises(mx.VerificationError, match="other pairs"):
        mx.verify(graph, plan, path)
