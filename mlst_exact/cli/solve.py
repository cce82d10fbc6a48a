"""mlst-exact solve"""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from mlst_exact.cli.checkpoint import Checkpoint
from mlst_exact.cli.delivery import Delivery, delivery_options
from mlst_exact.cli.graph_input import GraphFile, graph_argument, key_values, note
from mlst_exact.cli.problem_input import Problem, problem_options
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.methods import METHODS
from mlst_exact.problem.result import Result
from mlst_exact.problem.statement import COMPONENTS, Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish
from mlst_exact.stored.result_file import read_result


def _warm_start(given: str | None) -> Any:
    names_a_file = given and given not in METHODS and (Path(given).suffix or Path(given).exists())
    return read_result(given) if given and names_a_file else given


def _watch(job: Job, delivery: Delivery) -> Result:
    checkpoint = Checkpoint(job, delivery.output)
    with closing(ProgressLine(job)) as progress:

        def on_tick() -> None:
            if delivery.as_json:
                # On a huge graph this takes seconds, which are better spent beside the solve than after it.
                _ = job.statement.network.fingerprint
            progress.update()
            checkpoint.update()

        result = finish(job, on_tick)
    if job.lacks_proof:
        note(f"no proof was written: {result.reason or 'the search did not finish'}")
    return result


@click.command("solve")
@graph_argument
@problem_options
@click.option("--method", default="auto", show_default=True, help="See `mlst-exact methods`.")
@click.option("--set", "assignments", multiple=True, metavar="KEY=VALUE", help="A method's option.")
@click.option("--time-limit", type=float, metavar="S", help="Stop with the best tree and a bound.")
@click.option("--threads", type=int, metavar="N", help="Default: all cores.")
@click.option("--seed", type=int, default=0, metavar="N")
@click.option("--warm-start", metavar="HEURISTIC|RESULT.json")
@click.option("--components", type=click.Choice(COMPONENTS), help="For a disconnected graph.")
@click.option("--proof", metavar="FILE", help="Write a proof that `verify` can check.")
@delivery_options
def command(
    graph: GraphFile,
    problem: Problem,
    delivery: Delivery,
    assignments: tuple[str, ...],
    warm_start: str | None,
    components: str | None,
    proof: str | None,
    **others: Any,
) -> None:
    """Find the best spanning tree of GRAPH, and prove it."""
    settings = Settings.of(
        options=key_values(assignments), warm_start=_warm_start(warm_start), **others
    )
    network = graph.read()
    job = Job(Statement.of(network, **problem.on(network), components=components), settings, proof)
    delivery.deliver(lambda: _watch(job, delivery))
