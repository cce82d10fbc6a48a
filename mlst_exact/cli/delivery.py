"""Where an answer goes: the screen, files and the exit code."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any, Generic

import click

from mlst_exact.cli.graph_input import Command, note
from mlst_exact.pictures.plots import check_plot_path, plot_tree, save_plot
from mlst_exact.problem.errors import InputError, Interrupted, shortage
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.problem.summary import listed
from mlst_exact.solving.question import Answer
from mlst_exact.solving.watch import figures
from mlst_exact.stored.paths import Named, stale_note
from mlst_exact.stored.result_file import AnswerFile, answer_record
from mlst_exact.stored.tree_file import check_tree_path, write_tree

Step = tuple[str, Callable[[], object]]  # where it writes, and what does it


def write_each(steps: Iterable[Step], earlier_failures: Iterable[str] = ()) -> None:
    """No output that fails costs another. Their errors are raised together at the end."""
    failures = list(earlier_failures)
    closed_pipe: OSError | None = None
    for name, step in steps:
        try:
            step()
        except InputError as error:
            failures.append(str(error))
        except BrokenPipeError as error:
            closed_pipe = error
        except Exception as error:
            if not (reason := shortage(error)):
                raise
            failures.append(f"cannot write {name}: {reason}")
    if failures:
        raise InputError("; ".join(failures))
    if closed_pipe:
        raise closed_pipe


@dataclass
class Delivery(Generic[Answer]):
    """Its files are known to be writable."""

    records: list[AnswerFile]
    # Each with its flag and path. They show the answer, and so need one.
    views: list[tuple[str, str, Callable[[Answer, str], object]]]
    as_text: Callable[[Answer], str]
    as_json: bool

    @property
    def paths(self) -> list[Named]:
        return [*(("--output", file.path) for file in self.records), *(v[:2] for v in self.views)]

    def deliver(self, solve: Callable[[], Answer]) -> None:
        """After Ctrl-C, the best answer so far is handed over all the same."""
        try:
            answer = solve()
        except Interrupted as interrupt:
            if interrupt.result is not None:
                write_each(self._steps(interrupt.result))
            raise
        write_each(self._steps(answer))
        if figures(answer)[0] is None:
            raise click.exceptions.Exit(1)

    def _shown(self, answer: Answer) -> str:
        return json.dumps(answer_record(answer)) if self.as_json else self.as_text(answer)

    def _steps(self, answer: Answer) -> Iterator[Step]:
        def store(file: AnswerFile) -> None:
            for message in file.write_last(answer):
                note(message)

        def show(path: str, write: Callable[[Answer, str], object]) -> None:
            if figures(answer)[0] is not None:
                write(answer, path)
                return
            for message in stale_note(path):
                note(message)

        yield from ((str(file.path), partial(store, file)) for file in self.records)
        for flag, path, write in self.views:
            if flag != "--plot":
                yield path, partial(show, path, write)
        yield "the answer to the screen", lambda: click.echo(self._shown(answer))
        for flag, path, write in self.views:
            if flag == "--plot":  # which is slow
                yield path, partial(show, path, write)


def _as_text(result: Result) -> str:
    if result.value is None:
        return str(result)
    labels = TreeBasis.of(result).statement.network.labels
    return f"{result}\n{'relays':<9}{listed([v for v in labels if v in result.backbone])}"


def _draw(result: Result, path: str) -> None:
    save_plot(path, plot_tree, TreeBasis.of(result).statement.network, result)


def delivery_options(command: Command) -> Command:
    """Hands the command a Delivery of a Result as `delivery`."""

    @click.option("--output", "-o", metavar="RESULT.json", help="Store the result.")
    @click.option("--tree", metavar="FILE", help="Write the tree as .csv, .graphml or .dot.")
    @click.option("--plot", metavar="FILE", help="Draw the tree as .png or .svg.")
    @click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
    @wraps(command)
    def with_delivery(
        output: str | None, tree: str | None, plot: str | None, as_json: bool, **others: Any
    ) -> Any:
        delivery = Delivery[Result]([AnswerFile(output)] if output else [], [], _as_text, as_json)
        if tree:
            check_tree_path(tree)
            delivery.views.append(("--tree", tree, write_tree))
        if plot:
            check_plot_path(plot)
            delivery.views.append(("--plot", plot, _draw))
        return command(delivery=delivery, **others)

    return with_delivery
