"""mlst-exact verify"""

import os
from typing import Any

import click

from mlst_exact.certify.verify import verify
from mlst_exact.cli.graph_input import GraphFile, graph_argument, note
from mlst_exact.cli.problem_input import weight_source
from mlst_exact.problem.errors import InputError, OtherGraphError
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.result import TreeBasis
from mlst_exact.problem.statement import OBJECTIVES
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.stored.result_file import read_result


@click.command("verify")
@graph_argument
@click.argument("result")
@click.option("--proof", metavar="FILE", help="Check the status and the bound too.")
@click.option("--objective", type=click.Choice(OBJECTIVES), help="Require this objective.")
@click.option("--weights", metavar="FILE|ATTRIBUTE", help="Require these weights, or costs.")
@click.option("--sites", metavar="FILE", help="A plan's table of sites. Default: as it records.")
@click.option("--optimal", is_flag=True, help="Fail unless optimality is proved.")
def command(
    graph: GraphFile, result: str, weights: str | None, sites: str | None, **asked: Any
) -> None:
    """Check that RESULT belongs to GRAPH, and that its tree, its plan or each plan of its
    trade-off is right."""
    stored = read_result(result)
    first: Any = stored[0] if isinstance(stored, TradeOff) else stored
    is_plan = isinstance(first, Plan)
    claimed: Any = PlanBasis.of(first).request if is_plan else TreeBasis.of(first).statement

    if sites and not is_plan:
        raise InputError("--sites is for a plan, and this is the result of a solve")
    if (
        not sites
        and isinstance(recorded := claimed.network.reading.get("sites"), str)
        and os.path.isfile(recorded)
    ):
        note(f"{graph.path} is read with --sites {(sites := recorded)}, as the answer records")

    def checked(file: GraphFile) -> str:
        network = (
            file.read_with(sites, claimed.terms.radius is not None) if sites else file.read(is_plan)
        )
        # A cost that is missing shows when the plan's own are compared.
        weight = weight_source(weights, network, optional=network.labels if is_plan else ())
        return verify(network, stored, weight=weight, **asked)

    try:
        click.echo(checked(graph))
    except (InputError, OtherGraphError):
        again = graph.also_as(claimed.network.reading)
        if again is None:
            raise
        click.echo(checked(again))
