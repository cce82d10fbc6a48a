"""Results as JSON. Every format version that was ever written must stay readable."""

import json
from collections.abc import Hashable
from dataclasses import replace
from itertools import compress
from numbers import Integral
from typing import Any

from mlst_exact.formats.atomic import replacing
from mlst_exact.formats.node_link import label_from_json
from mlst_exact.formats.source import PathLike, Source
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Statement, as_number

FORMAT_VERSION = 1


def _plain(label: Hashable) -> Any:
    if type(label) in (int, str, float, bool):
        return label
    if isinstance(label, tuple):
        return [_plain(part) for part in label]
    return int(label) if isinstance(label, Integral) else str(label)


def result_record(result: Result) -> dict[str, Any]:
    statement = result._statement
    labels = statement.network.labels
    if not set(map(type, labels)) <= {int, str}:
        labels = [_plain(label) for label in labels]
    fingerprint, edge_count = result._graph_identity
    weights = statement.weights
    return {
        "format_version": FORMAT_VERSION,
        "status": result.status.value,
        "value": result.value,
        "bound": result.bound,
        "gap": result.gap,
        "reason": result.reason,
        "objective": result.objective,
        "method": result.method,
        "seconds": result.seconds,
        "vertices": len(labels),
        "edges": edge_count,
        "fingerprint": fingerprint,
        "tree": Network(labels, result._tree).label_pairs(result._tree),
        "leaves": list(compress(labels, result._is_leaf.tolist())),
        "backbone": []
        if result.value is None
        else list(compress(labels, (~result._is_leaf).tolist())),
        "forced_leaves": [labels[vertex] for vertex in statement.forced_leaves],
        "weight_attribute": statement.weight_attribute,
        "weights": None if weights is None else list(zip(labels, weights, strict=True)),
        "components": statement.components,
        "cost_attribute": statement.cost_attribute,
        "leaf_range": statement.leaf_range,
        "stats": result.stats,
    }


def result_from_record(record: dict[str, Any]) -> Result:
    pairs = [(label_from_json(u), label_from_json(v)) for u, v in record["tree"]]
    forced = [label_from_json(label) for label in record["forced_leaves"]]
    weights = record["weights"] and {
        label_from_json(label): weight for label, weight in record["weights"]
    }
    listed = [label_from_json(label) for label in (*record["leaves"], *record["backbone"])]
    network = Network.from_pairs(pairs, [*(weights or ()), *listed, *forced])
    objective = record["objective"]
    statement = Statement.of(
        network, "max-leaves" if objective == "min-cost" else objective, weights, forced
    )
    if objective == "min-cost":
        least, most = map(int, record["leaf_range"])
        statement = replace(
            statement,
            objective=objective,
            cost_attribute=record["cost_attribute"],
            leaf_range=(least, most),
        )
    value, bound = (
        None if record[key] is None else as_number(record[key], key) for key in ("value", "bound")
    )
    result = Result(
        Status(record["status"]),
        value,
        bound,
        record["method"],
        float(record["seconds"]),
        replace(
            statement, weight_attribute=record["weight_attribute"], components=record["components"]
        ),
        network.edges,
        record["stats"],
        record["reason"],
        (record["fingerprint"], record["edges"]),
    )
    if value is not None and network.size != record["vertices"]:
        raise VerificationError(
            f"the result counts {record['vertices']} vertices, but names {network.size}"
        )
    if result.leaves != set(map(label_from_json, record["leaves"])):
        raise VerificationError("the result's list of leaves is not that of its tree")
    return result


def write_result(result: Result, path: PathLike) -> None:
    """Store a result as JSON, atomically."""
    with replacing(path) as draft:
        draft.write_text(json.dumps(result_record(result)) + "\n")


def read_result(path: PathLike) -> Result:
    """Load a result that `write_result` or `solve --output` stored."""
    source = Source.load(path)
    text = source.text
    try:
        record = json.loads(text)
        version = record["format_version"]
        if version == FORMAT_VERSION:
            return result_from_record(record)
    except VerificationError:
        raise
    except KeyError as error:
        raise source.error(f"this is not a result file: it has no {error}") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise source.error(f"this is not a result file: {error}") from None
    raise source.error(
        f"it has format version {version!r}; this release reads version {FORMAT_VERSION}"
    )
