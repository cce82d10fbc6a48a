"""What positions and lengths mean, as files and people write them."""

import json
import warnings

import networkx as nx
import openpyxl
import pytest

import mlst_exact as mx
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.angles import angle_of
from mlst_exact.problem.plan import PlanBasis
from mlst_exact.problem.positions import positions_of

DEGREE = 111.195  # km


def quietly(call, *arguments, **named):
    with warnings.catch_warnings(action="error"):
        return call(*arguments, **named)


def points(path, **options):
    plan = mx.plan(mx.read_graph(path, **options), radius=0)
    positions = positions_of(plan._request.network)
    return positions.reference.unit, positions.stated.round(4).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "-33.5", "33.5S", "33.5 s", "S33.5", "33.5° S", "-33,5", "33°30'S", "33° 30′ 00″ S", "33 30 0 S",
        "S 33 30.0", "-33:30:00", "33d30m00sS", "33°30'0''S", "33-30-00S", "−33.5°", "033.5W",
    ],
)  # fmt: skip
def test_degrees_as_people_write_them(text):
    assert angle_of(text).degrees == -33.5


@pytest.mark.parametrize("text", ["33°75'", "-33.5S", "N33S", "33.5°30'", "north", "", "1 2 3 4"])
def test_what_is_no_angle(text):
    assert angle_of(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "NAME,LAT,LON\na,50.5,7.25\nb,51.5,-8.75\n",
        "nombre;Latitud;Longitud\na;50,500;7,250\nb;51,500;-8,750\n",
        "name,lat,lon\na,50°30'N,7°15'E\nb,51°30'N,8°45'W\n",
        "name,x,y\na,50.5N,7.25E\nb,51.5N,8.75W\n",
        "stop_id,stop_lat,stop_lon\na,50.5,7.25\nb,51.5,-8.75\n",
        "id,latitudeI,longitudeI\na,505000000,72500000\nb,515000000,-87500000\n",
        'name,lat/lon\na,"50.5, 7.25"\nb,"51.5,-8.75"\n',
        "name,LngLat\na,7.25 50.5\nb,-8.75 51.5\n",
        "name,GPS\na,50°30'N 7°15'E\nb,51°30'N 8°45'W\n",
        "name,geom\na,SRID=4326;POINT(7.25 50.5)\nb,SRID=4326;POINT Z (-8.75 51.5 3)\n",
        "name,lon,lat,WKT\na,7,50,POINT (7.25 50.5)\nb,8,51,POINT (-8.75 51.5)\n",
        "name,geom\na,0101000020E61000000000000000001D400000000000404940\n"
        "b,0101000020E610000000000000008021C00000000000C04940\n",
        "name,x,y,SRID\na,7.25,50.5,4326\nb,-8.75,51.5,4326\n",
        "id,lat,lon,zone\n1,50.5,7.25,1\n2,51.5,-8.75,1\n",
    ],
)
def test_positions_need_no_flag_and_get_no_note(write, text):
    assert quietly(points, write(text, "sites.csv")) == ("km", [[7.25, 50.5], [-8.75, 51.5]])


