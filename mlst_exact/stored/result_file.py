"""Results as JSON. Every format version that was ever written must stay readable."""

import json
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from mlst_exact.formats.text.json_document import label_from_json
from mlst_exact.formats.text.source import PathLike, Source
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.result import Result, Status, TreeBasis
from mlst_exact.problem.statement import OBJECTIVES, OWN_OBJECTIVES, Statement, as_number
from mlst_exact.problem.trade_off import trade_off_among
from mlst_exact.stored import audit_file, plan_file
from mlst_exact.stored.atomic import check_writable, writing_text
from mlst_exact.stored.keeping import Keeper, answer_merit, stored_answer
from mlst_exact.stored.labels import plain_labels
from mlst_exact.stored.paths import check_ending

FORMAT_VERSION = 1
FIELDS = (
    *("format_version", "status", "value", "bound", "gap", "reason", "objective", "method"),
    *("seconds", "vertices", "edges", "fingerprint", "tree", "leaves", "backbone", "forced_leaves"),
    *("weight_attribute", "weights", "components", "cost_attribute", "leaf_range", "stats"),
    *("reading", "side_constraints"),
)
MODELS = ("fujie", "directed", "steiner", "reinforced-steiner", "fernandes-gouveia", "separator")


def result_record(result: Result) -> dict[str, Any]:
    basis = TreeBasis.of(result)
    statement, labels = basis.statement, plain_labels(basis.statement.network.labels)
    fingerprint, size, edge_count = basis.graph_identity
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
        "vertices": size,
        "edges": edge_count,
        "fingerprint": fingerprint,
        "tree": Network(labels, basis.tree).label_pairs(basis.tree),
        "leaves": list(compress(labels, basis.is_leaf.tolist())),
        "backbone": []
        if result.value is None
        else list(compress(labels, (~basis.is_leaf).tolist())),
        "forced_leaves": [labels[vertex] for vertex in statement.forced_leaves],
        "weight_attribute": statement.weight_attribute,
        "weights": None if weights is None else list(zip(labels, weights, strict=True)),
        "components": statement.components,
        "cost_attribute": statement.cost_attribute,
        "leaf_range": statement.leaf_range,
        "stats": result.stats,
        **({"side_constraints": True} if statement.has_side_constraints else {}),
        **plan_file.reading_field(statement.network),
        **basis.unknown_fields,
    }


def _has_side_constraints(record: dict[str, Any]) -> bool:
    """A file without this field tells so by the method and the statistics of `solve_model`."""
    stats = dict(record["stats"])
    is_marked = stats.pop("side_constraints", None) is True and set(stats) == {
        "rounds",
        "lazy_rows",
    }
    if record["objective"] in OWN_OBJECTIVES:
        return True
    is_a_model = record["method"] in MODELS or record["stats"].get("side_constraints") is True
    return (record["method"] in MODELS and is_marked) or (
        is_a_model and record.get("side_constraints") is True
    )


def result_from_record(record: dict[str, Any]) -> Result:
    pairs = [(label_from_json(u), label_from_json(v)) for u, v in record["tree"]]
    forced = [label_from_json(label) for label in record["forced_leaves"]]
    weights = record["weights"] and {
        label_from_json(label): weight for label, weight in record["weights"]
    }
    listed = [label_from_json(label) for label in (*record["leaves"], *record["backbone"])]
    network = Network.from_pairs(pairs, [*(weights or ()), *listed, *forced])
    network.reading = dict(record.get("reading", {}))
    objective, others = record["objective"], ("min-cost", *OWN_OBJECTIVES)
    # A result without a tree or weights names no vertex at all.
    statement = Statement(network, objective)
    if network.size or objective not in (*OBJECTIVES, *others):
        stated = "max-leaves" if objective in others else objective
        statement = replace(Statement.of(network, stated, weights, forced), objective=objective)
    if objective == "min-cost":
        least, most = map(int, record["leaf_range"])
        statement = replace(
            statement,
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
            statement,
            weight_attribute=record["weight_attribute"],
            components=record["components"],
            has_side_constraints=_has_side_constraints(record),
        ),
        network.edges,
        record["stats"],
        record["reason"],
        (record["fingerprint"], record["vertices"], record["edges"]),
        {name: record[name] for name in record if name not in FIELDS},
    )
    _check_derived_fields(record, result)
    return result


