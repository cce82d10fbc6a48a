import threading
import time

import networkx as nx
import pytest
from oracles import shuffled
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.member import Member
from mlst_exact.portfolio.runner import Runner
from mlst_exact.portfolio.schedule import BONUS, Ledger, _next_up, run_portfolio
from mlst_exact.problem.instance import Instance, Wishes
from mlst_exact.problem.search import credited_to

RING = nx.cycle_graph(100)


def member(name, work, promise=1, **traits):
    methods = {"promise": lambda *_: promise, "run": lambda _, search, clone: work(search)}
    return type(name, (Member,), {"name": name, "is_awaited": True} | methods | traits)


def idle(search):
    while not search.must_stop():
        time.sleep(0.001)


def test_a_paused_member_waits_and_then_goes_on_where_it_was():
    search, steps, stepped = from_the_worst(RING), [], threading.Semaphore(0)

    def count(search):
        while not search.must_stop():
            steps.append(len(steps))
            runner.pause()
            stepped.release()

    runner = Runner(member("counter", count)(Board(search, 1)), 0, search, threading.Event())
    for turn in range(1, 4):
        runner.resume()
        assert stepped.acquire(timeout=60) and not stepped.acquire(timeout=0.02)
        assert steps == list(range(turn))
    runner.stop()
    runner.join()
    assert runner.has_ended and not search.budget.must_stop()


def test_turns_follow_the_shares_and_never_pass_the_threads():
    search = from_the_worst(RING, threads=2)
    kinds = [member("wide", idle, is_wide=True), member("a", idle), member("b", idle)]
    wide, a, b = (Runner(kind(Board(search, 1)), 0, search, threading.Event()) for kind in kinds)
    shares, used = {wide: 6, a: 1, b: 1}, dict.fromkeys([wide, a, b], 0)
    for _ in range(400):
        chosen = _next_up(shares, 1, 2)
        assert sum(runner.threads for runner in chosen) == 2
        for runner in chosen:
            runner.charged += runner.threads / shares[runner]
            used[runner] += runner.threads
    assert list(used.values()) == pytest.approx([600, 100, 100], abs=3)


def test_the_bonus_goes_to_whoever_closes_the_gap():
    search = from_the_worst(RING)
    ledger = Ledger(search)
    with credited_to(search, "useful"):
        search.best.tighten(10)
    ledger.enter({"useful": 1, "useless": 1}, ledger.age)
    assert (ledger.bonus("useful"), ledger.bonus("useless")) == (BONUS, 0)


def test_one_members_proof_or_error_ends_them_all():
    def fail(search):
        raise MemoryError

    before, search = threading.active_count(), from_the_worst(RING)
    with pytest.raises(MemoryError):
        run_portfolio(Board(search, 1), [member("idle", idle, 2), member("failing", fail)])
    prover = member("prover", lambda search: search.best.tighten(2))
    run_portfolio(Board(search, 1), [member("idle", idle, 2), prover])
    assert search.best.closed and search.best.authors()[1] == "prover"
    assert threading.active_count() == before


def test_without_a_limit_it_ends_once_nothing_can_prove():
    search = from_the_worst(RING)
    run_portfolio(Board(search, 1), [member("idle", idle, is_awaited=False)])
    assert not search.best.closed


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stopped_solve_says_who_improved_what(threads):
    graph = shuffled(nx.random_regular_graph(3, 1500, seed=0))
    result = mx.solve(graph, time_limit=1.5, threads=threads)
    members = result.stats["members"]
    # A relay of degree three adds at most one leaf.
    assert result.value < result.bound == 1500 // 2 + 1 or result.status == "optimal"
    for field, count in (("tree_by", "trees"), ("bound_by", "bounds")):
        # On a slow machine, time may end before anyone has improved on the start.
        improvers = {name for name, member in members.items() if member[count]}
        assert result.stats[field] in (improvers or {"start"})
    assert members and members.keys() == result.stats["engines"].keys()


def test_a_member_refuses_wishes_unless_it_says_otherwise():
    search = from_the_worst(RING)
    plain = search.instance
    wished = search.on(Instance(plain.native, plain.weights, plain.forced_leaves, Wishes(2, 1, 60)))
    wished.best.offer_backbone(~plain.forced_leaves)
    for traits, takes in [
        ({}, [True, False]),
        ({"honours": {"max_hops"}}, [True, False]),
        ({"honours": {"max_hops", "connectivity"}}, [True, True]),
        ({"only_bounds": True, "needs_wishes": True}, [False, True]),
    ]:
        kind = member("some", idle, **traits)
        assert [kind.takes(Board(own, 1)) for own in (search, wished)] == takes
