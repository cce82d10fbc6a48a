"""mlst-exact verify"""

import click

from mlst_exact.certify.verify import verify
from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.cli.problem_input import weight_source
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.statement import OBJECTIVES
from mlst_exact.stored.result_file import read_result


@click.command("verify")
@graph_argument
@click.argument("result")
@click.option("--proof", metavar="FILE", help="Check the status and the bound too.")
@click.option("--objective", type=click.Choice(OBJECTIVES), help="Require this objective.")
@click.option("--weights", metavar="FILE|ATTRIBUTE", help="Require these weights, or costs.")
def command(
    graph: GraphFile, result: str, proof: str | None, objective: str | None, weights: str | None
) -> None:
    """Check that RESULT belongs to GRAPH, and that its tree or its plan is right."""
    stored = read_result(result)
    network = graph.read(accept_sites=isinstance(stored, Plan))
    weight = weight_source(weights, network)
    click.echo(verify(network, stored, proof, objective=objective, weight=weight))
