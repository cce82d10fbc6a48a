"""A trade-off as its table, or as its plans, one a line."""

import csv
import json

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.stored.atomic import writing_text
from mlst_exact.stored.paths import ending
from mlst_exact.stored.plan_file import plan_record


def as_lines(curve: TradeOff) -> str:
    return "\n".join(json.dumps(plan_record(plan)) for plan in curve)


def check_trade_off_path(path: PathLike) -> None:
    if ending(path) not in (".csv", ".jsonl"):
        raise InputError(
            f"cannot write {path}: a trade-off is stored as .csv (its table) or .jsonl (a plan a line)"
        )


def write_trade_off(curve: TradeOff, path: PathLike) -> None:
    check_trade_off_path(path)
    with writing_text(path) as stream:
        if ending(path) == ".jsonl":
            stream.write(as_lines(curve) + "\n")
            return
        writer = csv.DictWriter(stream, list(curve.rows[0]))
        writer.writeheader()
        writer.writerows(curve.rows)
