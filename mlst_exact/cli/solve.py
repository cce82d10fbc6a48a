"""mlst-exact solve"""

from pathlib import Path
from typing import Any

import click

from mlst_exact.cli.delivery import Delivery, delivery_options
from mlst_exact.cli.graph_input import GraphFile, graph_argument, key_values
from mlst_exact.cli.problem_input import Problem, ending_options, problem_options, run_options
from mlst_exact.cli.watching import watched
from mlst_exact.methods import METHODS
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.result import Result
from mlst_exact.problem.statement import COMPONENTS, Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.tree_question import TreeQuestion
from mlst_exact.stored.paths import require_apart
from mlst_exact.stored.result_file import read_result


def _start_file(given: str | None) -> str | None:
    names_a_file = given and given not in METHODS and (Path(given).suffix or Path(given).exists())
    return given if names_a_file else None


def _watch(job: Job[Result], delivery: Delivery[Result]) -> Result:
    # On a huge graph the fingerprint takes seconds, better spent beside the solve than after it.
    network = job.question.statement.network
    return watched(job, delivery.records, lambda: delivery.as_json and network.fingerprint)


@click.command("solve")
@graph_argument
@problem_options
@click.option("--method", default="auto", show_default=True, help="See `mlst-exact methods`.")
@click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help="A method's option.")
@run_options
@ending_options
@click.option("--warm-start", metavar="HEURISTIC|RESULT.json")
@click.option("--components", type=click.Choice(COMPONENTS), help="For a disconnected graph.")
@click.option("--proof", metavar="FILE", help="Write a proof that `verify` can check.")
@click.option("--scheduler", metavar="ADDRESS", help="Split the search over a Dask cluster.")
@click.option("--store", metavar="FILE", help="Keep the open work here, and resume from it.")
@click.option(
    "--each", is_flag=True, help="Solve every graph of the file, and print a line for each."
)
@delivery_options
def command(
    graph: GraphFile,
    problem: Problem,
    delivery: Delivery[Result],
    assignments: tuple[str, ...],
    warm_start: str | None,
    components: str | None,
    proof: str | None,
    each: bool,
    **others: Any,
) -> None:
    """Find the best spanning tree of GRAPH, and prove it."""
    written, start = [("--proof", proof), ("--store", others["store"])], _start_file(warm_start)
    written += delivery.paths
    if each:
        from mlst_exact.cli.each import Task, solve_each

        single = [("--pick", graph.reading["pick"]), ("--scheduler", others["scheduler"])]
        for flag, given in (*written, *single, ("--warm-start FILE", start)):
            if given is not None:
                raise InputError(f"{flag} is for one graph, and cannot go with --each")
        others |= {"options": key_values(assignments), "warm_start": warm_start}
        solve_each(graph, Task(problem, components, others, delivery.as_json))
        return
    require_apart([("the graph", graph.path), *problem.files], written)
    # A run may resume from its own output.
    require_apart([("--warm-start", start)], [own for own in written if own[0] != "--output"])
    settings = Settings.of(
        options=key_values(assignments),
        warm_start=read_result(start) if start else warm_start,
        **others,
    )
    network = graph.read()
    statement = Statement.of(network, **problem.on(network), components=components)
    job = Job(TreeQuestion(statement, settings, proof))
    delivery.deliver(lambda: _watch(job, delivery))
