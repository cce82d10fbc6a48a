"""mlst-exact cheapest"""

from typing import Any

import click

from mlst_exact.cli.delivery import Delivery, delivery_options
from mlst_exact.cli.graph_input import GraphFile, graph_argument
from mlst_exact.problem.result import Result
from mlst_exact.solving.cheapest import cheapest_tree
from mlst_exact.stored.paths import require_apart


@click.command("cheapest")
@graph_argument
@click.option("--exactly", type=int, metavar="K")
@click.option("--at-least", type=int, metavar="K")
@click.option("--at-most", type=int, metavar="K")
@click.option("--cost", default="weight", show_default=True, help="The edge attribute or column.")
@click.option("--time-limit", type=float, metavar="S")
@delivery_options
def command(graph: GraphFile, delivery: Delivery[Result], **settings: Any) -> None:
    """The cheapest spanning tree of GRAPH with exactly, at least or at most K leaves."""
    require_apart([("the graph", graph.path)], delivery.paths)
    network = graph.read()
    delivery.deliver(lambda: cheapest_tree(network, **settings))
