"""Budgets and trade-offs as commands."""

import csv
import json

import pytest

import mlst_exact as mx

LINKS = "from,to,km\na,b,10\nb,c,10\nc,d,10\nd,e,10\n"


@pytest.fixture
def plan(quick_cli, write):
    write(LINKS, "links.csv"), write("site,worth\na,1\nb,0\nc,0\nd,2.5\ne,4\n", "homes.csv")
    return lambda words: quick_cli("plan", "links.csv", *words.split())


def test_a_stored_budget_is_checked_and_a_better_one_is_kept(plan, quick_cli, tmp_path):
    shown = plan("--budget 1 --worth homes.csv -o plan.json -o sites.csv").stdout
    assert "6.5 of 7.5" in shown and "the budget serves more elsewhere" in shown
    record = json.loads((path := tmp_path / "plan.json").read_text())
    assert [record[key] for key in ("format_version", "worth", "worth_bound", "bound")] == [
        3,
        6.5,
        6.5,
        None,
    ]
    assert "a worth of 6.5" in quick_cli("verify", "links.csv", "plan.json").stdout
    path.write_text(json.dumps(record | {"worth": 7, "worth_bound": 7}))
    plan("--budget 1 --worth homes.csv -o plan.json")
    assert len(list(tmp_path.glob("plan*.json"))) == 2


def test_several_values_give_a_table_plans_and_a_picture(plan, tmp_path):
    shown = plan("--budget 2,0 --budget 1 -o curve.csv -o plans.jsonl --plot curve.svg").stdout
    rows = list(csv.DictReader((tmp_path / "curve.csv").open()))
    assert [(row["budget"], row["worth"]) for row in rows] == [("0", "0"), ("1", "3"), ("2", "4")]
    assert [json.loads(line)["worth"] for line in (tmp_path / "plans.jsonl").open()] == [0, 3, 4]
    assert "80.00%" in shown and "proved optimal" in (tmp_path / "curve.svg").read_text()


@pytest.mark.parametrize(
    "terms",
    [
        {"budget": [0, 1, 3], "force_relays": ["b"]},
        {"share": [0.5, 1]},
        {"reach": [5, 10, 20]},
    ],
)
def test_a_stored_trade_off_opens_whole_and_is_checked(plan, quick_cli, tmp_path, terms):
    curve = mx.trade_off(mx.read_graph(tmp_path / "links.csv"), **terms)
    mx.write_result(curve, path := tmp_path / "plans.jsonl")
    stored = mx.read_result(path)
    assert (stored.term, stored.rows) == (curve.term, curve.rows)
    assert len(quick_cli("verify", "links.csv", path).stdout.splitlines()) == len(curve)
    assert "one line" in plan("--existing @plans.jsonl").stderr
    assert "not TradeOff" in quick_cli("solve", "links.csv", "--warm-start", path).stderr


@pytest.mark.parametrize(
    ("cell", "worth"), [("1.200", 1202.5), ("1.200.000", 1_200_002.5), ("1 200 €", 1202.5)]
)
def test_worths_with_thousands_under_a_heading_of_ones_own(plan, write, cell, worth):
    write(f"site;homes 2026\na;{cell}\nb;0\nc;2,5\nd;0\ne;0\n", "homes.csv")
    assert json.loads(plan("--budget 1 --worth homes.csv --json").stdout)["worth"] == worth


def test_a_share_may_be_a_percentage(plan):
    assert json.loads(plan("--share 99.9% --json").stdout)["share"] == 0.999


def test_lines_that_are_no_trade_off_are_refused(plan, write):
    one, other = (plan(f"--{name} 1 --json").stdout for name in ("budget", "share"))
    for text in (one + one, one + other, one + "[]\n"):
        with pytest.raises(mx.InputError, match="trade-off"):
            mx.read_result(write(text, "plans.jsonl"))


def test_a_value_without_a_plan_has_its_reason(plan):
    some, none = plan("--reach 5,10,20"), plan("--reach 1,5")
    assert (some.exit_code, none.exit_code) == (0, 1) and "reach 5.0: " in some.stdout
    assert json.loads(plan("--reach 5 --reach 20 --json").stdout)["cost"] == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--budget 1,2 --reach 10,20", "not for budget and reach"),
        ("--budget 1,2 -o plan.json", ".jsonl"),
        ("--reach 10,20 --proof proof.gz", "one plan"),
        ("--budget 50,000", "thousands"),
        ("--budget 1,2 -o links.csv", "links.csv"),
        ("--share 0.5,95", "share"),
    ],
)
def test_what_is_refused(plan, words, message):
    done = plan(words)
    assert done.exit_code == 2 and message in done.stderr


def test_ctrl_c_keeps_the_plans_so_far():
    def interrupt(plan):
        if plan.cost == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        mx.trade_off([(1, 2), (2, 3), (3, 4), (4, 5)], budget=[1, 2, 3], on_progress=interrupt)
    assert caught.value.result.values[0] == 1 and len(caught.value.result) < 3
