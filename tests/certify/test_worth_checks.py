"""The checker on budgets, shares and worths."""

import random
from dataclasses import replace

import networkx as nx
import pytest
from certify.forging import accepts, edited
from planning.limits import drawn_limited_job
from planning.service import subsets

import mlst_exact as mx
from mlst_exact.certify.worth import check_beyond_limit, check_limited, spare_relays

PATH = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)]
WORTHS = {1: 5, 2: 1, 3: 1, 4: 1, 5: 1, 6: 2}


def test_each_set_is_judged_by_the_definitions():
    rng = random.Random(0)
    for _ in range(60):
        job = drawn_limited_job(rng, (1, 3, 4, 5))
        job = replace(
            job, **rng.choice([{"budget": rng.randint(0, 3)}, {"share": rng.choice([0, 0.5, 1])}])
        )
        request, plans = job.request, job.plans()
        for relays in subsets(set(job.graph) - set(job.gateways)):
            served = job.served(relays) if relays in plans else None
            point = served is not None and (job.cost_of(relays), job.worth_of(served))
            holds = bool(point) and job.optimum({point}) is not None
            claims = request.mask(relays), request.mask(served or ())
            assert accepts(check_limited, request, *claims) == holds
            if holds:
                rests = {own: job.served(relays - {own}) for own in relays - set(job.force_relays)}
                spare = [
                    own
                    for own, rest in rests.items()
                    if rest is not None and job.worth_of(rest) >= point[1]
                ]
                assert spare_relays(request, claims[0] | request.is_gateway) == sorted(spare)
                assert not served or not accepts(
                    check_limited, request, claims[0], claims[1] & False
                )
        if job.optimum(job.points()) is None:
            check_beyond_limit(request)
        else:
            assert not (accepts(check_beyond_limit, request) and check_beyond_limit(request))


@pytest.mark.parametrize(
    ("limit", "changes", "message"),
    [
        ({"budget": 1}, {"budget": 0}, "more than the budget"),
        ({"budget": 1}, {"worth": 8, "worth_bound": 8}, "claims the worth 8"),
        ({"budget": 1}, {"worth": 6, "worth_bound": 6}, "claims the worth 6"),
        ({"budget": 1}, {"worth_bound": 6, "gap": 1 / 7}, "beats the bound 6"),
        ({"budget": 1}, {"worth_bound": None, "gap": None}, "beats the bound None"),
        ({"budget": 1}, {"worth_bound": 14, "gap": 0.5}, "the bound 14 is not 7"),
        ({"budget": 1}, {"bound": 1}, "other than its worth"),
        (
            {"budget": 2},
            {"relays": [1, 2, 3], "new_relays": [1, 2, 3], "cost": 3, "budget": 3},
            "1 could be dropped",
        ),
        ({"share": 0.6}, {"share": 0.7}, "less than the share"),
        ({"share": 0.6}, {"worth_bound": 7}, "other than its cost"),
        ({"share": 1, "force_leaves": [3]}, {"share": 0.5}, "a plan exists"),
        ({"share": 1, "force_leaves": [3]}, {"worth": 3}, "relays or figures"),
        (
            {"budget": 0, "force_relays": [2]},
            {"relays": [2], "new_relays": [2]},
            "relays or figures",
        ),
        (
            {"budget": 0, "force_relays": [2]},
            {"cost": 1, "worth": 1, "worth_bound": 1, "bound": 1, "gap": 0},
            "relays or figures",
        ),
        ({"budget": 0, "force_relays": [2]}, {"budget": 1}, "a plan exists"),
        ({"budget": 0, "force_relays": [2]}, {"force_relays": []}, "a plan exists"),
    ],
)
def test_forged_plans_are_refused(tmp_path, limit, changes, message):
    plan = mx.plan(PATH, worth=WORTHS, **limit)
    mx.verify(PATH, edited(tmp_path, plan))
    with pytest.raises(mx.VerificationError, match=message):
        mx.verify(PATH, edited(tmp_path, plan, **changes))


def test_it_says_what_it_has_not_checked():
    assert "not checked" in mx.verify(PATH, mx.plan(PATH, budget=3, force_relays=[1, 4]))
    for terms in ({"budget": 1}, {"budget": 9, "force_leaves": [2]}):
        assert "as claimed" in mx.verify(PATH, mx.plan(PATH, force_relays=[1, 4], **terms))


def test_worths_are_read_again_from_the_network():
    nx.set_node_attributes(graph := nx.Graph(PATH), WORTHS, "homes")
    plan = mx.plan(graph, budget=1, worth="homes")
    mx.verify(graph, plan)
    for graph.nodes[6]["homes"] in (1, 50):
        with pytest.raises(mx.VerificationError, match="other worths"):
            mx.verify(graph, plan)


def test_skipping_more_worth_than_is_needed_is_refused(tmp_path):
    links = [*PATH, (7, 8)]
    plan = mx.plan(links, unreachable="skip", worth=WORTHS | {7: 5, 8: 6})
    other = [*map(list, WORTHS.items()), [7, 5], [8, 6]]
    other[1][1] += 1
    assert plan.served == {7, 8}
    with pytest.raises(mx.VerificationError, match="another would serve"):
        mx.verify(links, edited(tmp_path, plan, worths=other))


def test_each_plan_of_a_trade_off_is_checked():
    graph = nx.path_graph(6)
    curve = mx.trade_off(graph, budget=[1, 2, 3])
    assert mx.verify(graph, curve).splitlines()[1].startswith("budget 2: ")
    with pytest.raises(mx.InputError, match="one plan"):
        mx.verify(graph, curve, "proof.gz")
    curve[1].worth = curve[1].worth_bound = 5
    with pytest.raises(mx.VerificationError, match="budget 2: "):
        mx.verify(graph, curve)
