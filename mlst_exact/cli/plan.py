"""mlst-exact plan"""

from typing import Any

import click

from mlst_exact.cli.delivery import Delivery
from mlst_exact.cli.graph_input import GraphFile, graph_argument, note
from mlst_exact.cli.problem_input import ending_options, run_options, weight_source
from mlst_exact.cli.site_lists import SITES, files_among, named_vertices
from mlst_exact.cli.watching import watched
from mlst_exact.formats.demands import demands_of
from mlst_exact.pictures.maps import plot_plan
from mlst_exact.pictures.plots import check_plot_path, save_plot
from mlst_exact.planning.question import PlanQuestion
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.request import FAILURES, Request, Terms
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.paths import require_apart
from mlst_exact.stored.plan_file import SITE_WRITERS, check_mappable, lists_sites, write_sites
from mlst_exact.stored.result_file import AnswerFile

SETS = ("serve", "candidates", "gateways", "existing", "force_relays", "force_leaves")


def _delivery(outputs: tuple[str, ...], plot: str | None, as_json: bool) -> Delivery[Plan]:
    delivery = Delivery[Plan]([], [], str, as_json)
    for path in dict.fromkeys(outputs):
        if lists_sites(path):
            check_writable(path)
            delivery.views.append(("--output", path, write_sites))
        else:
            delivery.records.append(AnswerFile(path, tuple(SITE_WRITERS)))
    if plot:
        check_plot_path(plot)
        delivery.views.append(("--plot", plot, lambda plan, to: save_plot(to, plot_plan, plan)))
    return delivery


@click.command("plan")
@graph_argument
@click.option("--reach", type=float, help="Sites talk if a path of links is at most this long.")
@click.option("--length", metavar="ATTRIBUTE", help="The links' lengths. Default: by name.")
@click.option(
    "--radius", type=float, help="Sites talk if at most this far apart (km for lon, lat)."
)
@click.option("--cost", metavar="FILE|ATTRIBUTE", help="Of a relay at each site. Default: 1.")
@click.option("--sites", metavar="FILE", help="A table of sites, joined to GRAPH by name.")
@click.option(
    "--serve", multiple=True, metavar=SITES, help="Sites that need service. Default: all."
)
@click.option(
    "--candidates", multiple=True, metavar=SITES, help="Sites that may relay. Default: all."
)
@click.option(
    "--gateways", multiple=True, metavar=SITES, help="Free relays, joined by other means."
)
@click.option("--existing", multiple=True, metavar=SITES, help="Sites that cost nothing to use.")
@click.option("--access", type=float, help="The range from a site to the relay that serves it.")
@click.option(
    "--unreachable",
    type=click.Choice(["refuse", "skip"]),
    default="refuse",
    help="With skip, serve as many sites as can be.",
)
@click.option("--force-relays", multiple=True, metavar=SITES, help="Sites that must relay.")
@click.option("--force-leaves", multiple=True, metavar=SITES, help="Sites that cannot relay.")
@click.option("--connectivity", default=1, metavar="K", help="Relays survive K - 1 failures.")
@click.option("--coverage", default=1, metavar="D", help="Each other site talks to D relays.")
@click.option("--max-hops", type=int, metavar="S", help="No pair needs more than S hops.")
@click.option("--demands", metavar="FILE", help="Only these pairs need a route.")
@click.option(
    "--max-stretch", type=float, metavar="F", help="Routes are at most F times the shortest."
)
@click.option("--survive", type=click.Choice(FAILURES), help="Routes outlast any one such failure.")
@run_options
@ending_options
@click.option(
    "--output",
    "-o",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Store the plan as .json, or its sites as .csv or .geojson. May be repeated.",
)
@click.option("--proof", metavar="FILE", help="Write a proof that `verify` can check.")
@click.option("--plot", metavar="FILE", help="Draw a map as .png or .svg.")
@click.option("--json", "as_json", is_flag=True, help="Print the plan as JSON.")
def command(
    graph: GraphFile,
    cost: str | None,
    sites: str | None,
    demands: str | None,
    time_limit: float | None,
    threads: int | None,
    seed: int,
    gap: float | None,
    repeatable: bool,
    outputs: tuple[str, ...],
    proof: str | None,
    plot: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Find where the cheapest relays go among the sites of GRAPH, and prove it."""
    settings = Settings.of(
        time_limit=time_limit, threads=threads, seed=seed, gap=gap, repeatable=repeatable
    )
    lists = {name: given.pop(name) for name in SETS}
    wishes = Terms(**given)
    delivery = _delivery(outputs, plot, as_json)
    require_apart(
        [
            ("the graph", graph.path),
            ("--cost", cost),
            ("--sites", sites),
            ("--demands", demands),
            *files_among(**lists),
        ],
        [*delivery.paths, ("--proof", proof)],
    )
    network = graph.read_with(sites, wishes.radius is not None)
    for path in outputs:
        check_mappable(network, path)
    sets: dict[str, Any] = {
        name: named_vertices(own, network) for name, own in lists.items() if own
    }
    notes: list[str] = []
    if demands is not None:
        sets["demands"], notes = demands_of(demands, network)
    request = Request.of(network, wishes, **sets)
    if cost is not None:
        unpriced = [network.labels[site] for site in request.unpriced]
        request = Request.of(
            network, wishes, weight_source(cost, network, "--cost", unpriced), **sets
        )
    for message in (*notes, *request.notes):
        note(message)
    job = Job(PlanQuestion(request, settings, proof))
    delivery.deliver(lambda: watched(job, delivery.records))
