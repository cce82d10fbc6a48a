"""mlst-exact verify"""

from typing import Any

import click

from mlst_exact.certify.verify import verify
from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.cli.problem_input import weight_source
from mlst_exact.problem.errors import InputError, OtherGraphError
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.result import TreeBasis
from mlst_exact.problem.statement import OBJECTIVES
from mlst_exact.stored.result_file import read_result


@click.command("verify")
@graph_argument
@click.argument("result")
@click.option("--proof", metavar="FILE", help="Check the status and the bound too.")
@click.option("--objective", type=click.Choice(OBJECTIVES), help="Require this objective.")
@click.option("--weights", metavar="FILE|ATTRIBUTE", help="Require these weights, or costs.")
@click.option("--optimal", is_flag=True, help="Fail unless optimality is proved.")
def command(graph: GraphFile, result: str, weights: str | None, **asked: Any) -> None:
    """Check that RESULT belongs to GRAPH, and that its tree or its plan is right."""
    stored = read_result(result)
    is_plan = isinstance(stored, Plan)
    claimed: Any = PlanBasis.of(stored).request if is_plan else TreeBasis.of(stored).statement

    def checked(file: GraphFile) -> str:
        network = file.read(accept_sites=is_plan)
        barred = [claimed.network.labels[site] for site in claimed.force_leaves] if is_plan else []
        weight = weight_source(weights, network, optional=map(network.label_written_as, barred))
        return verify(network, stored, weight=weight, **asked)

    try:
        click.echo(checked(graph))
    except (InputError, OtherGraphError):
        again = graph.also_as(claimed.network.reading)
        if again is None:
            raise
        click.echo(checked(again))
