"""Files that are not in this repository, with the graphs that their authors meant."""

import csv
import json
import re

import pytest
from click.testing import CliRunner
from oracles import INSTANCES, needs_instances

from mlst_exact.cli.main import commands
from mlst_exact.formats.reading import read_network

CASES = INSTANCES.parent / "cases/inputs"
pytestmark = needs_instances


def expected_rows(folder=CASES):
    table = folder / "expected.csv"
    return list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []


@pytest.mark.parametrize("row", expected_rows(), ids=lambda row: row["file"])
def test_each_case_holds_by_its_rule(row):
    arguments = [row["command"], str(CASES / row["file"]), *row["flags"].split(), "--json"]
    done = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    if row["rule"] == "note":
        assert re.search("kept as edges; to leave them out", done.stderr), done.stderr
    elif row["rule"] == "refuse" or (row["rule"] == "read-or-name" and done.exit_code == 2):
        assert done.exit_code == 2 and row["file"] in done.stderr
        assert "connected" not in done.stderr
    else:
        assert done.exit_code == 0, done.stderr
        record = json.loads(done.stdout)
        for name in ("vertices", "edges", "value"):
            assert not row[name] or record[name] == int(row[name]), name


@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("germany50.gml", 50, 88),
        ("germany50_sndlib.txt", 50, 88),
        ("coronet_conus.json", 75, 99),
        ("coronet_conus_links.csv", 75, 99),
        ("Net3.inp", 97, 119),
        ("pglib_opf_case118_ieee.m", 118, 179),
        ("scigrid_de_lines.csv", 585, 705),
    ],
)
def test_planners_files_need_no_flag(name, vertices, edges):
    network, _ = read_network(INSTANCES / "planning" / name)
    assert (network.size, len(network.simple_keys)) == (vertices, edges)


PLACES = INSTANCES.parent / "cases/places"
# What the notes and errors of these files advise.
ADVICE = {"osmnx_projected.graphml": "--crs EPSG:32632", "near_miss.geojson": "--snap 0.001"}


@pytest.mark.parametrize("row", expected_rows(PLACES), ids=lambda row: row["file"])
def test_each_place_holds_by_its_rule(row):
    def run(*more):
        words = [row["command"], str(PLACES / row["file"]), *row["flags"].split(), *more, "--json"]
        done = CliRunner().invoke(commands, words, catch_exceptions=False)
        record = json.loads(done.stdout or "{}")
        names = (
            ("sites", "talking_pairs", "cost")
            if "cost" in record
            else ("vertices", "edges", "value")
        )
        return done, [str(record.get(name)) for name in names]

    wanted, (done, found) = [row["vertices"], row["edges"], row["value"]], run()
    if row["rule"] == "read" or found == wanted:
        assert found == wanted, done.stderr
    elif row["rule"] == "read-or-say" and done.exit_code != 2:
        advice = ADVICE.get(row["file"], "--crs EPSG:4326")
        assert row["says"] in advice and advice in done.stderr
        assert run(*advice.split())[1] == wanted
    else:
        assert done.exit_code == 2 and row["file"] in done.stderr and row["says"] in done.stderr
        assert "connected" not in done.stderr
