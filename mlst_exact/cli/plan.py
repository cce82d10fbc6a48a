"""mlst-exact plan"""

from typing import Any

import click

from mlst_exact.cli.delivery import Delivery
from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.cli.problem_input import ending_options, run_options
from mlst_exact.cli.request_input import RequestFlags, request_options
from mlst_exact.cli.trade_off import CurveDelivery
from mlst_exact.cli.watching import watched
from mlst_exact.pictures.maps import plot_plan
from mlst_exact.pictures.plots import check_plot_path, save_plot
from mlst_exact.planning.limited import question_of
from mlst_exact.planning.sweep import NO_PROOF, sweep, varied_among
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.plan import Plan
from mlst_exact.reports.writing import WRITERS, HandoutWriter, check_mappable, is_handout
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.paths import require_apart
from mlst_exact.stored.result_file import AnswerFile


def _delivery(outputs: tuple[str, ...], plot: str | None, as_json: bool) -> Delivery[Plan]:
    delivery, writer = Delivery[Plan]([], [], str, as_json), HandoutWriter()
    for path in dict.fromkeys(outputs):
        if is_handout(path):
            check_writable(path)
            delivery.views.append(("--output", path, writer))
        else:
            delivery.records.append(AnswerFile(path, tuple(WRITERS)))
    if plot:
        check_plot_path(plot)
        delivery.views.append(("--plot", plot, lambda plan, to: save_plot(to, plot_plan, plan)))
    return delivery


@click.command("plan")
@graph_argument
@request_options
@run_options
@ending_options
@click.option(
    "--output",
    "-o",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Write the plan as .json, .html, .xlsx, .csv, .geojson, .gpkg or .kml. May be repeated.",
)
@click.option("--proof", metavar="FILE", help="Write a proof that `verify` can check.")
@click.option("--plot", metavar="FILE", help="Draw a map as .png or .svg.")
@click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON.")
def command(
    graph: GraphFile,
    flags: RequestFlags,
    outputs: tuple[str, ...],
    proof: str | None,
    plot: str | None,
    as_json: bool,
    **run: Any,
) -> None:
    """Find where the cheapest relays go among the sites of GRAPH, and prove it.

    Several values of --budget, --share, --reach or --radius give the trade-off: a table, which -o
    stores as .csv, and with --plot a curve.
    """
    settings, inputs = Settings.of(**run), [("the graph", graph.path), *flags.paths]
    if flags.several:
        name, values = varied_among(flags.several)
        if proof is not None:
            raise InputError(NO_PROOF)
        curves = CurveDelivery(outputs, plot, as_json)
        require_apart(inputs, curves.paths)
        first = flags.request(flags.network(graph))
        curves.deliver(lambda: sweep(first, name, values, settings, lambda job: watched(job, [])))
        return
    delivery = _delivery(outputs, plot, as_json)
    require_apart(inputs, [*delivery.paths, ("--proof", proof)])
    network = flags.network(graph)
    for path in outputs:
        check_mappable(network, path)
    job = Job(question_of(flags.request(network), settings, proof))
    delivery.deliver(lambda: watched(job, delivery.records))