@pytest.mark.parametrize(
    ("text", "says", "options"),
    [
        ("name,x,y\na,7.25,50.5\nb,-8.75,51.5\n", "--crs EPSG:4326", {"crs": "epsg:4326"}),
        ("WKT\nPOINT (7.25 50.5)\nPOINT (-8.75 51.5)\n", "--crs EPSG:4326", {"crs": 4258}),
        ("nimi,leveys,pituus\na,50.5,7.25\nb,51.5,-8.75\n", "--coordinates", {"coordinates": "Pituus,leveys"}),
        ("a,50.5,7.25\nb,51.5,-8.75\n", "--coordinates", {"coordinates": (3, 2)}),
        ('name,gps\na,"7.25,50.5"\nb,"-8.75,51.5"\n', "gps#1,gps#2", {"coordinates": "gps#1,gps#2"}),
        ("name,lat,lon,latitude\na,5,7.25,50.5\nb,6,-8.75,51.5\n", "both lat and latitude",
         {"coordinates": "lon,latitude"}),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
def test_a_doubt_names_the_flag_that_settles_it(write, quick_cli, text, says, options):
    path = write(text, "sites.csv")
    assert says in quick_cli("plan", path, "--radius", 5000).stderr
    assert points(path, **options) == ("km", [[7.25, 50.5], [-8.75, 51.5]])


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:3857", 3857, "urn:ogc:def:crs:EPSG::3857", "+init=epsg:3857", {"init": "epsg:3857"},
        "http://www.opengis.net/def/crs/EPSG/0/3857", "SRID=3857", "EPSG:900913",
        {"type": "EPSG", "properties": {"code": 3857}}, "+proj=merc +a=6378137 +b=6378137",
    ],
)  # fmt: skip
def test_a_reference_system_in_any_spelling_gives_ground_distances(crs):
    graph = nx.empty_graph(3, create_using=nx.Graph(crs=crs))
    graph.graph["crs"] = crs
    nx.set_node_attributes(graph, {v: (1e6 + 2000 * v, 8.4e6) for v in graph}, "pos")
    plan = quietly(mx.plan, graph, radius=1010)
    assert plan.relays == {1} and "1010 m, from ground distances" in str(plan)


def test_bad_options_are_named(write):
    path = write("name,lon,lat\na,7,50\nb,8,51\n")
    for options, cause in [
        ({"crs": "EPSG:99"}, "unknown reference system"),
        ({"crs": 32632}, "degrees by their names and values"),
        ({"coordinates": "lon,lat,z"}, "names two columns"),
        ({"coordinates": "lon,name2"}, "no site has the coordinate 'name2'"),
        ({"snap": -1}, "snap must be a distance"),
    ]:
        with pytest.raises(mx.InputError, match=cause):
            mx.read_graph(path, **options)


def test_the_unit_is_in_summary_record_and_map(write, quick_cli, tmp_path):
    write("from,to,Length (mi)\na,b,1\nb,c,2\n", "net.csv")
    run = quick_cli("plan", "net.csv", "--reach", 30, "-o", "plan.json", "--plot", "map.svg")
    said = "30 mi, from the links' 'Length (mi)'"
    assert not run.stderr and said in run.stdout and "30 mi" in (tmp_path / "map.svg").read_text()
    assert "about 3 mi across, and the reach is 10 times that" in run.stdout
    assert json.loads((tmp_path / "plan.json").read_text())["unit"] == "mi"
    assert str(mx.read_result("plan.json")) + "\n" == run.stdout
    assert said in quick_cli("verify", "net.csv", "plan.json").stdout


def test_info_describes_a_table_of_sites(write, quick_cli):
    run = quick_cli("info", write("name,lon,lat\na,7,50\nb,7,51\nc,7,53\n"))
    assert "3, with no links" in run.stdout and "joining radius     222.39" in run.stdout


@pytest.mark.parametrize(
    "text", ["name,x,y\na,3.5,4.5\nb,6.5,8.5\n", "name,x_m,y_m\n7,3.5,4.5\n9,6.5,8.5\n",
             "DIMENSION: 2\nEDGE_WEIGHT_TYPE: ATT\nNODE_COORD_SECTION\n1 0 0\n2 9 9\nEOF\n"]
)  # fmt: skip
@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
def test_planar_geojson_reads_back_as_it_was(write, tmp_path, text):
    plan = mx.plan(mx.read_graph(write(text)), radius=5)
    mx.write_result(plan, path := tmp_path / "plan.geojson")
    again = mx.plan(mx.read_graph(path), radius=5)
    assert (
        PlanBasis.of(again).graph_identity == PlanBasis.of(plan).graph_identity
        and again._width == plan._width
    )
    assert again._request.measure.unit == plan._request.measure.unit


