"""How networkx, SciPy, pandas and igraph write a graph, and what each file keeps of it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import igraph
import networkx as nx
import numpy as np
import scipy.io
import scipy.sparse


@dataclass
class Writer:
    suffix: str
    write: Callable
    first_number: int | None = None  # of the vertices, if the file keeps no labels
    keeps_isolated: bool = True
    names_its_format: bool = True  # so that it is never ambiguous
    labels: str | None = None  # the attribute that holds them
    unwritable: str = ""  # characters that the writer itself loses or confuses


def _json(to_data):
    return lambda graph, path: path.write_text(json.dumps(to_data(graph)))


def _igraph(method, attribute="name", **options):
    def write(graph, path):
        place = {label: i for i, label in enumerate(graph)}
        own = igraph.Graph(len(graph), [(place[u], place[v]) for u, v in graph.edges])
        own.vs[attribute] = list(map(str, graph))
        own.es["weight"] = [weight for *_, weight in graph.edges(data="weight")]
        getattr(own, method)(str(path), **options)

    return write


def _edge_frame(method, named=False, **options):
    def write(graph, path):
        frame = nx.to_pandas_edgelist(graph)
        if named:
            frame = frame.rename(columns={"source": "bus0", "target": "bus1"})
            frame.insert(0, "name", [f"line {i}" for i in frame.index])
        with path.open("wb") as file:
            getattr(frame, method)(file, **options)

    return write


def _matrix_frame(method, **options):
    def write(graph, path):
        with path.open("wb") as file:
            getattr(nx.to_pandas_adjacency(graph), method)(file, **options)

    return write


def _matrix_market(matrix, **options):
    def write(graph, path):
        with path.open("wb") as file:
            scipy.io.mmwrite(file, matrix(graph), **options)

    return write


def _harwell_boeing(graph, path):
    scipy.io.hb_write(str(path), scipy.sparse.csc_array(nx.to_numpy_array(graph)))


def _dot(graph, path):
    nx.nx_pydot.write_dot(graph, path)


def _numbered(write):
    return lambda graph, path: write(nx.convert_node_labels_to_integers(graph), path)


table = partial(Writer, keeps_isolated=False, names_its_format=False)
matrix = partial(Writer, names_its_format=False)
WRITERS = {
    "networkx edgelist": table("edgelist", nx.write_edgelist),
    "networkx bare edgelist": table("txt", partial(nx.write_edgelist, data=False)),
    "networkx weighted edgelist": table("edgelist", nx.write_weighted_edgelist),
    "networkx comma edgelist": table(
        "csv", partial(nx.write_edgelist, delimiter=",", data=False), unwritable='",'
    ),
    "networkx adjlist": matrix("adjlist", nx.write_adjlist),
    "networkx multiline adjlist": matrix("adjlist", nx.write_multiline_adjlist),
    "networkx gml": Writer("gml", nx.write_gml),
    "networkx graphml": Writer("graphml", nx.write_graphml),
    "networkx gexf": Writer("gexf", nx.write_gexf),
    "networkx gexf 1.1": Writer("gexf", partial(nx.write_gexf, version="1.1draft")),
    "networkx pajek": Writer("net", nx.write_pajek, unwritable='"'),
    "networkx dot": Writer("dot", _dot, unwritable=':"\\<'),
    "networkx graph6": Writer("g6", _numbered(nx.write_graph6), 0),
    "networkx sparse6": Writer("s6", _numbered(nx.write_sparse6), 0),
    "networkx node-link": Writer("json", _json(partial(nx.node_link_data, edges="edges"))),
    "networkx adjacency data": Writer("json", _json(nx.adjacency_data)),
    "networkx cytoscape": Writer("cyjs", _json(nx.cytoscape_data)),
    "networkx dict of lists": matrix("json", _json(nx.to_dict_of_lists)),
    "networkx dict of dicts": matrix("json", _json(nx.to_dict_of_dicts)),
    "scipy coordinates": Writer("mtx", _matrix_market(nx.to_scipy_sparse_array), 1),
    "scipy pattern": Writer("mtx", _matrix_market(nx.to_scipy_sparse_array, field="pattern"), 1),
    "scipy array": Writer("mtx", _matrix_market(nx.to_numpy_array), 1),
    "scipy harwell-boeing": Writer("rua", _harwell_boeing, 1),
    "numpy text": matrix("txt", lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), 0),
    "pandas csv": table("csv", _edge_frame("to_csv")),
    "pandas csv without index": table("csv", _edge_frame("to_csv", index=False)),
    "pandas tsv": table("tsv", _edge_frame("to_csv", sep="\t", index=False)),
    "pandas lines": table("csv", _edge_frame("to_csv", named=True, sep=";", decimal=",")),
    "pandas workbook": table("xlsx", _edge_frame("to_excel", engine="openpyxl"), unwritable="="),
    "pandas records": table("json", _edge_frame("to_json", orient="records")),
    "pandas columns": table("json", _edge_frame("to_json")),
    "pandas split": table("json", _edge_frame("to_json", orient="split")),
    "pandas matrix": matrix("csv", _matrix_frame("to_csv")),
    "pandas matrix workbook": matrix(
        "xlsx", _matrix_frame("to_excel", engine="openpyxl"), unwritable="="
    ),
    "igraph edgelist": table("txt", _igraph("write_edgelist"), 0),
    "igraph ncol": table("ncol", _igraph("write_ncol"), unwritable=" ö東"),
    "igraph lgl": matrix("lgl", _igraph("write_lgl"), unwritable=" ö東#"),
    "igraph gml": Writer("gml", _igraph("write_gml"), labels="name"),
    "igraph graphml": Writer("graphml", _igraph("write_graphml"), labels="name"),
    "igraph pajek": Writer("net", _igraph("write_pajek")),
    "igraph dot": Writer("dot", _igraph("write_dot"), 0),
    "igraph adjacency": matrix("txt", _igraph("write_adjacency"), 0),
    "igraph dimacs": Writer(
        "dimacs", _igraph("write_dimacs", source=0, target=1, capacity="weight"), 1
    ),
}
