"""mlst-exact bound"""

import json
from typing import Any

import click

from mlst_exact.cli.graph_input import GraphFile, formulation_options, graph_argument, note
from mlst_exact.cli.problem_input import Problem, problem_options
from mlst_exact.solving.lp_bound import lp_bound


@click.command("bound")
@graph_argument
@problem_options
@formulation_options("directed")
@click.option("--preprocess", is_flag=True, help="Fix vertices first.")
@click.option("--time-limit", type=float, metavar="S")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with the fractional solution.")
def command(
    graph: GraphFile, problem: Problem, root: str | None, as_json: bool, **settings: Any
) -> None:
    """The LP bound of a formulation on GRAPH."""
    network = graph.read()
    bound = lp_bound(
        network,
        root=network.label_written_as(root) if root else None,
        **problem.on(network),
        **settings,
    )
    if not bound.complete:
        note("the cutting planes ended early: this is a valid bound, but not the LP optimum")
    if not as_json:
        click.echo(
            f"{bound.formulation}: {bound.value:.4f} ({bound.rounds} rounds, {bound.seconds:.2f} s)"
        )
        return
    nonzero = {
        name: [[key, value] for key, value in values.items() if abs(value) > 1e-9]
        for name, values in bound.solution.items()
    }
    click.echo(json.dumps(vars(bound) | {"solution": nonzero}, default=str))
