"""A plan in the user's hands: routes, files, maps, limits and the command."""

import csv
import json
import signal
import subprocess
import sys
import time
from itertools import pairwise, permutations
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from oracles import INSTANCES, needs_instances
from planning.definitions import is_plan

import mlst_exact as mx
from mlst_exact.cli.main import commands

pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
FIBRE = Path(__file__).parents[2] / "examples/fibre.csv"


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def test_routes_keep_to_the_reach_and_the_hop_limit():
    graph = mx.read_graph(FIBRE)
    plan, km = (
        mx.plan(graph, reach=500, max_hops=4),
        dict(nx.shortest_path_length(graph, weight="km")),
    )
    for a, b in permutations(graph, 2):
        route = plan.route(a, b)
        assert len(route) <= 3 and set(route) <= plan.relays and bool(route) == (km[a][b] > 500)
        assert all(km[u][v] <= 500 for u, v in pairwise([a, *route, b]))
    assert plan.route("Vigo", "Vigo") == []
    with pytest.raises(mx.InputError, match="not a site"):
        plan.route("Vigo", "Oslo")
    with pytest.raises(mx.InputError, match=r"there is none.*cut off"):
        mx.plan(graph, reach=100).route("Vigo", "Porto")


def test_the_command_writes_what_verify_and_a_map_can_use(tmp_path, write):
    graph = mx.read_graph(FIBRE)
    costs = write("cost,site\n" + "".join(f"{len(v)}.5,{v}\n" for v in graph), "costs.csv")
    files = [tmp_path / f"plan.{suffix}" for suffix in ("json", "csv", "geojson", "svg")]
    wishes = ["--reach", 450, "--connectivity", 2, "--cost", costs, "--force-relays", "Faro,Vigo"]
    outputs = [f"--output={path}" for path in files[:3]]
    done = run("plan", FIBRE, *wishes, *outputs, "--plot", files[3], "--json")
    record, stored = json.loads(done.stdout), mx.read_result(files[0])
    assert (record["format_version"], record["status"]) == (1, "optimal")
    assert record["cost"] == record["bound"] == sum(len(v) + 0.5 for v in record["relays"])
    assert {"Faro", "Vigo"} < stored.relays == set(record["relays"])
    assert "meet the wishes" in run("verify", FIBRE, files[0]).stdout
    rows = list(csv.DictReader(files[1].read_text("utf-8-sig").splitlines()))
    assert {row["site"] for row in rows if row["role"] == "relay"} == stored.relays
    assert all(row["via"] in stored.relays for row in rows if row["role"] == "site")
    points = mx.read_graph(files[2])
    assert points.nodes["Faro"]["role"] == "relay" and points.nodes["Faro"]["lat"] == 37.02
    assert "Zaragoza" in files[3].read_text()
    mx.write_result(stored, tmp_path / "again.json")
    assert mx.verify(graph, mx.read_result(tmp_path / "again.json"))
    with pytest.raises(mx.InputError, match="stored plan"):
        stored.route("Faro", "Vigo")


def test_exit_codes_and_early_refusals(tmp_path, write):
    done = run("plan", FIBRE, "--reach", 100, "-o", tmp_path / "none.json")
    assert done.exit_code == 1 and "least reach" in done.stdout
    assert "infeasible as claimed" in run("verify", FIBRE, tmp_path / "none.json").stdout
    done = run("plan", write("a b\nb c\n"), "-o", tmp_path / "sites.geojson")
    assert done.exit_code == 2 and "no positions" in done.stderr
    done = run("plan", write("name,x,y\na,0.5,0\nb,1,1.5\nc,2,2.5\n"))
    assert done.exit_code == 2 and "--radius" in done.stderr


def test_maps_and_trees_stand_at_the_sites_own_positions():
    graph = mx.read_graph(FIBRE)
    for draw in (
        lambda ax: mx.plot_plan(mx.plan(graph, reach=400), ax),
        lambda ax: mx.plot_tree(graph, mx.solve(graph), ax),
    ):
        at = {text.get_text(): text.xy for text in draw(Figure().subplots()).texts}
        assert {name: point[1] for name, point in at.items()} == dict(graph.nodes(data="lat"))
        assert at["Lisboa"][0] < at["Madrid"][0] < at["Barcelona"][0]


@pytest.mark.parametrize("size", [250, 900])
@pytest.mark.parametrize(
    "wishes", [{}, {"connectivity": 2}, {"connectivity": 2, "coverage": 3}, {"max_hops": 13}]
)
def test_a_stopped_plan_is_valid_and_has_a_bound(size, wishes):
    graph = nx.random_geometric_graph(size, (7 / size) ** 0.5 + 0.04, seed=1)
    seen = []
    at_once = mx.plan(graph, **wishes, time_limit=0)
    later = mx.plan(graph, **wishes, gap=0.6, on_progress=seen.append)
    assert at_once.bound <= later.cost and 0.4 * later.cost <= later.bound <= at_once.cost
    assert later.cost == len(later.relays) < size / 2
    assert mx.verify(graph, at_once) and mx.verify(graph, later)
    assert later.cost > 150 or is_plan(graph, later.relays, **wishes)
    assert (
        later.stats["trace"][-1][1:] == [later.cost, later.bound] == [seen[-1].cost, seen[-1].bound]
    )
    assert later.stats["bound_by"] in {"start", *later.stats["members"]}


@pytest.mark.parametrize("wishes", [{}, {"connectivity": 2}, {"coverage": 2}, {"max_hops": 1}])
@pytest.mark.parametrize(
    "graph", [nx.complete_graph(4), nx.path_graph(4), nx.petersen_graph()], ids=str
)
def test_any_plan_has_members_and_a_trace(graph, wishes):
    plan = mx.plan(graph, **wishes)
    assert isinstance(plan.stats["members"], dict)
    assert [row[1:] for row in plan.stats["trace"][-1:]] == [[plan.cost] * 2] * (
        plan.cost is not None
    )


def test_ctrl_c_leaves_the_best_plan(tmp_path):
    nx.write_edgelist(nx.gnp_random_graph(300, 0.1, seed=1), tmp_path / "g.txt", data=False)
    arguments = ["plan", "g.txt", "--coverage", "3", "--output", "best.json", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "mlst_exact", *arguments], cwd=tmp_path, stdout=subprocess.PIPE
    ) as process:
        while not (tmp_path / "best.json").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        record = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, record["status"]) == (130, "feasible")
    assert mx.verify(mx.read_graph(tmp_path / "g.txt"), mx.read_result(tmp_path / "best.json"))


def table(name):
    return list(csv.DictReader((INSTANCES / "planning" / name).read_text().splitlines()))


@needs_instances
def test_published_reaches_and_radii():
    for row in table("reach.csv"):
        done = run("plan", INSTANCES / "planning" / row["file"], *row["flags"].split(), "--json")
        record = json.loads(done.stdout)
        assert row["relays"] == str(
            record["cost"] if record["status"] == "optimal" else record["status"]
        )


@needs_instances
def test_published_wishes_that_are_quick():
    for row in table("survivable.csv") + table("hops.csv"):
        if float(row["published_seconds"].replace("open", "inf") or 0) < 0.5:
            wishes = {
                key: int(row[key]) for key in ("connectivity", "coverage", "max_hops") if key in row
            }
            plan = mx.plan(mx.read_graph(INSTANCES / row["file"]), **wishes)
            assert plan.status != "feasible", row
            assert str(plan.cost or plan.status) == row.get("relays", row.get("upper")), row
