"""Tables in files and in memory: which columns are the ends, and what is no table of links."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mlst_exact as mx
from mlst_exact.formats.reading import read_network

pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
PAW = "a-b a-c b-c c-d"
NUMBERED_PAW = "1-2 1-3 2-3 3-4"


def edges_of(graph):
    return " ".join(sorted("-".join(sorted(map(str, edge))) for edge in graph.edges))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("name,bus0,bus1\nL1,a,b\nL2,a,c\nL3,b,c\nL4,c,d\n", PAW),
        ("cable,here,there\nL1,a,b\nL2,a,c\nL3,b,c\nL4,c,d\n", PAW),
        ("Site A;km;Site Z\na;1,5;b\na;2;c\nb;3;c\nc;4;d\n", PAW),
        (",u,v\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", NUMBERED_PAW),
        ('"from" "to"\n"1" "a" "b"\n"2" "a" "c"\n"3" "b" "c"\n"4" "c" "d"\n', PAW),
        ("from,to\n1,2.0\n1,3.0\n2,3.0\n3,4.0\n", NUMBERED_PAW),
        ('from,to,pipe\na,b,12" steel\na,c,8" iron\nb,c,x\nc,d,y\n', PAW),
        (",a,b,c,d\na,NA,1,1,NA\nb,1,NA,1,NA\nc,1,1,NA,1\nd,NA,NA,1,NA\n", PAW),
        (",a,b,c,d\na,0,2,3,inf\nb,2,0,4,inf\nc,3,4,0,5\nd,inf,inf,5,0\n", PAW),
        (",a,b,c,d\na,-,1,1,-\nb,1,-,1,-\nc,1,1,-,1\nd,-,-,1,-\n", PAW),
        (",a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE\n", "a-b b-c"),
        ("0 0 1\n0 0 1\n1 1 0\n", "0-2 1-2"),
        ("0 3 5 7\n3 0 0 0\n5 0 0 2\n7 0 2 0\n", "0-1 0-2 0-3 2-3"),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", "1-2 2-3"),
        ("line,ends,ends,size\nname,bus0,bus1,km\nL1,a,b,1\nL2,a,c,1\nL3,b,c,1\nL4,c,d,1\n", PAW),
        (",A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
        ('// exported\n{"links": [[1, 2], [1, 3], [2, 3], [3, 4]]}', NUMBERED_PAW),
        ("a: b c\nb: c\nc: d\n", PAW),
        ("a -- b\na -- c\nb -- c\nc -- d\n", PAW),
    ],
)
def test_tables_give_the_graph_that_was_meant(write, text, edges):
    assert edges_of(mx.read_graph(write(text))) == edges


def test_other_columns_keep_their_names(write):
    graph = mx.read_graph(write("name,bus0,bus1,Length km\nL1,a,b,1.5\nL2,b,c,2\n"))
    assert graph["a"]["b"] == {"name": "L1", "Length km": 1.5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,population\nAyr,46\nElgin,25\nOban,8\n", "table of nodes"),
        ("id,x,y\n1,0.5,0.25\n2,1.5,3.5\n3,2.5,1.25\n", "gives positions, but no links"),
        ("0.51 0.25\n1.5 3.5\n2.5 1.25\n7.5 2.75\n", "gives positions, but no links"),
        ("id,x,y\na,0.5,0.25\nb,1.5,3.5\nTotal,2,3.75\n", "a total"),
        ("3,2\n5,2\n2,4\n", "may be an edge, or a header"),
        ("from,to\n1,2\n2,NA\n3,4\n4,5\n", "missing value"),
        ("from,to\na,b\nb,#N/A\n", "missing value"),
        ("0 1 1 0 1\n1 0 1 0 0\n1 1 0 1 0\n", "not square"),
        ("#1 a {}\na b {}\nb c {}\n", "comment"),
        ("DL n=3\nformat=edgelist1\ndata:\n1 2\n2 3\n", "UCINET"),
        ("1 Ayr\n2 Oban\n#\n1 2\n", "TGF"),
        ("<!DOCTYPE html><html>Not found</html>", "web page"),
    ],
)
def test_what_is_no_list_of_links_is_named(write, text, cause):
    with pytest.raises(mx.InputError, match=cause):
        read_network(write(text))


def test_positions_are_read_as_sites_that_solve_refuses(write):
    sites = mx.read_graph(write("name,lat,lon\nAyr,55.5,-4.6\nOban,56.4,-5.5\nWick,58.4,-3.1\n"))
    assert sites.nodes["Oban"]["lat"] == 56.4 and not sites.edges
    with pytest.raises(mx.InputError, match="positions, but no links"):
        mx.solve(sites)


def test_frames_and_arrays_get_the_care_of_files():
    paw = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])
    lines = pd.DataFrame({"name": list("wxyz"), "bus0": [0, 0, 1, 2], "bus1": [1, 2, 2, 3]})
    for graph in (lines, nx.to_pandas_adjacency(paw), nx.to_numpy_array(paw), np.array(paw.edges)):
        assert mx.solve(graph).backbone == {2}
    with pytest.raises(mx.InputError, match="positions"):
        mx.solve(pd.DataFrame({"x": [0.5, 1.5, 2.25], "y": [3.5, 0.75, 9.5]}))
    with pytest.raises(mx.InputError, match="lacks an end"):
        mx.solve(pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, None]}))
