import bz2
import csv
import gzip
import json
import lzma
import resource
import warnings

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import INSTANCES, needs_instances, references

import mlst_exact as mx
from mlst_exact.formats.catalogue import FORMATS
from mlst_exact.formats.readers import gis
from mlst_exact.formats.reading import read_network
from mlst_exact.formats.weights_file import read_weights

pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
PAW = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4)])
SAMPLES = {
    "edgelist": "# Nodes: 4 Edges: 4\n1\t2\t0.5\n1\t3\t1\n2\t3\t2\n3\t4\t1\n",
    "csv": 'id,from,to\n7,1,2\n8,1,"3"\n9,2,3\n10,3,4\n',
    "matrix": ",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
    "dimacs": "c paw\np edge 4 4\nn 1 3\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    "pace": "c paw\np ds 4 4\n1 2\n1 3\n2 3\n3 4\n",
    "metis": "% paw\n4 4\n2 3\n1 3\n1 2 4\n3\n",
    "matrix-market": "%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1\n3 1 1\n3 2 2\n4 3 1\n",
    "harwell-boeing": "paw\n 2 1 1 0 0\nPSA 4 4 4 0\n(16I2) (16I1)\n 1 3 4 5 5\n2334\n",
    "regenerator": "nNodes=4;\nWeight\n1 2 3 4\nCost=\n0 0 0 1\n0 0 0 1\n0 0 0 0\n1 1 0 0\n",
    "hcp": "NAME : paw\nDIMENSION : 4\nEDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n3 2 4 -1\n-1\n",
    "steinlib": "33D32945 STP\nSECTION Graph\nNodes 4\nEdges 4\nE 1 2 1\nE 1 3 1\nE 2 3 1\nE 3 4 1\nEND\n",
    "graph6": nx.to_graph6_bytes(PAW, header=False).decode(),
    "sparse6": nx.to_sparse6_bytes(PAW, header=False).decode(),
    "pajek": '% paw\n*Vertices 4\n1 "a b"\n2 c\n3 d\n4 e\n*Edges\n1 2 1.5\n*Edgeslist\n3 1 2 4\n',
    "dot": '/* paw */ graph g { node [shape=box]; a -- {b; "c d"}; subgraph s { b -- "c d" -- e:n [weight=2] } }',
    "json": json.dumps(
        {
            "nodes": [{"id": v} for v in PAW],
            "links": [{"source": u, "target": v} for u, v in PAW.edges],
        }
    ),
    "gml": "\n".join(nx.generate_gml(PAW)),
    "graphml": "\n".join(nx.generate_graphml(PAW)),
    "gexf": "\n".join(nx.generate_gexf(PAW)).replace("lastmodifieddate", "note"),
}
SAMPLES |= {
    format.names[0]: format.example
    for format in FORMATS
    if format.names[0] not in SAMPLES and format.example
}
RESAVINGS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}
LAYOUTS = {
    "commas": lambda text: text,
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "declared": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Network of 2024,,\n,,\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "padded": lambda text: text.replace(",", " , "),
    "quoted": lambda text: "".join(
        '"' + line.replace(",", '","') + '"\n' for line in text.splitlines()
    ),
    "no header": lambda text: text.partition("\n")[2],
    "spaces": lambda text: text.replace("São Paulo", '"São Paulo"').replace(",", " "),
}
SITES = "source,target,weight\nSão Paulo,007,1.5\n007,7,2\n7,Köln,0.25\nKöln,São Paulo,3\n"


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_by_content_in_every_saving(write, name):
    for save in RESAVINGS.values():
        path = write(save(SAMPLES[name]), "download")
        assert nx.is_isomorphic(mx.read_graph(path), PAW) and nx.is_isomorphic(
            mx.read_graph(path, name), PAW
        )


@pytest.mark.parametrize("format", FORMATS, ids=lambda format: format.names[0])
def test_each_format_wins_its_own_example(write, format):
    if format.example:
        assert nx.is_isomorphic(mx.read_graph(write(format.example, "download")), PAW)
    else:
        assert format.names in (("xlsx",), gis.NAMES)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_resaved_tables_and_weights_give_the_clean_result(write, layout):
    for save in RESAVINGS.values():
        path = write(save(LAYOUTS[layout](SITES)), "sites.txt")
        edges = sorted(mx.read_graph(path).edges(data="weight"), key=lambda edge: edge[2])
        assert edges == [
            ("7", "Köln", 0.25),
            ("São Paulo", "007", 1.5),
            ("007", "7", 2),
            ("São Paulo", "Köln", 3),
        ]
        weights = write(
            save(LAYOUTS[layout]("site,weight\nSão Paulo,1.5\n007,2\n7,-3\nKöln,0\n")), "w.txt"
        )
        assert read_weights(weights, read_network(path)[0])[0] == {
            "São Paulo": 1.5,
            "007": 2,
            "7": -3,
            "Köln": 0,
        }


def test_workbook_columns_and_picking(tmp_path, write):
    book = openpyxl.Workbook()
    for row in (["Lines"], [], ["km", "A", "B"], [3.5, "007", 8], [1, 8, 9.0]):
        book.active.append(row)
    book.save(tmp_path / "lines.xlsx")
    assert list(mx.read_graph(tmp_path / "lines.xlsx", columns="A,B").edges) == [
        ("007", "8"),
        ("8", "9"),
    ]
    several = write("Bw\nCx\n", "two.g6")
    with pytest.raises(mx.InputError, match=r"2 graphs.*--pick"):
        mx.read_graph(several)
    assert len(mx.read_graph(several, pick=2)) == 4


