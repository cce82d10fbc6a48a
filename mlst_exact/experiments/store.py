"""A batch's runs in SQLite. Each run is its own transaction, so a kill loses none that finished."""

import csv
import json
import os
import sqlite3
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError, MissingFileError
from mlst_exact.stored.atomic import replacing
from mlst_exact.stored.labels import spreadsheet_text

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"MLST")
Record = dict[str, Any]


class Store:
    def __init__(self, path: PathLike, create: bool) -> None:
        self._path = path
        if not create and not os.path.exists(path):
            raise MissingFileError(f"{path}: no such file")
        try:
            self._database = sqlite3.connect(path, timeout=60, isolation_level=None)
        except sqlite3.Error as error:
            raise InputError(f"cannot open {path}: {error}") from None
        try:
            if create and not self._ask("SELECT 1 FROM sqlite_master"):
                self._database.executescript(
                    f"BEGIN; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"
                    "CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, record TEXT NOT NULL, result TEXT);"
                    "COMMIT"
                )
            if self._ask("PRAGMA application_id") != [(APPLICATION_ID,)]:
                raise InputError(f"{path} is not a batch store")
            if (version := self._ask("PRAGMA user_version")[0][0]) != FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}; this release reads version {FORMAT_VERSION}"
                )
        except (InputError, sqlite3.Error):
            self.close()
            raise

    def _ask(self, query: str, *parameters: Any) -> list[Any]:
        try:
            return self._database.execute(query, parameters).fetchall()
        except sqlite3.Error as error:
            raise InputError(f"cannot use {self._path} as a batch store: {error}") from None

    def close(self) -> None:
        self._database.close()

    def add(self, key: str, record: Record, result: Record | None) -> None:
        self._ask(
            "INSERT OR REPLACE INTO runs VALUES (?, ?, ?)",
            key,
            json.dumps(record),
            result and json.dumps(result),
        )

    def records(self) -> dict[str, Record]:
        return {
            key: json.loads(text)
            for key, text in self._ask("SELECT key, record FROM runs ORDER BY rowid")
        }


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

    return [flatten(record, "") for record in records]


def write_csv(records: list[Record], path: PathLike) -> None:
    rows = [row | {"graph": spreadsheet_text(row["graph"])} for row in flat_rows(records)]
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
