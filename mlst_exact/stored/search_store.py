"""The open and closed tasks of a split search, in SQLite.

A task is closed in one transaction with the tasks that it leaves and the best backbone that it knew.
So at any moment, the open tasks hold every backbone that is cheaper than the stored one.
"""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.statement import Statement

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"MLSS")
TABLES = (
    "problem (graph TEXT NOT NULL, terms TEXT NOT NULL)",
    "blocks (key TEXT PRIMARY KEY, backbone BLOB NOT NULL, bound INTEGER NOT NULL)",
    "tasks (id INTEGER PRIMARY KEY, block TEXT NOT NULL, parent INTEGER, nodes BLOB, seconds REAL)",
)
Tasks = dict[int, list[bytes]]  # the nodes of each, by its number


def _terms(statement: Statement) -> str:
    """As the graph's fingerprint, it does not depend on the order of the vertices."""
    labels, forced = statement.network.labels, set(statement.forced_leaves)
    weights = statement.weights or [1] * len(labels)
    rows = sorted((str(labels[v]), weight, v in forced) for v, weight in enumerate(weights))
    return hashlib.sha256(json.dumps([statement.objective, rows]).encode()).hexdigest()


def _key(block: Instance) -> str:
    arrays = block.offsets, block.heads, block.weights, block.forced_leaves
    return hashlib.sha256(np.concatenate(arrays).astype("<i8").tobytes()).hexdigest()


class SearchStore:
    """Without a path it is kept in memory."""

    def __init__(self, path: PathLike | None, statement: Statement) -> None:
        self._path = path
        try:
            self._database = sqlite3.connect(
                ":memory:" if path is None else path,
                60,
                isolation_level=None,
                check_same_thread=False,
            )
        except sqlite3.Error as error:
            raise InputError(f"cannot open {path}: {error}") from None
        try:
            with self._transaction():
                self._require_own((statement.network.fingerprint, _terms(statement)))
        except InputError:
            self.close()
            raise

    def _require_own(self, problem: tuple[str, str]) -> None:
        ask = self._database.execute
        if not ask("SELECT 1 FROM sqlite_master").fetchall():
            ask(f"PRAGMA application_id = {APPLICATION_ID}")
            ask(f"PRAGMA user_version = {FORMAT_VERSION}")
            for table in TABLES:
                ask(f"CREATE TABLE {table}")
            ask("INSERT INTO problem VALUES (?, ?)", problem)
        if ask("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
            raise InputError(f"{self._path} is not the store of a search")
        if (version := ask("PRAGMA user_version").fetchone()[0]) != FORMAT_VERSION:
            raise InputError(
                f"{self._path} has format version {version}; this release reads version {FORMAT_VERSION}"
            )
        if (stored := ask("SELECT * FROM problem").fetchone()) != problem:
            other = "other weights or forced leaves" if stored[0] == problem[0] else "another graph"
            raise InputError(f"{self._path} holds a search for {other}")

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        try:
            with self._database:
                self._database.execute("BEGIN IMMEDIATE")
                yield
        except (sqlite3.Error, zlib.error) as error:
            raise InputError(f"cannot use {self._path} as the store of a search: {error}") from None

    def close(self) -> None:
        self._database.close()

    def load(self, block: Instance) -> tuple[Mask, int, Tasks] | None:
        """The best backbone, a bound on the leaves, and the open tasks."""
        ask, key, size = self._database.execute, _key(block), block.size
        with self._transaction():
            row = ask("SELECT backbone, bound FROM blocks WHERE key = ?", (key,)).fetchone()
            query = "SELECT id, nodes FROM tasks WHERE block = ? AND nodes NOT NULL ORDER BY id"
            joined = {number: zlib.decompress(nodes) for number, nodes in ask(query, (key,))}
        if row is None:
            return None
        backbone = np.frombuffer(row[0], np.uint8) > 0
        if len(backbone) != size or not block.is_backbone(backbone & ~block.forced_leaves):
            raise InputError(f"{self._path} is damaged: its best relays are no backbone")
        tasks = {
            number: [nodes[at : at + size] for at in range(0, len(nodes), size)]
            for number, nodes in joined.items()
        }
        return backbone & ~block.forced_leaves, row[1], tasks

    def save(
        self,
        block: Instance,
        backbone: Mask,
        bound: int,
        opened: list[list[bytes]],
        closed: int | None = None,
        seconds: float = 0,
    ) -> Tasks:
        """Returns the tasks that it has opened."""
        ask, key, tasks = self._database.execute, _key(block), Tasks()
        with self._transaction():
            # Another process may have stored a better one, and closed tasks against that.
            row = ask("SELECT backbone FROM blocks WHERE key = ?", (key,)).fetchone()
            known = [backbone, *(np.frombuffer(stored, bool) for stored in row or ())]
            best = min(known, key=lambda relays: block.weights[relays].sum())
            ask("INSERT OR REPLACE INTO blocks VALUES (?, ?, ?)", (key, best.tobytes(), bound))
            ask("UPDATE tasks SET nodes = NULL, seconds = ? WHERE id = ?", (seconds, closed))
            for nodes in opened:
                values = key, closed, zlib.compress(b"".join(nodes))
                cursor = ask("INSERT INTO tasks (block, parent, nodes) VALUES (?, ?, ?)", values)
                tasks[cursor.lastrowid or 0] = nodes
        return tasks
