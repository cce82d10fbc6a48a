"""mlst-exact generate"""

import sys
from typing import Any, TextIO

import click

from mlst_exact.experiments.generators import FAMILIES, generate_network
from mlst_exact.problem.network import Network
from mlst_exact.stored.atomic import check_writable, writing_text
from mlst_exact.stored.paths import check_ending

EDGES_PER_WRITE = 100_000


def _write_edges(network: Network, stream: TextIO) -> None:
    stream.write(f"{network.size} {len(network.edges)}\n")
    for start in range(0, len(network.edges), EDGES_PER_WRITE):
        ends = network.edges[start : start + EDGES_PER_WRITE].ravel().tolist()
        stream.write("%d %d\n" * (len(ends) // 2) % tuple(ends))


@click.command("generate")
@click.argument("family", type=click.Choice(list(FAMILIES)))
@click.option("--n", "-n", type=int, help="Vertices (random, regular, type1, unit-disk).")
@click.option("--p", "-p", type=float, help="Edge probability (random).")
@click.option("--degree", help="Degree (regular), or mean degree (unit-disk).")
@click.option("--rows", type=int, help="Of a grid.")
@click.option("--columns", type=int, help="Of a grid.")
@click.option("--missing", type=int, help="Edges removed (incomplete-grid).")
@click.option("--density", type=int, help="1 to 5 (type1).")
@click.option("--seed", type=int, default=0)
@click.option("--output", "-o", metavar="FILE", help="Default: standard output.")
def command(family: str, seed: int, output: str | None, **parameters: Any) -> None:
    """Write a seeded connected graph as an edge list with an `n m` header."""
    if output:
        check_ending(output, "an edge list", [".txt"])
        check_writable(output)
    given = {name: value for name, value in parameters.items() if value is not None}
    network = generate_network(family, seed, given)
    if output:
        with writing_text(output) as stream:
            _write_edges(network, stream)
    else:
        _write_edges(network, sys.stdout)
