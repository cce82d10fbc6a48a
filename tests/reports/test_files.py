"""Each file of a plan, read back by other programs."""

import csv
import json
import pickle
from xml.etree import ElementTree

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pytest
from oracles import ROOT

import mlst_exact as mx

NAMES = ["=1+1", "</script>", "<b>", "#N/A", "a & 'b'", "東京", "007"]
UTM = [(500_000 + 900 * at, 5_200_000 + 400 * (at % 2)) for at in range(len(NAMES))]
FIBRE = ROOT / "examples/fibre.csv"


def chain(crs="EPSG:32632", points=UTM):
    graph = nx.Graph(crs=crs)
    for number, (name, (x, y)) in enumerate(zip(NAMES, points, strict=True)):
        graph.add_node(name, x=x, y=y, role=f"={number}", height=number / 2, id=2**60 + number)
    nx.add_path(graph, NAMES, km=1)
    return graph


@pytest.fixture(scope="module")
def plan():
    return mx.plan(chain(), reach=2, demands=[(NAMES[0], NAMES[-1])])


def written(tmp_path, answer, ending):
    mx.write_result(answer, path := tmp_path / f"plan{ending}")
    return path


@pytest.mark.parametrize("ending", [".gpkg", ".geojson", ".kml"])
def test_gis_files_have_the_positions_the_fibre_and_the_names(tmp_path, plan, ending):
    path, kinds = written(tmp_path, plan, ending), ("sites", "links", "routes", "failures")
    if ending == ".geojson":
        frame = geopandas.read_file(path)
        layers = [frame[: len(NAMES)], *(frame[frame["role"] == own[:-1]] for own in kinds[1:])]
        assert list(frame)[:5] == ["site", "role", "cost", "relays_heard", "via"]
    else:
        layers = [geopandas.read_file(path, layer=own) for own in kinds]
    assert {own.crs.to_epsg() for own in layers} == {32632 if ending == ".gpkg" else 4326}
    sites, links, routes, failures = (own.to_crs(32632) for own in layers)
    assert list(sites["Name" if ending == ".kml" else "site"]) == NAMES
    for layer, points in ((sites, UTM), (links, UTM[2:5]), (routes, UTM)):
        assert np.allclose(layer.get_coordinates(), points, atol=1e-3, rtol=0) or np.allclose(
            layer.get_coordinates()[::-1], points, atol=1e-3, rtol=0
        )
    assert len(failures) == 2 + 6
    if ending != ".kml":
        assert list(sites["input_role"]) == [f"={number}" for number in range(7)]
        assert list(sites["height"]) == [number / 2 for number in range(7)]
        assert list(routes["length"]) == [6]


def test_a_balloon_in_kml_holds_no_markup_of_the_users(tmp_path, plan):
    tree = ElementTree.parse(written(tmp_path, plan, ".kml"))
    balloons = [own.text.replace("<br>", "") for own in tree.findall(".//{*}description")]
    assert "site: &lt;b&gt;" in balloons[2] and not any("<" in own for own in balloons)


