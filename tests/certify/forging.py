"""Writes proofs by hand, and feeds records to the checker."""

import gzip
import json
import struct

import numpy as np
import pytest

import mlst_exact as mx
from mlst_exact.certify.graph import Graph
from mlst_exact.certify.proof_format import encode
from mlst_exact.certify.work import Work


def graph_of(graph, costs=None, forced=(), served=None):
    size = len(graph)
    neighbours = {v: set(graph[v]) for v in range(size)}
    optional = set() if served is None else set(range(size)) - set(served)
    return Graph(neighbours, list(costs or [1] * size), set(range(size)) - set(forced), optional)


def ample_work():
    return Work(10**6, 100)


def feed(checker, records):
    for kind, words in records:
        checker.apply(kind, np.array(words, dtype=np.int64))
    return checker


def accepts(check, *arguments):
    try:
        check(*arguments)
    except mx.VerificationError:
        return False
    return True


def assert_last_is_refused(checker, records, reason):
    feed(checker, records[:-1])
    with pytest.raises(mx.VerificationError, match=reason):
        feed(checker, records[-1:])


def encode_1(kind, words=()):
    return struct.pack(f"<{len(words) + 2}H", kind, len(words), *words)


def header_of(statement, version=2):
    labels = statement.network.labels
    return {
        "format": "mlst-exact proof",
        "format_version": version,
        "fingerprint": statement.network.fingerprint,
        "vertices": list(map(str, labels)),
        "weights": statement.weights or [1] * len(labels),
        "forced_leaves": list(statement.forced_leaves),
    }


def store(path, header, records, tail=b""):
    write = encode_1 if header["format_version"] == 1 else encode
    body = b"".join(write(*record) for record in records) + tail
    path.write_bytes(gzip.compress(json.dumps(header).encode() + b"\n" + body))
    return path


def edited(tmp_path, plan, **changes):
    mx.write_result(plan, path := tmp_path / "plan.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    return mx.read_result(path)
