"""The corners of each format's specification, the planners' formats, archives and labels."""

import io
import json
import tarfile
import zipfile

import pytest
from formats.test_tables import NUMBERED_PAW, PAW, edges_of

import mlst_exact as mx
from mlst_exact.formats.text import limits

pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
GRAPHML = """<graphml><key id="k" for="node" attr.name="city" attr.type="string"/>
<key id="w" for="node" attr.name="cost" attr.type="int"><default>5</default></key>
<graph edgedefault="undirected">
<node id="a"><data key="k">Ayr</data><data key="w">1</data></node>
<node id="b"><data key="k">Oban</data></node><node id="c"><data key="k">Perth</data></node>
<edge source="a" target="b" directed="true"/><edge source="c" target="b"/></graph></graphml>"""
MATPOWER = """function mpc = case4
mpc.bus = [1 3; 2 1; 3 1; 4 1];
mpc.branch = [
 1 2 0 0 0 0 0 0 0 0 1; 1 3 0 0 0 0 0 0 0 0 1
 2 3 0 0 0 0 0 0 0 0 1; 3 4 0 0 0 0 0 0 0 0 1
 1 4 0 0 0 0 0 0 0 0 0; % out of service
];
"""


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (MATPOWER, NUMBERED_PAW),
        (
            "[JUNCTIONS]\na\nb\nc\nd\n[PIPES]\n1 a b 9\n2 a c 9\n[PUMPS]\n3 b c\n[VALVES]\n4 c d\n",
            PAW,
        ),
        ("strict graph { edge [len=2]; a -- {b c}; subgraph { b -- c } c -- d; c -- d }", PAW),
        ("*Vertices 4 2\n*Edges\n1 3\n2 3\n2 4\n", "1-3 2-3 2-4"),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", "1-2 2-3"),
        ("4 4 100\n9 2 3\n9 1 3\n9 1 2 4\n9 3\n", NUMBERED_PAW),
        ('{"a": ["b", "c"], "b": ["c"], "c": ["d"]}', PAW),
        ("[[1, 2], [1, 3], [2, 3], [3, 4]]", NUMBERED_PAW),
        (GRAPHML, "a-b b-c"),
    ],
)
def test_corners_of_the_formats(write, text, edges):
    assert edges_of(mx.read_graph(write(text, "download"))) == edges


def test_a_case_that_changes_its_tables_is_refused(write):
    with pytest.raises(mx.InputError, match="changes branch"):
        mx.read_graph(write(MATPOWER + "mpc.branch(2, 11) = 0;\n"))


def test_metis_keeps_isolated_vertices(write):
    graph = mx.read_graph(write("4 2\n2\n1 4\n\n2\n", "g.graph"))
    assert (len(graph), edges_of(graph)) == (4, "1-2 2-4")


def test_geojson_lines_meet_at_named_points_and_have_lengths(write):
    def feature(kind, coordinates, **properties):
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    features = [feature("Point", [0, i], name=name) for i, name in enumerate("abc")]
    features.append(feature("LineString", [[0, 0], [0, 1], [0, 2]]))
    graph = mx.read_graph(write(json.dumps({"type": "FeatureCollection", "features": features})))
    assert edges_of(graph) == "a-b b-c" and graph.nodes["c"]["lat"] == 2
    assert graph["a"]["b"]["length"] == pytest.approx(111.195, abs=1e-3)


def test_labels_name_the_results_and_the_forced_leaves(cli, write):
    path = write(GRAPHML)
    assert dict(mx.read_graph(path, labels="city").nodes(data="cost")) == {
        "Ayr": 1,
        "Oban": 5,
        "Perth": 5,
    }
    done = cli("solve", path, "--labels", "city", "--force-leaves", "Ayr", "--json")
    assert json.loads(done.stdout)["backbone"] == ["Oban"]
    for attribute, cause in (("cost", "both have the cost"), ("town", "they have: ")):
        with pytest.raises(mx.InputError, match=cause):
            mx.read_graph(path, labels=attribute)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def tarred(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return packed.getvalue()


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives_give_their_graph_within_the_limits(write, monkeypatch, pack):
    members = {"net/README": "one two\nthree four\n", "net/case.m": MATPOWER}
    assert edges_of(mx.read_graph(write(pack(members)))) == NUMBERED_PAW
    both = write(pack(members | {"net/other.graphml": GRAPHML}))
    with pytest.raises(mx.InputError, match=r"2 graphs.*--pick"):
        mx.read_graph(both)
    assert edges_of(mx.read_graph(both, pick=2)) == "a-b b-c"
    whole = pack(members)
    for end in range(1, len(whole) - 1, 7):
        with pytest.raises(mx.InputError):
            mx.read_graph(write(whole[:end]))
    monkeypatch.setattr(limits, "MOST_BYTES", 100_000)
    monkeypatch.setattr(limits, "MOST_MEMBERS", 5)
    for sizes in ([200_000], [40_000] * 3, [4] * 6):
        with pytest.raises(mx.InputError, match="past the limit"):
            mx.read_graph(
                write(pack({f"{i}.txt": "1 2\n" * (n // 4) for i, n in enumerate(sizes)}))
            )