def test_the_workbook_keeps_text_as_text(tmp_path, plan):
    book = openpyxl.load_workbook(written(tmp_path, plan, ".xlsx"))
    assert book.sheetnames == ["summary", "sites", "links", "routes", "failures"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {
        "s",
        "n",
        "b",
        "inlineStr",
    }
    sites = {column[0]: list(column[1:]) for column in zip(*book["sites"].values, strict=True)}
    assert sites["site"] == NAMES and list(zip(sites["x"], sites["y"], strict=True)) == UTM
    assert sites["id"][1] == str(2**60 + 1)
    summary = dict(book["summary"].values)
    assert summary["reference system"] == "EPSG:32632" and "No proof" in summary["rests on"]


def test_via_is_the_nearest_relay(tmp_path):
    graph = nx.random_geometric_graph(60, 0.25, seed=1)
    places = dict(graph.nodes(data="pos"))
    straight = {u: {v: np.hypot(*np.subtract(places[u], places[v])) for v in graph} for u in graph}
    nx.set_edge_attributes(graph, {(u, v): straight[u][v] for u, v in graph.edges}, "length")
    along = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    for terms, away in (({"radius": 0.3}, straight), ({"reach": 0.3}, along), ({}, straight)):
        found = mx.plan(graph, **terms)
        for row in csv.DictReader(written(tmp_path, found, ".csv").open()):
            nearest = min(found.relays, key=away[int(row["site"])].get)
            assert row["via"] == ("" if row["role"] == "relay" else str(nearest))


def test_files_that_need_positions_say_so(tmp_path):
    for graph, ending, message in (
        (nx.path_graph(4), ".gpkg", "position"),
        (chain("planar"), ".kml", "Earth"),
    ):
        with pytest.raises(mx.InputError, match=message):
            written(tmp_path, mx.plan(graph), ending)
    assert not list(tmp_path.iterdir())
    flat = geopandas.read_file(written(tmp_path, mx.plan(chain("planar")), ".gpkg"), layer="sites")
    assert not flat.crs.is_geographic and flat.get_coordinates().values.tolist() == list(
        map(list, UTM)
    )


@pytest.mark.parametrize("ending", [".html", ".xlsx", ".kml", ".gpkg", ".geojson", ".csv", ".json"])
def test_odd_answers_are_written_too(tmp_path, ending):
    graph = nx.relabel_nodes(chain(), {NAMES[0]: (1, "\0"), NAMES[1]: 5})
    answers = (
        mx.plan(graph, radius=1e5),
        mx.audit(graph, []),
        mx.audit(graph, [5, "007"], gateways=["<b>"], reach=1, access=0),
    )
    for answer in answers:
        assert written(tmp_path, answer, ending).stat().st_size > 100
        (tmp_path / f"plan{ending}").unlink()


def test_a_reach_on_sites_without_links(tmp_path):
    report = mx.audit(nx.empty_graph(3), [0], reach=1, demands=[(1, 2)])
    assert "no route" in written(tmp_path, report, ".html").read_text("utf-8")


def test_a_summary_has_the_worst_detour_and_failure():
    found = mx.plan(mx.read_graph(FIBRE), reach=400, repeatable=True)
    report = mx.audit(mx.read_graph(FIBRE), found, reach=400)
    lines = dict(
        line.split(maxsplit=1) for line in str(pickle.loads(pickle.dumps(found))).splitlines()
    )
    assert f"{max(own.stretch for own in report.routes):.3g} times" in lines["detour"]
    assert lines["failure"].startswith(report.failures[0].name)


def test_the_command_exits_with_1_unless_the_relays_hold(quick_cli, tmp_path):
    question = FIBRE, "--reach", 400
    quick_cli("plan", *question, "-o", "plan.json")
    assert quick_cli("audit", *question, "--relays", "@plan.json").exit_code == 0
    done = quick_cli(
        "audit",
        *question,
        "--relays",
        "Madrid,Faro",
        "-o",
        "audit.json",
        "-o",
        "audit.xlsx",
        "--plot",
        "map.svg",
    )
    record = json.loads((tmp_path / "audit.json").read_text())
    assert done.exit_code == 1 and not record["holds"] and "Vigo" in record["unserved"]
    assert all(fault in done.stdout for fault in record["faults"])
    assert (
        openpyxl.load_workbook(tmp_path / "audit.xlsx")["faults"].max_row
        == len(record["faults"]) + 1
    )
    wrong = quick_cli("audit", *question, "--relays", "Madird")
    assert wrong.exit_code == 2 and "Madrid" in wrong.stderr


@pytest.mark.filterwarnings("ignore:the links have no lengths")
def test_names_on_a_map_do_not_collide_and_lines_follow_the_links():
    from matplotlib.figure import Figure

    graph = nx.random_geometric_graph(120, 0.2, seed=4)
    graph = nx.relabel_nodes(graph, {site: f"Station number {site}" for site in graph})
    found = mx.plan(graph, reach=0.3, gap=0.5)
    ax = mx.plot_plan(found, Figure((6, 5)).subplots())
    ax.figure.draw_without_rendering()
    boxes = [own.get_window_extent() for own in ax.texts if own.get_visible()]
    assert len(boxes) > 20 and all(own.count_overlaps(boxes) == 1 for own in boxes)
    links, *drawn = (
        {frozenset(map(tuple, line)) for line in own.get_segments()} for own in ax.collections[:3]
    )
    assert all(own and own <= links for own in drawn)
    ax = mx.plot_plan(mx.plan(graph, radius=0.5), Figure().subplots())
    assert sum(len(own.get_segments()) for own in ax.collections[:3]) < 130


@pytest.mark.parametrize(("name", "shown"), [("roadm N{}", "N0"), ("Mast {}", "Mast 0")])
def test_a_crowded_map_leaves_out_a_word_that_all_names_share(name, shown):
    from matplotlib.figure import Figure

    graph = nx.relabel_nodes(nx.star_graph(50), name.format)
    assert mx.plot_plan(mx.plan(graph), Figure().subplots()).texts[0].get_text() == shown


def test_a_letter_that_the_usual_font_lacks_comes_from_another():
    from mlst_exact.pictures.labels import families_for

    usual = families_for("Zürich")
    # One of the fonts that come with matplotlib has this script letter.
    assert len(usual) == 1 and families_for("\U0001d4d0")[:-1] == usual
