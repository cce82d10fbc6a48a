"""A batch's runs in SQLite. Each run is its own transaction, so a kill loses none that finished."""

import csv
import json
import os
import warnings
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import MissingFileError, UnavailableError
from mlst_exact.stored.atomic import writing_text
from mlst_exact.stored.database import Database, Layout
from mlst_exact.stored.labels import spreadsheet_text, without_formula

TABLES = ("runs (key TEXT PRIMARY KEY, record TEXT NOT NULL, result TEXT)",)
LAYOUT = Layout("a batch store", b"MLST", 1, TABLES)
Record = dict[str, Any]
SETTINGS = (
    "method",
    "code",
    "warm_start",
    "time_limit",
    "threads",
    "objective",
    "weight",
    "components",
)


def is_batch_output(path: PathLike) -> bool:
    """Whether it is a store, an export, a table or a picture, and so no graph."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        start = file.read(200)
    is_store = start.startswith(b"SQLite format 3") and start[68:72] == LAYOUT.application_id
    is_picture = start.startswith(b"\x89PNG") or b"<!DOCTYPE svg" in start
    starts = (b"graph,method,seed,", b"| variant | runs |", b"| graph | ", b"\\begin{tabular}")
    return is_store or is_picture or start.startswith(starts)


class Store:
    def __init__(self, path: PathLike, create: bool) -> None:
        if not create and not os.path.exists(path):
            raise MissingFileError(f"{path}: no such file")
        self._unsaved: list[tuple[str, str, str | None]] = []
        self._is_patient = True
        self._database = Database(path, LAYOUT, create, lambda: not self._is_patient)

    def close(self) -> None:
        self._database.close()

    def add(self, key: str, record: Record, result: Record | None) -> Record:
        """Returns the record as it is stored. If the store is locked or full, the run waits here
        for the next try, and the batch goes on."""
        text = json.dumps(record)
        self._unsaved.append((key, text, json.dumps(result) if result else None))
        is_news, self._is_patient = len(self._unsaved) == 1, False
        if (fault := self._save()) and is_news:
            warnings.warn(f"{fault}; the batch goes on, and will try again", stacklevel=2)
        return dict(json.loads(text))

    def finish(self) -> str | None:
        """Why some runs are not stored, if they are not."""
        self._is_patient = True
        fault = self._save()
        return fault and f"{len(self._unsaved)} finished runs are not stored: {fault}"

    def _save(self) -> str | None:
        try:
            while self._unsaved:
                self._database.ask(
                    "INSERT OR REPLACE INTO runs VALUES (?, ?, ?)", *self._unsaved[0]
                )
                del self._unsaved[0]
        except UnavailableError as error:
            return str(error)
        return None

    def records(self) -> dict[str, Record]:
        rows = self._database.ask("SELECT key, record FROM runs ORDER BY rowid")
        return {key: json.loads(text) for key, text in rows}


def flat_rows(records: list[Record]) -> list[Record]:
    """Nested fields become columns such as `stats.nodes`."""

    def flatten(record: Record, prefix: str) -> Record:
        flat: Record = {}
        for name, value in record.items():
            flat |= (
                flatten(value, f"{prefix}{name}.")
                if isinstance(value, dict)
                else {prefix + name: value}
            )
        return flat

    rows = [flatten(record, "") for record in records]
    names = _variant_names(rows)
    return [
        {key: cell for key, cell in row.items() if key != "name"} | {"variant": name}
        for row, name in zip(rows, names, strict=True)
    ]


def _variant_names(rows: list[Record]) -> list[str]:
    """Its name or its method, and whatever tells it from other runs that go by that."""

    def as_text(value: Any) -> str:
        return ",".join(map(str, value)) or "none" if isinstance(value, list) else str(value)

    names = [str(row.get("name", row["method"])) for row in rows]
    settings = [
        {
            key.removeprefix("options."): as_text(value)
            for key, value in row.items()
            if value is not None and (key in SETTINGS or key.startswith("options."))
        }
        for row in rows
    ]
    common: dict[str, set[tuple[str, str]]] = {}
    for name, own in zip(names, settings, strict=True):
        common[name] = common.get(name, set(own.items())) & own.items()
    return [
        " ".join([name, *(f"{k}={v}" for k, v in own.items() if (k, v) not in common[name])])
        for name, own in zip(names, settings, strict=True)
    ]


def write_csv(records: list[Record], path: PathLike) -> None:
    rows = [
        {name: without_formula(cell) for name, cell in row.items()}
        | {"graph": spreadsheet_text(row["graph"])}
        for row in flat_rows(records)
    ]
    with writing_text(path) as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
