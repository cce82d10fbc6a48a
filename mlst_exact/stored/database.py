"""An SQLite file of one of our kinds, whose every transaction is whole or absent."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError, UnavailableError

# Another program's lock is waited for in short turns, so that a time limit or Ctrl-C is heard.
TURN_SECONDS, LOCK_SECONDS = 0.2, 20.0
MACHINE_FAULTS = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_NOMEM,
)


@dataclass(frozen=True)
class Layout:
    name: str
    application_id: bytes
    version: int
    tables: Sequence[str]


def _code(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


class Database:
    """Without a path it is kept in memory. A lock or a full disk is an UnavailableError."""

    def __init__(
        self,
        path: PathLike | None,
        layout: Layout,
        create: bool = True,
        is_stopped: Callable[[], bool] = lambda: False,
    ) -> None:
        self._path, self._layout, self._is_stopped = path, layout, is_stopped
        try:
            self._connection = sqlite3.connect(
                ":memory:" if path is None else path,
                TURN_SECONDS,
                isolation_level=None,
                check_same_thread=False,
            )
        except sqlite3.Error as error:
            raise InputError(f"cannot open {path}: {error}") from None
        try:
            if create and not self.ask("SELECT 1 FROM sqlite_master"):
                self._create()
            self._require_layout()
        except InputError:
            self.close()
            raise

    def _create(self) -> None:
        with self.transaction():
            self.ask(f"PRAGMA application_id = {int.from_bytes(self._layout.application_id)}")
            self.ask(f"PRAGMA user_version = {self._layout.version}")
            for table in self._layout.tables:
                self.ask(f"CREATE TABLE IF NOT EXISTS {table}")

    def _require_layout(self) -> None:
        layout = self._layout
        if self.ask("PRAGMA application_id") != [(int.from_bytes(layout.application_id),)]:
            raise InputError(f"{self._path} is not {layout.name}")
        if (version := self.ask("PRAGMA user_version")[0][0]) != layout.version:
            raise InputError(
                f"{self._path} has format version {version}; "
                f"this release reads version {layout.version}"
            )

    def ask(self, query: str, *parameters: Any) -> list[Any]:
        deadline = time.monotonic() + LOCK_SECONDS
        while True:
            try:
                return self._connection.execute(query, parameters).fetchall()
            except sqlite3.Error as error:
                is_locked = _code(error) == sqlite3.SQLITE_BUSY
                if not is_locked or self._is_stopped() or time.monotonic() > deadline:
                    kind = UnavailableError if _code(error) in MACHINE_FAULTS else InputError
                    raise kind(f"cannot use {self._path} as {self._layout.name}: {error}") from None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.ask("BEGIN IMMEDIATE")
        try:
            yield
            self.ask("COMMIT")
        finally:
            with suppress(sqlite3.Error):
                self._connection.rollback()

    def close(self) -> None:
        self._connection.close()
