"""mlst-exact optima"""

import json
from typing import Any

import click

from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.cli.problem_input import run_options, weight_source
from mlst_exact.cli.site_lists import SITES, named_vertices
from mlst_exact.optima.survey import INTERRUPTED, Survey
from mlst_exact.problem.statement import Statement, costs_where_needed, exact_sum
from mlst_exact.problem.summary import as_text, listed
from mlst_exact.solving.settings import Settings

FORMAT_VERSION = 1


def _summary(record: dict[str, Any], count: int) -> str:
    cut_short, unsettled = record["cut_short"], record["unsettled"]
    rows = {
        "cost": "not proved" if record["cost"] is None else str(record["cost"]),
        "optima": f"{count} listed, "
        + (f"cut short: {cut_short}" if cut_short else "which are all"),
    }
    for role in ("always", "never"):
        labels = record[role]
        rows[role] = f"{len(labels)}: {listed(labels, len(labels))}" if labels else "none"
    if unsettled:
        rows["caveat"] = f"more vertices may always or never relay: {unsettled}"
    return as_text(rows)


@click.command("optima")
@graph_argument
@click.option("--weights", metavar="FILE|ATTRIBUTE", help="Of a relay at each vertex. Default: 1.")
@click.option("--force-leaves", multiple=True, metavar=SITES, help="Vertices that cannot relay.")
@click.option("--limit", default=1000, show_default=True, metavar="N", help="List at most so many.")
@click.option("--all", "lists_all", is_flag=True, help="List them all, whatever the limit.")
@run_options
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON.")
def command(
    graph: GraphFile,
    weights: str | None,
    force_leaves: tuple[str, ...],
    limit: int,
    lists_all: bool,
    as_json: bool,
    **run: Any,
) -> None:
    """List the cheapest sets of relays in GRAPH, and say which vertices always or never relay."""
    settings, network = Settings.of(**run), graph.read()
    forced = named_vertices(force_leaves, network)
    weight = costs_where_needed(network, weight_source(weights, network, optional=forced), forced)
    statement = Statement.of(network, weight=weight, force_leaves=forced)
    survey = Survey(statement, settings, None if lists_all else limit)
    always, never = ([], []) if survey.obstacle else map(survey.labels_of, survey.roles())
    optima, count = [], 0
    try:
        for chosen in map(survey.labels_of, survey.optima(pauses=False)):
            if as_json:
                optima.append(chosen)
            else:
                click.echo(f"{count + 1:<8} {listed(chosen, len(chosen))}")
            count += 1
    except KeyboardInterrupt:
        survey.cut_short = INTERRUPTED
    costs, first = statement.weights or [1] * network.size, survey.first
    record = {
        "format": "mlst-exact optima",
        "format_version": FORMAT_VERSION,
        "cost": None if first is None else exact_sum([costs[v] for v in first.nonzero()[0]]),
        "infeasible": survey.obstacle,
        "complete": not survey.cut_short,
        "cut_short": survey.cut_short,
        "unsettled": survey.unsettled,
        "always": always,
        "never": never,
    }
    if as_json:
        click.echo(json.dumps(record | {"optima": optima}, default=str))
    else:
        click.echo(f"infeasible: {survey.obstacle}" if survey.obstacle else _summary(record, count))
    if survey.cut_short == INTERRUPTED:
        raise KeyboardInterrupt
    if first is None:
        raise click.exceptions.Exit(1)