def _check_derived_fields(record: dict[str, Any], result: Result) -> None:
    """A Result derives these again, but other programs read them from the file."""
    size = TreeBasis.of(result).statement.network.size
    if result.value is not None and size != record["vertices"]:
        raise VerificationError(
            f"the result counts {record['vertices']} vertices, but names {size}"
        )
    for name in ("leaves", "backbone"):
        listed = [label_from_json(label) for label in record[name]]
        if getattr(result, name) != set(listed) or len(set(listed)) < len(listed):
            raise VerificationError(f"the result's {name} field is not that of its tree")
    if record["weights"] and len(record["weights"]) != size:
        raise VerificationError("the result gives a vertex two weights")
    if record["gap"] != result.gap:
        raise VerificationError("the result's gap is not that of its value and bound")
    if not isinstance(record["stats"], dict):
        raise TypeError("its stats are no object")


def answer_record(answer: Result | Plan) -> dict[str, Any]:
    return plan_file.plan_record(answer) if isinstance(answer, Plan) else result_record(answer)


class AnswerFile:
    """A path for the JSON of one run, which may write it many times."""

    def __init__(self, path: PathLike, other_endings: tuple[str, ...] = ()) -> None:
        check_ending(path, "a plan" if other_endings else "a result", [".json", *other_endings])
        check_writable(path)
        self.path, self._keeper = path, Keeper(path, stored_answer)

    def write(self, answer: Result | Plan) -> dict[str, Any]:
        record = answer_record(answer)
        self._keeper.before_writing(partial(answer_merit, record))
        with writing_text(self.path) as stream:
            stream.write(json.dumps(record) + "\n")
        return record

    def write_last(self, answer: Result | Plan) -> list[str]:
        """Returns a note if a better answer was kept."""
        return self._keeper.after_last_writing(partial(answer_merit, self.write(answer)))


class _UnknownVersionError(Exception):
    pass


def _records(text: str) -> list[Any]:
    """One, or the plans of a trade-off."""
    try:
        return [json.loads(text)]
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    records = [json.loads(line) for line in text.split("\n") if line.strip()]
    if not all(isinstance(own, dict) and own.get("format") == plan_file.FORMAT for own in records):
        raise ValueError("it has several records, which are not the plans of a trade-off")
    return records


def _answer(record: Any) -> Any:
    version = record["format_version"]
    if record.get("format") == audit_file.FORMAT:
        raise ValueError("it is an audit")
    is_plan = record.get("format") == plan_file.FORMAT
    known = plan_file.FORMAT_VERSION if is_plan else FORMAT_VERSION
    if version not in range(1, known + 1):
        raise _UnknownVersionError(
            f"it has format version {version!r}; this release reads version{' 1' if known == 1 else f's 1 to {known}'}"
        )
    return plan_file.plan_from_record(record) if is_plan else result_from_record(record)


def read_result(path: PathLike) -> Any:
    """Load the Result, the Plan or the TradeOff that `write_result` or `--output` stored."""
    source = Source.load(path)
    text = source.text
    try:
        answers = list(map(_answer, _records(text)))
        return answers[0] if len(answers) == 1 else trade_off_among(answers)
    except VerificationError:
        raise
    except _UnknownVersionError as error:
        raise source.error(str(error)) from None
    except KeyError as error:
        raise source.error(f"this is not a result file: it has no {error}") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise source.error(f"this is not a result file: {error}") from None
