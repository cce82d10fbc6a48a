"""Each way of giving demands comes to the same pairs."""

import networkx as nx
import pandas as pd
import pytest

import mlst_exact as mx

PATH = nx.path_graph("abcdef")
SNDLIB = """?SNDlib native format; type: network; version: 1.0
DEMANDS (
  D1 ( a c ) 1 20.0 UNLIMITED
  D2 ( f d ) 1 0.5 UNLIMITED
  D3 ( a f ) 1 0.00 UNLIMITED
)
"""
DEMAND = "<demand><source>{}</source><target>{}</target><demandValue>{}</demandValue></demand>"
XML = (
    '<network xmlns="http://sndlib.zib.de/network"><networkStructure/><demands>'
    + "".join(DEMAND.format(*own) for own in ("ac2", "fd1", "af0"))
    + "</demands></network>"
)
MATRIX = ",a,c,d,f\na,0,5,0,0\nc,0,0,0,0\nd,0,0,0,0\nf,0,0,2.5,0\n"


@pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")
@pytest.mark.parametrize(
    "given",
    [
        "a c\nf d\nc a\n",
        "source,target,demand\na,c,4\nf,d,1\na,f,0\n",
        "from;to;Gbps\na;c;4\nf;d;1\na;f;0\n",
        MATRIX,
        SNDLIB,
        XML,
        [("a", "c"), ["f", "d"], ("b", "b")],
        pd.DataFrame({"source": [*"afa"], "target": [*"cdf"], "traffic": [1, 2, 0]}),
        pd.DataFrame([[0, 1, 0, 0], [0] * 4, [0] * 4, [0, 0, 3, 0]], [*"acdf"], [*"acdf"]),
    ],
)
def test_each_form_asks_for_the_same_routes(tmp_path, given):
    if isinstance(given, str):
        (tmp_path / "demands").write_text(given)
        given = tmp_path / "demands"
    assert mx.plan(PATH, demands=given).relays == {"b", "e"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a cc\n", "'cc'"),
        (SNDLIB.replace("DEMANDS", "NODES"), "no section DEMANDS"),
        (SNDLIB.replace("20.0", "much"), "line 3"),
        ("source,target,demand\na,c,0\n", "no demand"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "demands").write_text(text)
    with pytest.raises(mx.InputError, match=cause):
        mx.plan(PATH, demands=tmp_path / "demands")


def test_an_accent_may_be_written_either_way():
    assert mx.plan([("Z\u00fcrich", 1), (1, 2)], demands=[("Zu\u0308rich", 2)]).relays == {1}
