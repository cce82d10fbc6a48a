"""Sets of sites from files and columns, the table of sites, and what a plan tells of its service."""

import csv
import json

import networkx as nx
import pandas as pd
import pytest

import mlst_exact as mx

LINKS = "from,to\n" + "".join(f"s{i},s{i + 1}\n" for i in range(6))
ROLES = "site,kind,rent\ns0,tank,\ns1,pole,2\ns2,pole,3\ns3,tank,5\ns4,pole,7\n"


def planned(quick_cli, *words):
    run = quick_cli("plan", *words, "--json")
    return json.loads(run.stdout)


@pytest.mark.parametrize(
    "given",
    ["s0,s3", "kind=tank", "Kind = TANK", "site=s0,s3", "@lines.txt", "@line.txt", "@headed.csv"],
)
def test_a_set_comes_from_names_a_column_or_a_file(quick_cli, write, given):
    write(LINKS, "net.csv"), write(ROLES, "sites.csv"), write("s0, s3", "line.txt")
    write("# tanks\ns0\n\ns3\n", "lines.txt"), write('\ufeffSite\r\n"s0"\r\ns3\r\n', "headed.csv")
    plan = planned(quick_cli, "net.csv", "--sites", "sites.csv", "--serve", given)
    assert (plan["served"], plan["relays"], plan["format_version"]) == (
        ["s0", "s3"],
        ["s1", "s2"],
        2,
    )


def test_a_sites_own_name_wins_and_old_flags_take_files(quick_cli, write):
    write("from,to\n@a,x\nx,k=v\nk=v,y\n", "net.csv"), write("y\n", "a")
    assert planned(quick_cli, "net.csv", "--serve", "@a", "--serve", "k=v")["relays"] == ["x"]
    write("x\n", "barred.txt")
    solved = quick_cli("solve", "net.csv", "--force-leaves", "@barred.txt")
    assert "infeasible" in solved.stdout


def test_last_years_plan_is_this_years_existing_sites(quick_cli, write, tmp_path):
    write(LINKS, "net.csv")
    quick_cli("plan", "net.csv", "--serve", "s0,s3", "-o", "old.json")
    words = "net.csv", "--serve", "s2,s6", "--existing", "@old.json", "--force-relays", "s1"
    plan = planned(quick_cli, *words, "-o", "sites.csv")
    assert (plan["cost"], plan["new_relays"]) == (3, ["s3", "s4", "s5"])
    rows = list(csv.DictReader((tmp_path / "sites.csv").open()))
    assert [row["relay"] for row in rows] == ["", "existing", "existing", "new", "new", "new", ""]
    graph, old = mx.read_graph(tmp_path / "net.csv"), mx.read_result(tmp_path / "old.json")
    assert mx.plan(graph, serve=["s2", "s6"], existing=old).relays == {"s3", "s4", "s5"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--serve s0,S33", "'S33', which is not a site; the nearest are 's3'"),
        (
            "--sites sites.csv --serve kind=tnak",
            "no site has the kind 'tnak'; the nearest are 'tank'",
        ),
        (
            "--sites sites.csv --serve sort=tank",
            "no site has the column 'sort' (they have: site, kind",
        ),
        ("--serve @sites.csv", "give one name a line"),
        ("--serve @empty.txt", "it names no site"),
        ("--serve @absent.txt", "absent.txt"),
        ("--sites other.csv", "'s77' is not a site of the network; some are"),
        ("--sites twice.csv", "site 's1' has two rows"),
        ("--sites sites.csv --cost rent --serve s0,s3", "site 's0' has no cost"),
        ("--access 3", "give one of those too"),
        ("--gateways s0 --connectivity 2", "cannot be asked for with gateways"),
        ("--gateways s0 --force-leaves s0", "forced both to relay and not to"),
        ("--sites sites.csv -o sites.csv", "would overwrite --sites"),
        ("--existing @twice.csv -o twice.csv", "would overwrite --existing"),
    ],
)
def test_bad_input_names_its_cause(quick_cli, write, words, cause):
    write(LINKS, "net.csv"), write(ROLES, "sites.csv")
    write("site,kind\ns1,a\ns77,a\n", "other.csv"), write("site,kind\ns1,a\ns1,a\n", "twice.csv")
    write("", "empty.txt")
    run = quick_cli("plan", "net.csv", *words.split())
    assert run.exit_code == 2 and cause in run.stderr, run.stderr


