"""The flags that state a planner's question."""

import re
from dataclasses import dataclass, fields
from functools import wraps
from typing import Any

import click

from mlst_exact.cli.graph_input import Command, GraphFile, note
from mlst_exact.cli.problem_input import weight_source
from mlst_exact.cli.site_lists import SITES, files_among, named_vertices
from mlst_exact.formats.demands import demands_of
from mlst_exact.problem.network import Network
from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Number
from mlst_exact.problem.terms import FAILURES, Terms
from mlst_exact.stored.paths import Named

SETS = {
    "serve": "Sites that need service. Default: all.",
    "candidates": "Sites that may relay. Default: all.",
    "gateways": "Free relays, joined by other means.",
    "existing": "Sites that cost nothing to use.",
    "force_relays": "Sites that must relay.",
    "force_leaves": "Sites that cannot relay.",
}
TABLES = ("cost", "worth", "sites", "demands")
# Of a repeated --reach or --radius the last holds, as for any flag that takes one value.
LISTS = {"reach": False, "radius": False, "budget": True, "share": True}


def _numbers(context: click.Context, flag: click.Parameter, given: Any) -> list[Number]:
    texts = given if isinstance(given, tuple) else [given] * (given is not None)
    numbers: list[Number] = []
    for word in (word.strip() for text in texts for word in text.split(",")):
        if re.fullmatch(r"0\d+", word) and any("," in text for text in texts):
            raise click.BadParameter("commas part several values; write no thousands separators")
        # A division would round twice, so that 99.9% would be a hair above 0.999.
        figure = re.sub(r"\s*%$", "e-2", word) if flag.name == "share" else word
        try:
            numbers.append(int(figure) if figure.isdecimal() else float(figure))
        except ValueError:
            raise click.BadParameter(f"{word!r} is not a valid float.") from None
    return numbers


def _several(name: str, help: str) -> Any:
    return click.option(
        f"--{name}", multiple=LISTS[name], callback=_numbers, metavar="X[,X...]", help=help
    )


OPTIONS = (
    _several("reach", "Sites talk if a path of links is at most this long."),
    click.option("--length", metavar="ATTRIBUTE", help="The links' lengths. Default: by name."),
    _several("radius", "Sites talk if at most this far apart (km for lon, lat)."),
    click.option("--cost", metavar="FILE|ATTRIBUTE", help="Of a relay at each site. Default: 1."),
    click.option("--sites", metavar="FILE", help="A table of sites, joined to GRAPH by name."),
    *(
        click.option(f"--{name.replace('_', '-')}", multiple=True, metavar=SITES, help=text)
        for name, text in SETS.items()
    ),
    click.option("--access", type=float, help="The range from a site to the relay that serves it."),
    click.option(
        "--unreachable",
        type=click.Choice(["refuse", "skip"]),
        default="refuse",
        help="With skip, serve as much worth as can be.",
    ),
    click.option("--connectivity", default=1, metavar="K", help="Relays survive K - 1 failures."),
    click.option("--coverage", default=1, metavar="D", help="Each other site talks to D relays."),
    click.option("--max-hops", type=int, metavar="S", help="No pair needs more than S hops."),
    click.option("--demands", metavar="FILE", help="Only these pairs need a route."),
    click.option(
        "--max-stretch", type=float, metavar="F", help="Routes are at most F times the shortest."
    ),
    click.option(
        "--survive", type=click.Choice(FAILURES), help="Routes outlast any one such failure."
    ),
    click.option("--worth", metavar="FILE|ATTRIBUTE", help="Of serving each site. Default: 1."),
    _several("budget", "Serve the most worth at no more than this cost."),
    _several("share", "Serve at least this fraction of the worth, as 0.95 or 95%."),
)


@dataclass
class RequestFlags:
    terms: Terms  # with the first value of each list
    several: dict[str, list[Number]]
    sets: dict[str, tuple[str, ...]]
    tables: dict[str, str | None]

    @property
    def paths(self) -> list[Named]:
        return [
            *((f"--{name}", path) for name, path in self.tables.items()),
            *files_among(**self.sets),
        ]

    def network(self, graph: GraphFile) -> Network:
        return graph.read_with(self.tables["sites"], self.terms.radius is not None)

    def request(self, network: Network) -> Request:
        sets: dict[str, Any] = {
            name: named_vertices(own, network) for name, own in self.sets.items() if own
        }
        notes: list[str] = []
        if (demands := self.tables["demands"]) is not None:
            sets["demands"], notes = demands_of(demands, network)
        request = Request.of(network, self.terms, **sets)
        cost, worth = (
            weight_source(
                self.tables[name], network, f"--{name}", map(network.labels.__getitem__, optional)
            )
            for name, optional in (("cost", request.unpriced), ("worth", request.unvalued))
        )
        request = request.priced(cost, worth)
        for message in (*notes, *request.notes):
            note(message)
        return request


def request_options(command: Command) -> Command:
    """Hands the command its RequestFlags as `flags`."""

    @wraps(command)
    def with_flags(**given: Any) -> Any:
        several = {name: given[name] for name in LISTS if len(given[name]) > 1}
        given |= {name: next(iter(given[name]), None) for name in LISTS}
        terms = Terms(**{own.name: given.pop(own.name) for own in fields(Terms)})
        sets, tables = ({name: given.pop(name) for name in own} for own in (SETS, TABLES))
        return command(flags=RequestFlags(terms, several, sets, tables), **given)

    for option in reversed(OPTIONS):
        with_flags = option(with_flags)
    return with_flags
