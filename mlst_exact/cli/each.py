"""mlst-exact solve --each"""

import json
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import click

from mlst_exact.cli.graph_input import GraphFile, note
from mlst_exact.cli.problem_input import Problem
from mlst_exact.experiments.ordered import in_order
from mlst_exact.formats.readers.graph6 import decoded_together, size_of_plain_code
from mlst_exact.formats.streams import Code, Entry, entries
from mlst_exact.formats.text.source import name_of_file
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Statement
from mlst_exact.problem.summary import printable
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.small import SMALL_SIZES, small_records
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.tree_question import TreeQuestion
from mlst_exact.solving.watch import Watch
from mlst_exact.stored.result_file import result_record

Numbered = tuple[int, Entry]
Record = dict[str, Any]
LONGEST_CODE_SHOWN = 1000
_as_json = json.JSONEncoder(check_circular=False).encode


class Lines(NamedTuple):
    text: str
    notes: list[str]
    exit_code: int


@dataclass
class Task:
    problem: Problem
    components: str | None
    arguments: dict[str, Any]  # of the Settings
    as_json: bool

    @cached_property
    def _settings(self) -> Settings:
        return replace(Settings.of(**self.arguments), threads=1)

    def _line(self, numbered: Numbered, record: Record) -> str:
        number, entry = numbered
        code = (
            entry.text
            if isinstance(entry, Code) and len(entry.text) <= LONGEST_CODE_SHOWN
            else None
        )
        if self.as_json:
            record["stats"].update(graph_number=number, graph_code=code)
            return _as_json(record) + "\n"
        cells = number, code, record["status"], record["value"], record["bound"]
        return "\t".join("-" if cell is None else printable(str(cell)) for cell in cells) + "\n"

    def failed(self, numbered: Numbered, cause: str) -> Lines:
        record: Record = {
            "status": "error",
            "value": None,
            "bound": None,
            "reason": cause,
            "stats": {},
        }
        return Lines(self._line(numbered, record), [f"graph {numbered[0]}: {cause}"], 2)

    def _solved(self, numbered: Numbered) -> Lines:
        number, entry = numbered
        try:
            network, notes = entry.read()
            statement = Statement.of(
                network, **self.problem.on(network), components=self.components
            )
            job = Job(TreeQuestion(statement, self._settings))
            watch = Watch(job, None, notes.append)
            result = finish(job, watch.update)
            watch.tell_caveats()
        except InputError as error:
            return self.failed(numbered, str(error))
        told = [f"graph {number}: {message}" for message in dict.fromkeys(notes)]
        return Lines(self._line(numbered, result_record(result)), told, int(result.value is None))

    def _small_lines(self, chunk: list[Numbered]) -> Iterator[tuple[int, str]]:
        """By position, those that the short path gives."""
        problem = self.problem
        if problem.weights or problem.force_leaves or not self._settings.is_plain:
            return
        by_size: dict[int | None, dict[int, str]] = {}
        for at, (_, entry) in enumerate(chunk):
            if isinstance(entry, Code):
                by_size.setdefault(size_of_plain_code(entry.text), {})[at] = entry.text
        for size in SMALL_SIZES:
            if codes := by_size.get(size):
                places, are_edges = list(codes), decoded_together(list(codes.values()), size)
                for row, record in small_records(
                    size, are_edges, problem.objective, self.components
                ):
                    yield places[row], self._line(chunk[places[row]], record)

    def __call__(self, chunk: list[Numbered]) -> Lines:
        texts, exit_code = dict(self._small_lines(chunk)), 0
        notes: list[str] = []
        for at, numbered in enumerate(chunk):
            if at not in texts:
                texts[at], told, code = self._solved(numbered)
                notes, exit_code = notes + told, max(exit_code, code)
        return Lines("".join(texts[at] for at in range(len(chunk))), notes, exit_code)


def solve_each(graph: GraphFile, task: Task) -> None:
    """A graph that fails has a line too, so that line and graph go by one number."""
    threads = Settings.of(**task.arguments).threads
    reading = {name: value for name, value in graph.reading.items() if name != "pick"}
    numbered, exit_codes = enumerate(entries(graph.path, **reading), 1), set()
    with closing(in_order(numbered, task, task.failed, threads)) as chunks:
        for lines in chunks:
            sys.stdout.write(lines.text)
            sys.stdout.flush()
            exit_codes.add(lines.exit_code)
            for message in lines.notes:
                note(message)
    if not exit_codes:
        note(f"{name_of_file(graph.path)} holds no graph")
    raise click.exceptions.Exit(max(exit_codes, default=0))