def test_costs_come_from_the_table_and_verify_finds_it_again(quick_cli, write):
    write(LINKS, "net.csv"), write(ROLES, "sites.csv")
    words = "--sites sites.csv --serve kind=tank --candidates kind=pole --cost rent --proof p.gz -o p.json"
    assert planned(quick_cli, "net.csv", *words.split())["cost"] == 5
    checked = quick_cli("verify", "net.csv", "p.json", "--proof", "p.gz", "--optimal")
    assert "2 to serve: 's0', 's3'" in checked.stdout and "--sites sites.csv" in checked.stderr


ROWS = [{"name": v, "kind": "tank" if v in (0, 3) else "pole"} for v in (3, 1, 0, 2)]


@pytest.mark.parametrize(
    "sites",
    [
        ROWS,
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS).set_index("name"),
        pd.DataFrame(ROWS).to_dict("list"),
        {row["name"]: {"kind": row["kind"]} for row in ROWS},
    ],
)
def test_tables_in_python(sites):
    graph = nx.path_graph(7)
    assert mx.plan(graph, sites=sites, serve="kind=tank").relays == {1, 2}
    assert not graph.nodes[0]


def test_a_radius_joins_two_files_in_different_systems(quick_cli, write):
    write("id,Longitude,Latitude\nh1,9.000,47\nh2,9.026,47\nh3,10,47\n", "homes.csv")
    write(
        "id,x,y,epsg,kind\nm1,500300,5205164,32632,mast\nm2,501700,5205164,32632,mast\n",
        "masts.csv",
    )
    words = "homes.csv --sites masts.csv --radius 1.5 --access 0.5 --serve h1,h2,h3 --candidates kind=mast"
    assert "--unreachable skip" in planned(quick_cli, *words.split())["reason"]
    plan = planned(quick_cli, *words.split(), "--unreachable", "skip")
    assert (plan["relays"], plan["unserved"]) == (["m1", "m2"], ["h3"])
    assert plan["causes"] == [["h3", "no site that may relay is in its range"]]


def test_two_files_that_number_their_sites_alike_are_not_merged(cli, write):
    write("id,x,y\n1,0.5,100\n2,5.5,100\n", "homes.csv"), write("id,x,y\n1,3.5,100\n", "masts.csv")
    run = cli("plan", "homes.csv", "--sites", "masts.csv", "--radius", "3")
    assert run.returncode == 2 and "give them different names" in run.stderr


def test_links_get_their_lengths_from_the_tables_positions(quick_cli, write):
    write(LINKS, "net.csv")
    write("site;e;n\n" + "".join(f"s{i};{1000 * i},5;7000\n" for i in range(7)), "places.csv")
    words = (
        "net.csv",
        "--sites",
        "places.csv",
        "--coordinates",
        "e,n",
        "--reach",
        "3000",
        "-o",
        "p.json",
    )
    assert planned(quick_cli, *words)["relays"] == ["s3"]
    assert "meet the wishes" in quick_cli("verify", "net.csv", "p.json").stdout


def test_each_unserved_site_has_its_cause():
    graph = nx.Graph([*nx.path_graph(5).edges, (7, 8), (0, 9), (9, 10)])
    plan = mx.plan(graph, gateways=[0], force_leaves=[9, 10], max_hops=3, unreachable="skip")
    assert plan.causes == {
        4: "it cannot be served within 3 hops of a gateway",
        7: "no relay in its range can be joined to the gateways",
        8: "no relay in its range can be joined to the gateways",
        10: "no site that may relay is in its range",
    }
    assert "7, 8 (no relay in its range" in str(plan) and "5 of the 9 sites" in str(plan)
    with pytest.raises(mx.InputError, match="no route"):
        plan.route(1, 7)


def test_a_plain_plan_keeps_its_formats(tmp_path):
    from mlst_exact.certify.proof_format import read_proof

    mx.write_result(mx.plan(nx.path_graph(5), proof=tmp_path / "p.gz"), tmp_path / "p.json")
    record = json.loads((tmp_path / "p.json").read_text())
    assert (record["format_version"], next(read_proof(tmp_path / "p.gz"))["format_version"]) == (
        1,
        3,
    )
    assert record["served"] == [0, 1, 2, 3, 4] and "serve" not in record
