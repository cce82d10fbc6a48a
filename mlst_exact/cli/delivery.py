"""Where a result goes: the screen, files and the exit code."""

import json
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import Any

import click

from mlst_exact.cli.graph_input import Command
from mlst_exact.pictures.plots import check_plot_path, plot_tree, save_plot
from mlst_exact.problem.errors import Interrupted
from mlst_exact.problem.result import Result
from mlst_exact.solving.supervisor import Answer
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.result_file import result_record, write_result
from mlst_exact.stored.tree_file import check_tree_path, write_tree


def deliver(solve: Callable[[], Answer], hand_over: Callable[[Answer], None]) -> Answer:
    """After Ctrl-C, the best answer so far is handed over all the same."""
    try:
        answer = solve()
    except Interrupted as interrupt:
        if interrupt.result is not None:
            hand_over(interrupt.result)
        raise
    hand_over(answer)
    return answer


@dataclass
class Delivery:
    output: str | None
    tree: str | None
    plot: str | None
    as_json: bool

    def __post_init__(self) -> None:
        if self.output:
            check_writable(self.output)
        if self.tree:
            check_tree_path(self.tree)
        if self.plot:
            check_plot_path(self.plot)

    def deliver(self, solve: Callable[[], Result]) -> None:
        if deliver(solve, self._hand_over).value is None:
            raise click.exceptions.Exit(1)

    def _hand_over(self, result: Result) -> None:
        # Neither a closed pipe nor a full disk may cost the other copy.
        try:
            self._store(result)
        finally:
            self._show(result)
        if self.plot and result.value is not None:
            save_plot(self.plot, plot_tree, result._statement.network, result)

    def _store(self, result: Result) -> None:
        if self.output:
            write_result(result, self.output)
        if self.tree and result.value is not None:
            write_tree(result, self.tree)

    def _show(self, result: Result) -> None:
        if self.as_json:
            click.echo(json.dumps(result_record(result)))
            return
        click.echo(str(result))
        if result.value is not None:
            click.echo(f"{'relays':<9}{result._some_relays()}")


def delivery_options(command: Command) -> Command:
    """Hands the command a Delivery as `delivery`, whose files are known to be writable."""

    @click.option("--output", "-o", metavar="RESULT.json", help="Store the result.")
    @click.option("--tree", metavar="FILE", help="Write the tree as .csv, .graphml or .dot.")
    @click.option("--plot", metavar="FILE", help="Draw the tree as .png or .svg.")
    @click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
    @wraps(command)
    def with_delivery(**others: Any) -> Any:
        chosen = {field.name: others.pop(field.name) for field in fields(Delivery)}
        return command(delivery=Delivery(**chosen), **others)

    return with_delivery