@pytest.mark.parametrize(
    ("column", "numbers"),
    [
        ("1,010.5|900", [1010.5, 900]),
        ("1.010,5|1.100", [1010.5, 1100]),
        ("900,5|1.100", [900.5, 1100]),
        ("900.5|1,100", [900.5, 1100]),
        ("1 234,5|1\u00a0100|12", [1234.5, 1100, 12]),
        ("1'234.5|1,23,456|1,234,567", [1234.5, 123456, 1234567]),
        ("1.234.567|1.100", [1234567, 1100]),
        ("900,5|1.100|n/a", [900.5, 1100, "n/a"]),
        ("1.100|12", [1.1, 12]),
        ("1,100|12", ["1,100", 12]),
        ("1,5|2.5|1,100", [1.5, 2.5, "1,100"]),
        ("10.100.100.100|1,234,567|x", ["10.100.100.100", "1,234,567", "x"]),
    ],
)
def test_thousands_separators(column, numbers):
    assert numbers_where_possible(column.split("|")) == numbers


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,km,km\na,b,100,10\nb,c,100,10\n", r"km \(1\) or km \(2\)"),
        ("from,to,length,Length\na,b,100,10\nb,c,100,10\n", "length or Length"),
        ("from,to,length,unit\na,b,500,m\nb,c,0.5,km\n", r"mixed units \(km, m\)"),
        ("from,to,length,unit\na,b,500,m\nb,c,1,km\nb,a,1,km\n", "mixed units"),
        ("from,to,length\na,b,500 m\nb,c,0.5 km\n", "mixed units"),
        ("from,to,km\na,b,500 m\nb,c,5\n", "mixed units"),
    ],
)
@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
def test_repeated_columns_and_mixed_units_are_not_resolved(write, text, cause):
    graph = mx.read_graph(write(text))
    assert mx.solve(graph).value == 2
    with pytest.raises(mx.InputError, match=cause):
        mx.plan(graph, reach=150)


def test_prices_with_their_currency(write):
    def prices(*cells):
        rows = "".join(f"s{at};{at};0;{cell}\n" for at, cell in enumerate(cells))
        return [price for _, price in mx.read_graph(write(f"name;x;y;COST\n{rows}")).nodes("COST")]

    assert prices("$1,200.50", "$７") == prices("1.200,50 €", "7") == [1200.5, 7]
    assert prices("$5", "5 €") == ["$5", "5 €"]


@pytest.mark.parametrize("short", ["5", "5 km"])
def test_of_parallel_links_the_shortest_counts(write, short):
    long = short.replace("5", "40")
    for rows in ([short, long], [long, short]):
        path = write(f"from,to,Span\na,b,{short}\n" + "".join(f"b,c,{own}\n" for own in rows))
        assert mx.plan(mx.read_graph(path), reach=6, length="span").relays == {"b"}


def collection(write, *features, **members):
    listed = [
        {
            "type": "Feature",
            "geometry": kind and {"type": kind, "coordinates": at},
            "properties": own,
        }
        for kind, at, own in features
    ]
    return write(json.dumps({"type": "FeatureCollection", "features": listed, **members}))


def lengths(graph, name="length"):
    return sorted(round(value, 1) for *_, value in graph.edges(data=name))


def test_a_stated_length_beats_a_drawn_one_and_a_computed_one_does_not(write):
    def plan(**stated):
        lines = [
            ("LineString", [[0, y], [0, y + 1]], {key: x[y] for key, x in stated.items()})
            for y in (0, 1)
        ]
        return mx.plan(mx.read_graph(collection(write, *lines)), reach=250)

    assert quietly(plan, km=[200, 200]).cost == 1
    assert quietly(plan, Shape_Length=[1.0, 1.0])._width == pytest.approx(2 * DEGREE, rel=1e-4)
    with pytest.warns(mx.InputWarning, match="1 of its lines state no km"):
        assert plan(km=[120, None])._width == pytest.approx(120 + DEGREE, rel=1e-4)
    with pytest.raises(mx.InputError, match="has no length"):
        plan(length=[120_000, None])


