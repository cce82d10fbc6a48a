"""One network in every GIS format and reference system gives the same pairs that talk."""

import json
import math
import random
import shutil
import subprocess
import sys
from itertools import combinations

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import random_connected
from pyproj import Geod
from shapely import LineString, Point

import mlst_exact as mx

pytestmark = pytest.mark.filterwarnings("ignore")
# Degrees twice, UTM, state-plane feet and Web Mercator, with the metres in the unit of each.
SYSTEMS = {4326: 1000, 4269: 1000, 32618: 1, 2263: 0.3048006, 3857: 1}
UNITS = {1000: "km", 1: "m", 0.3048006: "ft"}
EARTH = Geod(ellps="WGS84")


def drawn(seed):
    """Sites near New York, and bent lines between them."""
    rng, graph = random.Random(seed), random_connected(9, 4, seed)
    at = {v: (rng.uniform(-74.1, -73.7), rng.uniform(40.5, 40.9)) for v in graph}
    sites = gpd.GeoDataFrame(
        {"name": [f"site {v}" for v in at]}, geometry=[*map(Point, at.values())], crs=4326
    )
    rows = []
    for u, v in graph.edges:
        bend = [(a + b) / 2 + rng.uniform(-0.05, 0.05) for a, b in zip(at[u], at[v], strict=True)]
        line = LineString([at[u], bend, at[v]])
        graph[u][v]["metres"] = EARTH.geometry_length(line)
        rows.append({"from": f"site {u}", "to": f"site {v}", "geometry": line})
    along = dict(nx.all_pairs_dijkstra_path_length(graph, weight="metres"))
    metres = {
        frozenset((f"site {u}", f"site {v}")): {
            "reach": along[u][v],
            "radius": EARTH.inv(*at[u], *at[v])[2],
        }
        for u, v in combinations(graph, 2)
    }
    return sites, gpd.GeoDataFrame(rows, crs=4326), metres


def written(folder, ending, sites, lines):
    path = folder / f"net.{ending}"
    if ending == "gpkg":
        sites.to_file(path, layer="sites")
        lines.to_file(path, layer="lines")
    elif ending == "zip":
        (parts := folder / "parts").mkdir()
        sites.to_file(parts / "sites.shp")
        lines.to_file(parts / "lines.shp")
        shutil.make_archive(folder / "net", "zip", parts)
    elif ending == "shp":
        lines.to_file(path)
    else:
        pd.concat([sites, lines], ignore_index=True).to_file(
            path, driver="LIBKML" if ending == "kml" else None
        )
    return path


def pairs_of(plan):
    network = plan._request.talking
    return set(map(frozenset, network.label_pairs(network.simple_edges)))


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp", "zip", "fgb", "kml"])
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_the_same_pairs_talk(tmp_path_factory, ending, system, seed):
    sites, lines, metres = drawn(seed)
    if seed % 2 and ending != "shp":
        lines = lines[["geometry"]]
    path = written(
        tmp_path_factory.mktemp("gis"), ending, sites.to_crs(system), lines.to_crs(system)
    )
    graph, unit = mx.read_graph(path), 1000 if ending == "kml" else SYSTEMS[system]
    for name, limit in (("radius", 18_000), ("reach", 40_000)):
        plan = mx.plan(graph, **{name: limit / unit})
        assert f" {UNITS[unit]}, from " in str(plan)
        for pair, own in metres.items():
            assert (pair in pairs_of(plan)) == (own[name] <= limit) or math.isclose(
                own[name], limit, rel_tol=0.01
            )


@pytest.mark.parametrize("system", SYSTEMS)
def test_frames_of_geopandas_and_the_geojson_that_we_write(tmp_path, system):
    sites, lines, _ = drawn(1)
    plan = mx.plan(sites.to_crs(system), radius=25_000 / SYSTEMS[system])
    assert pairs_of(plan) == pairs_of(mx.plan(sites, radius=25))
    along = mx.plan(lines.to_crs(system), reach=45_000 / SYSTEMS[system])
    assert pairs_of(along) == pairs_of(mx.plan(lines, reach=45))
    mx.write_result(plan, path := tmp_path / "plan.geojson")
    assert "crs" not in json.loads(path.read_text())
    assert gpd.read_file(path)[: len(sites)].geom_equals_exact(sites, 1e-4).all()


def test_layers(tmp_path):
    sites, lines, _ = drawn(2)
    path = written(tmp_path, "gpkg", sites.to_crs(3857), lines[["geometry"]])
    assert set(mx.read_graph(path)) == set(sites["name"])
    lines[:3].to_file(path, layer="roads")
    with pytest.raises(mx.InputError, match=r"2 layers \(lines, roads\)"):
        mx.read_graph(path)
    assert len(mx.read_graph(path, pick=2).edges) == 3


def test_what_a_gis_file_lacks_is_named(tmp_path, monkeypatch):
    path = written(tmp_path, "shp", *drawn(3)[:2])
    path.with_suffix(".prj").unlink()
    with pytest.warns(mx.InputWarning, match="look like degrees.*--crs"):
        mx.plan(mx.read_graph(path), reach=40)
    assert "40 km" in str(mx.plan(mx.read_graph(path, crs=4326), reach=40))
    with pytest.raises(mx.InputError, match=r"name the \.shp"):
        mx.read_graph(path.with_suffix(".dbf"))
    path.with_suffix(".shx").unlink()
    with pytest.raises(mx.InputError, match=r"lacks its \.shx"):
        mx.read_graph(path)
    monkeypatch.setattr("mlst_exact.formats.readers.gis.find_spec", lambda name: None)
    with pytest.raises(mx.InputError, match=r"a shapefile, which needs pyogrio: .*\[gis\]"):
        mx.read_graph(path)


def test_degrees_load_no_pyproj(write):
    path = write('{"type": "LineString", "coordinates": [[7, 50], [8, 50]]}')
    script = f"""import sys, mlst_exact as mx
mx.plan(mx.read_graph({str(path)!r}), radius=80)
assert not {{"pyproj", "pyogrio"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
