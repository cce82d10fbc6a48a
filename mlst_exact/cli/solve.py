"""mlst-exact solve"""

import json
from contextlib import closing
from pathlib import Path
from typing import Any

import click
import numpy as np

from mlst_exact.cli.graph_input import GraphFile, graph_argument, key_values
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.formats.atomic import check_writable
from mlst_exact.formats.result_file import read_result, result_record, write_result
from mlst_exact.methods import METHODS
from mlst_exact.problem.errors import Interrupted
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish

MOST_LISTED = 60


def _warm_start(given: str | None) -> Any:
    names_a_file = given and given not in METHODS and (Path(given).suffix or Path(given).exists())
    return read_result(given) if given and names_a_file else given


def print_result(result: Result, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(result_record(result)))
        return
    click.echo(str(result))
    if result.value is not None:
        labels = result._statement.network.labels
        relays = np.flatnonzero(~result._is_leaf)
        listed = ", ".join(str(labels[vertex]) for vertex in relays[:MOST_LISTED])
        more = ", ... (--output or --json gives all)" if len(relays) > MOST_LISTED else ""
        click.echo(f"{'relays':<9}{listed}{more}")


@click.command("solve")
@graph_argument
@click.option("--method", default="auto", show_default=True, help="See `mlst-exact methods`.")
@click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help="A method's option.")
@click.option("--time-limit", type=float, metavar="S", help="Stop with the best tree and a bound.")
@click.option("--threads", type=int, metavar="N", help="Default: all cores.")
@click.option("--seed", type=int, default=0, metavar="N")
@click.option("--warm-start", metavar="HEURISTIC|RESULT.json")
@click.option("--output", metavar="RESULT.json", help="Store the result.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(
    graph: GraphFile,
    method: str,
    assignments: tuple[str, ...],
    time_limit: float | None,
    threads: int | None,
    seed: int,
    warm_start: str | None,
    output: str | None,
    as_json: bool,
) -> None:
    """Find the best spanning tree of GRAPH, and prove it."""
    settings = Settings.of(
        method, key_values(assignments), _warm_start(warm_start), time_limit, threads, seed
    )
    if output:
        check_writable(output)
    job = Job(Statement.of(graph.read()), settings)
    interrupted = False
    try:
        with closing(ProgressLine(job)) as progress:
            result = finish(job, progress.update)
    except Interrupted as interrupt:
        if interrupt.result is None:
            raise
        result, interrupted = interrupt.result, True
    print_result(result, as_json)
    if output:
        write_result(result, output)
    if interrupted:
        raise KeyboardInterrupt
    if result.status == Status.INFEASIBLE:
        raise click.exceptions.Exit(1)