def test_a_geometry_beats_stale_properties(write):
    sites = [
        ("Point", [7, 50 + y], {"name": f"s{y}", "Latitude": 50, "Longitude": 7}) for y in range(3)
    ]
    assert quietly(mx.plan, mx.read_graph(collection(write, *sites)), radius=120).relays == {"s1"}


def test_a_seam_is_no_site(write):
    west, east = [[179, 0], [180, 0]], [[-180, 0], [-179, 0]]
    more = ("LineString", [[-179, 0], [-178, 0]], {"km": 7})
    for cut in (
        [("MultiLineString", [west, east], {"km": 10})],
        [("LineString", west, {"km": 4}), ("LineString", east[::-1], {"km": 6})],
        [("MultiLineString", [[[-179, 0], [-179, 1]], [[-179, 2], [-179, 1]]], {"km": 10})],
    ):
        graph = quietly(mx.read_graph, collection(write, *cut, more))
        assert lengths(graph, "km") == [7, 10] and lengths(graph) == [111.2, 222.4]


def test_lines_that_share_an_inner_point_meet_unless_they_run_between_sites(write):
    cross = [
        ("LineString", [[0, 1], [1, 1], [2, 1], [3, 1]], {}),
        ("LineString", [[1, 0], [1, 1], [1, 2]], {}),
    ]
    with pytest.warns(mx.InputWarning, match="joined at 1 inner"):
        assert mx.solve(mx.read_graph(collection(write, *cross))).value == 4
    ends = [("Point", at, {"name": str(at)}) for _, line, _ in cross for at in (line[0], line[-1])]
    with pytest.warns(mx.InputWarning, match="--snap"):
        assert len(mx.read_graph(collection(write, *cross, *ends)).edges) == 2
    with pytest.warns(mx.InputWarning, match="joined at 1 inner"):
        assert len(mx.read_graph(collection(write, *cross, *ends), snap=0).edges) == 4


@pytest.mark.parametrize("start", [[1.00001, 0], [0.5, 0.00001], [0.5, -0.00001]], ids=str)
def test_ends_that_nearly_meet(write, start):
    path = collection(
        write, ("LineString", [[0, 0], [1, 0]], {}), ("LineString", [start, [1, 1]], {})
    )
    with pytest.warns(mx.InputWarning, match=r"--snap 0\.01 "):
        assert not nx.is_connected(mx.read_graph(path))
    for snap in (0.01, "2 m"):
        graph = quietly(mx.read_graph, path, snap=snap)
        assert nx.is_tree(graph) and len(graph) == (3 if start[0] > 1 else 4)
    with pytest.warns(mx.InputWarning):
        assert not nx.is_connected(mx.read_graph(path, snap="1 m"))


def test_a_site_beside_a_line_is_snapped_to_it(write):
    sites = [
        ("Point", at, {"name": name})
        for name, at in zip("abc", ([0, 0], [1, 1e-5], [2, 1e-5]), strict=True)
    ]
    path = collection(write, *sites, ("LineString", [[0, 0], [2, 0]], {}))
    assert mx.solve(mx.read_graph(path, snap="5m")).backbone == {"b"}


def test_ends_as_objects_and_sites_without_a_geometry(write):
    a, b, c = ({"id": f"id-{name}", "name": name} for name in "abc")
    spans = [(None, None, {"start": a, "end": b}), (None, None, {"start": b, "end": c})]
    sites = [("Point", [0, 1], a), (None, None, b), ("Point", [0, 2], c)]
    assert mx.solve(mx.read_graph(collection(write, *sites, *spans))).backbone == {"b"}


def test_a_table_of_lines_without_ends(write):
    text = (
        'WKT,id\n"LINESTRING (0 0,30 40)",1\n"MULTILINESTRING ((30 40,30 100),(30 100,30 200))",2\n'
    )
    assert lengths(quietly(mx.read_graph, write(text, "lines.csv"))) == [50, 160]


EPANET = (
    "[JUNCTIONS]\na 0 9\nb 0\n[TANKS]\nc 0\n[PIPES]\np a b 100\nq b c 100\n[DEMANDS]\na 1\na 2.5\n"
)


