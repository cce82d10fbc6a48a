"""mlst-exact audit"""

import json
from functools import partial

import click

from mlst_exact.certify.audit import audit_of
from mlst_exact.cli.delivery import Step, write_each
from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.cli.request_input import RequestFlags, request_options
from mlst_exact.cli.site_lists import SITES, files_among, named_vertices
from mlst_exact.pictures.maps import plot_plan
from mlst_exact.pictures.plots import check_plot_path, save_plot
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.roles import sites_named
from mlst_exact.reports.writing import WRITERS, HandoutWriter, check_mappable, is_handout
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.audit_file import audit_record, write_audit
from mlst_exact.stored.paths import check_ending, require_apart


@click.command("audit")
@graph_argument
@click.option("--relays", multiple=True, required=True, metavar=SITES, help="The relays to judge.")
@request_options
@click.option(
    "--output",
    "-o",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Write the audit as .json, .html, .xlsx, .csv, .geojson, .gpkg or .kml. May be repeated.",
)
@click.option("--plot", metavar="FILE", help="Draw a map as .png or .svg.")
@click.option("--json", "as_json", is_flag=True, help="Print the audit as JSON.")
def command(
    graph: GraphFile,
    relays: tuple[str, ...],
    flags: RequestFlags,
    outputs: tuple[str, ...],
    plot: str | None,
    as_json: bool,
) -> None:
    """Judge your own relays among the sites of GRAPH. Exits with 1 if they do not hold."""
    for name in flags.several:
        raise InputError(f"an audit takes one value for --{name}")
    outputs = tuple(dict.fromkeys(outputs))
    for path in outputs:
        check_ending(path, "an audit", [".json", *WRITERS])
        check_writable(path)
    if plot:
        check_plot_path(plot)
    require_apart(
        [("the graph", graph.path), *flags.paths, *files_among(relays=relays)],
        [*(("--output", path) for path in outputs), ("--plot", plot)],
    )
    network = flags.network(graph)
    for path in outputs:
        check_mappable(network, path)
    request, writer = flags.request(network), HandoutWriter()
    report = audit_of(
        request, request.mask(sites_named(network, named_vertices(relays, network), "--relays"))
    )
    steps: list[Step] = [
        (path, partial(writer if is_handout(path) else write_audit, report, path))
        for path in outputs
    ]
    steps.append(
        (
            "the audit to the screen",
            lambda: click.echo(json.dumps(audit_record(report)) if as_json else str(report)),
        )
    )
    write_each(steps + ([(plot, partial(save_plot, plot, plot_plan, report))] if plot else []))
    if not report.holds:
        raise click.exceptions.Exit(1)
