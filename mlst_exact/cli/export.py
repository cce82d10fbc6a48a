"""mlst-exact export"""

import click

from mlst_exact.cli.graph_input import GraphFile, formulation_options, graph_argument, note
from mlst_exact.cli.problem_input import Problem, problem_options
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.export import export_model
from mlst_exact.stored.paths import require_apart


@click.command("export")
@graph_argument
@problem_options
@formulation_options("fernandes-gouveia")
@click.option("--output", "-o", required=True, metavar="MODEL.lp|MODEL.mps")
def command(
    graph: GraphFile,
    problem: Problem,
    formulation: str,
    cuts: str | None,
    root: str | None,
    flow: str | None,
    output: str,
) -> None:
    """Write a compact model of GRAPH, for any MIP solver."""
    require_apart([("the graph", graph.path), *problem.files], [("--output", output)])
    network = graph.read()
    start = network.label_written_as(root) if root else None
    remark = export_model(
        Statement.of(network, **problem.on(network)), output, formulation, cuts, start, flow
    )
    note(f"wrote {output}. {remark}")