@pytest.mark.parametrize(("flow", "unit"), [("", "ft"), ("Units lps", "m"), ("UNITS MGD", "ft")])
def test_epanet(write, flow, unit):
    more = f"[OPTIONS]\n{flow}\n[COORDINATES]\na 6 50\nb 6 51\nc 6 52\n[BACKDROP]\nUNITS Degrees\n"
    graph = mx.read_graph(write(EPANET + more))
    assert dict(graph.nodes(data="demand")) == {"a": 3.5, "b": 0, "c": 0}
    assert f"150 {unit}," in str(mx.plan(graph, reach=150))
    assert quietly(mx.plan, graph, radius=120).relays == {"b"}


CASE = "function mpc = c\nmpc.bus = [1 3; 2 1; 3 1];\nmpc.branch = [\n{}];\n{}\n"


@pytest.mark.parametrize(
    "statement",
    [
        "mpc.branch(mpc.branch(:, 1) == 1, 11) = 0;",
        "if true, mpc.branch([1; 2], 11) = 0; end",
        "x = 1; mpc.('branch')(1, 11) = 0;",
        "[n, mpc.branch] = deal(1, []);",
        "mpc.branch(1, ...\n 11) = 0;",
    ],
)
def test_no_statement_of_a_matpower_case_is_overlooked(write, statement):
    with pytest.raises(mx.InputError, match="changes branch"):
        mx.read_graph(write(CASE.format("1 2; 2 3", statement)))


@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
@pytest.mark.parametrize("x", ["0.1 / Z", "1 - 0.9", "2 *3", "(1 + 2)", "-1", "max(1, 2)"])
def test_an_expression_is_one_element(write, x):
    rows = "".join(
        f"{ends} 0 {x} 0 1 1 1 1 1 {status};\n"
        for ends, status in [("1 2", 1), ("2 3", 1), ("1 3", 0)]
    )
    harmless = "disp('mpc.branch(1, 11) = 0'); if mpc.branch(1, 1) == 2, end"
    assert len(mx.read_graph(write(CASE.format(rows, harmless))).edges) == 2


def test_tsplib_with_edges_coordinates_and_its_own_metric(write):
    nodes = "NODE_COORD_SECTION\n3 60 0\n2 30 0\n1 0 0\n"
    text = f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: ATT\n{nodes}EDGE_DATA_SECTION\n1 2\n2 3\n-1\nEOF\n"
    graph = mx.read_graph(write(text))
    assert graph.nodes[3]["x"] == 60 and len(graph.edges) == 2
    assert [quietly(mx.plan, graph, radius=radius).cost for radius in (9.4, 9.5, 19)] == [
        None,
        1,
        0,
    ]


@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
def test_gnpy_workbook(tmp_path):
    book = openpyxl.Workbook()
    nodes, links = book.create_sheet("Nodes"), book.create_sheet("Links")
    for row in [("City", "Latitude", "Longitude", "Type"), ("a", 0, 0, None), ("hut", 1, 2, "ILA"),
                ("b", 3, 4, "ROADM"), ("c", 5, 6, "ILA")]:  # fmt: skip
        nodes.append(row)
    for row in [(None, None, "east", "west"), ("Node A", "Node Z", "Distance (km)", "Distance (km)"),
                ("a", "hut", 50, None), ("b", "hut", 60, 65), ("b", "c", None, None)]:  # fmt: skip
        links.append(row)
    book.save(path := tmp_path / "net.xlsx")
    graph = mx.read_graph(path)
    assert list(graph.edges(data="length")) == [("a", "b", 115), ("b", "c", 80)]
    assert "lon" not in graph.nodes["a"] and graph.nodes["b"]["lon"] == 4
    assert lengths(mx.read_graph(path, pick=2), "Distance (km)") == [50, 65, 80]


def test_a_list_of_buses_is_no_star(write):
    with pytest.raises(mx.InputError, match="table of nodes"):
        mx.read_graph(write("name,v_nom,carrier\n0,380,AC\n1,380,AC\n2,380,AC\n"))
