"""The open and closed tasks of a split search, in SQLite.

A task is closed in one transaction with the tasks that it leaves and the best backbone that it knew.
So at any moment, the open tasks hold every backbone that is cheaper than the stored one.
"""

import hashlib
import json
import zlib
from collections.abc import Callable

import numpy as np

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.statement import Statement
from mlst_exact.stored.database import Database, Layout

TABLES = (
    "problem (graph TEXT NOT NULL, terms TEXT NOT NULL)",
    "blocks (key TEXT PRIMARY KEY, backbone BLOB NOT NULL, bound INTEGER NOT NULL)",
    "tasks (id INTEGER PRIMARY KEY, block TEXT NOT NULL, parent INTEGER, nodes BLOB, seconds REAL)",
)
LAYOUT = Layout("the store of a search", b"MLSS", 1, TABLES)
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

    def __init__(
        self, path: PathLike | None, statement: Statement, is_stopped: Callable[[], bool]
    ) -> None:
        self._path = path
        self._database = Database(path, LAYOUT, is_stopped=is_stopped)
        try:
            self._require_own((statement.network.fingerprint, _terms(statement)))
        except InputError:
            self.close()
            raise

    def _require_own(self, problem: tuple[str, str]) -> None:
        ask = self._database.ask
        if not ask("SELECT 1 FROM problem"):
            ask(
                "INSERT INTO problem SELECT ?, ? WHERE NOT EXISTS (SELECT 1 FROM problem)", *problem
            )
        if (stored := ask("SELECT * FROM problem")[0]) != problem:
            other = "other weights or forced leaves" if stored[0] == problem[0] else "another graph"
            raise InputError(f"{self._path} holds a search for {other}")

    def close(self) -> None:
        self._database.close()

    def holds_other_blocks(self, blocks: list[Instance]) -> bool:
        """Whether it has work on the same problem that cannot serve these blocks."""
        stored = {key for (key,) in self._database.ask("SELECT key FROM blocks")}
        if not stored or not blocks or _key(max(blocks, key=lambda block: block.size)) in stored:
            return False
        return bool(stored.difference(map(_key, blocks)))

    def load(self, block: Instance) -> tuple[Mask, int, Tasks] | None:
        """The best backbone, a bound on the leaves, and the open tasks."""
        ask, key, size = self._database.ask, _key(block), block.size
        query = "SELECT id, nodes FROM tasks WHERE block = ? AND nodes NOT NULL ORDER BY id"
        with self._database.transaction():
            rows = ask("SELECT backbone, bound FROM blocks WHERE key = ?", key)
            packed = ask(query, key)
        if not rows:
            return None
        try:
            row, joined = rows[0], {number: zlib.decompress(nodes) for number, nodes in packed}
        except zlib.error as error:
            raise InputError(f"{self._path} is damaged: {error}") from None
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
        ask, key, tasks = self._database.ask, _key(block), Tasks()
        with self._database.transaction():
            # Another process may have stored a better one, and closed tasks against that.
            rows = ask("SELECT backbone FROM blocks WHERE key = ?", key)
            known = [backbone, *(np.frombuffer(stored, bool) for (stored,) in rows)]
            best = min(known, key=lambda relays: block.weights[relays].sum())
            ask("INSERT OR REPLACE INTO blocks VALUES (?, ?, ?)", key, best.tobytes(), bound)
            ask("UPDATE tasks SET nodes = NULL, seconds = ? WHERE id = ?", seconds, closed)
            for nodes in opened:
                values = key, closed, zlib.compress(b"".join(nodes))
                ask("INSERT INTO tasks (block, parent, nodes) VALUES (?, ?, ?)", *values)
                tasks[ask("SELECT last_insert_rowid()")[0][0]] = nodes
        return tasks