def test_guesses_are_stated_and_standard_input_is_read(cli):
    done = cli("info", "-", "--json", input="digraph { a -> b -> c; c -> c; x -> y -> z }")
    facts = json.loads(done.stdout)
    assert (facts["vertices"], facts["edges"], facts["components"], facts["cut_vertices"]) == (
        6,
        4,
        2,
        2,
    )
    assert "directions were ignored" in done.stderr and "1 loop was removed" in done.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p edge 4 9\ne 1 2\n", "promises 9 edges"),
        ("p ds 3 2\n1 2\n2 7\n", "line 3: vertex 7 is outside"),
        ("a,b\nb,\nb,c\nc,a\n", "line 2"),
        ('a,b\nb,c\n"c,d\nd,e\ne,f\n', "line 3: a quotation"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        ('{"nodes":' + "[" * 5000, "nesting"),
        ("<graphml>" + "<a>" * 5000, "nesting"),
        ("graph g " + "{" * 5000, "nesting"),
        ("\n\n", "empty"),
    ],
)
def test_malformed_files_name_the_cause(write, text, cause):
    with pytest.raises(mx.InputError, match=cause):
        mx.read_graph(write(text))


def test_huge_claims_are_refused_under_a_memory_cap(cli, write):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    bomb = gzip.compress(b"1 2\n" * (1 << 22)) * 200
    for content in (f"p edge {10**12} 1\ne 1 2\n", f"{10**12} 2\n1 2\n2 3\n", bomb):
        done = cli("solve", write(content), preexec_fn=cap)
        assert done.returncode == 2 and "past the limit" in done.stderr


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=80)
@given(data=st.data())
def test_mutated_files_give_a_graph_or_our_error(tmp_path, name, data):
    content = bytearray(SAMPLES[name].encode())
    pieces = st.binary(max_size=2) | st.sampled_from(
        [b"-1", b"0", b"9" * 25, b"99", b"\n", b" ", b'"', b",", b"1e999"]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.sampled_from([0, 1, 1, 3, 999]))] = data.draw(pieces)
    (tmp_path / "mutant").write_bytes(content)
    try:
        network, _ = read_network(tmp_path / "mutant", data.draw(st.sampled_from([None, name])))
    except mx.InputError as error:
        assert "mutant" in str(error)
    else:
        assert ((network.edges >= 0) & (network.edges < network.size)).all()


LABELS = st.text(st.sampled_from("ab07 =+-@'\"\\,;<&é#%."), min_size=1, max_size=5).filter(
    lambda text: text == text.strip()
)


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".dot"])
@given(st.lists(LABELS, min_size=1, max_size=6, unique=True))
def test_written_trees_read_back(tmp_path, suffix, labels):
    result = mx.solve(nx.wheel_graph(labels))
    mx.write_tree(result, path := tmp_path / f"tree{suffix}")
    back = nx.relabel_nodes(mx.read_graph(path), str)
    assert set(back) == set(labels) and set(map(frozenset, back.edges)) == set(
        map(frozenset, result.tree.edges)
    )
    if suffix == ".csv":
        cells = [cell for row in csv.reader(path.open(encoding="utf-8-sig")) for cell in row]
        assert not any(cell[0] in "=+-@" or cell[0] == "0" != cell for cell in cells)
    else:
        assert {v for v, role in back.nodes(data="role") if role == "leaf"} == result.leaves


@given(
    st.lists(
        st.integers() | LABELS | st.tuples(st.integers(), LABELS),
        min_size=1,
        max_size=6,
        unique=True,
    )
)
def test_written_results_read_back(tmp_path, labels):
    graph = nx.wheel_graph(labels)
    result = mx.solve(graph, weight={label: i / 3 for i, label in enumerate(labels)})
    mx.write_result(result, tmp_path / "result.json")
    back = mx.read_result(tmp_path / "result.json")
    assert (back.status, back.value, back.leaves, back.stats) == (
        result.status,
        result.value,
        result.leaves,
        result.stats,
    )
    mx.verify(graph, back)


def test_python_objects_as_graphs():
    table = pd.DataFrame({"km": [1, 2, 3, 4], "source": [1, 1, 2, 3], "target": [2, 3, 3, 4]})
    assert mx.solve(table).backbone == mx.solve(iter(PAW.edges)).backbone == {3}
    assert mx.solve(nx.to_scipy_sparse_array(PAW)).backbone == {2}


def test_components():
    graph = nx.union(nx.star_graph(4), nx.path_graph("abc"))
    graph.add_node("alone")
    with pytest.raises(mx.InputError, match=r"5, 3, 1 vertices.*--components largest"):
        mx.solve(graph)
    largest, each = (mx.solve(graph, components=way) for way in ("largest", "each"))
    assert (largest.value, each.value, each.backbone) == (4, 6, {0, "b", "alone"})
    assert mx.solve(graph, components="each", warm_start=each, time_limit=0).value == 6
    assert mx.verify(graph, largest) and mx.verify(graph, each)


@needs_instances
def test_published_files_read_with_no_flag():
    with (INSTANCES / "formats/expected.csv").open() as table:
        rows = [row | {"file": "formats/" + row["file"]} for row in csv.DictReader(table)]
    for row in rows + references(""):
        with warnings.catch_warnings(action="error"):
            network, _ = read_network(INSTANCES / row["file"])
        assert (network.size, len(network.simple_keys)) == (
            int(row["vertices"]),
            int(row["edges"]),
        ), row["file"]
