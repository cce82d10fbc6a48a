"""The GRAPH argument and its reading options, shared by the commands."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import click

from mlst_exact.formats.catalogue import READERS
from mlst_exact.formats.joining import with_sites
from mlst_exact.formats.reading import read_network
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.summary import printable

Command = Callable[..., Any]
READING_OPTIONS: dict[str, type] = {
    "format": str,
    "header": bool,
    "columns": list,
    "pick": int,
    "encoding": str,
    "labels": str,
    "crs": str,
    "coordinates": list,
    "snap": str,
}


def note(message: str) -> None:
    with suppress(OSError):  # a full log must not cost the answer
        click.echo(f"note: {printable(message)}", err=True)


class GraphFile:
    def __init__(self, path: str, **reading: Any) -> None:
        self.path, self.reading = path, reading

    def read(self, accept_sites: bool = False) -> Network:
        network, notes = read_network(self.path, **self.reading, accept_sites=accept_sites)
        for message in notes:
            note(message)
        return network

    def read_with(self, sites: str | None, by_radius: bool) -> Network:
        """For a plan. `--coordinates` speaks of the table of sites if the graph has no such columns."""
        if sites is None:
            return self.read(by_radius)
        try:
            network, coordinates = self.read(by_radius), None
        except InputError:
            if not (coordinates := self.reading["coordinates"]):
                raise
            network = GraphFile(self.path, **self.reading | {"coordinates": None}).read(by_radius)
            network.reading["coordinates"] = (
                coordinates if isinstance(coordinates, list) else coordinates.split(",")
            )
        network, notes = with_sites(
            network, sites, by_radius, coordinates=coordinates, encoding=self.reading["encoding"]
        )
        for message in notes:
            note(message)
        network.reading = network.reading | {"sites": sites}
        return network

    def also_as(self, recorded: dict[str, Any]) -> "GraphFile | None":
        """With those of a stored answer's options that were not given. None if there are none."""
        more = {
            name: recorded[name]
            for name, given in self.reading.items()
            if given is None and isinstance(recorded.get(name), READING_OPTIONS[name])
        }
        if not more or not os.path.isfile(self.path):
            return None
        flags = (
            f"--{name} {','.join(map(str, x)) if isinstance(x, list) else x}"
            for name, x in more.items()
        )
        note(f"{self.path} is read with {' '.join(flags)}, as the answer records")
        return GraphFile(self.path, **self.reading | more)


def graph_argument(command: Command) -> Command:
    """Hands the command a GraphFile as `graph`."""

    @click.argument("graph")
    @click.option(
        "--format", type=click.Choice(list(READERS)), metavar="NAME", help="Default: by content."
    )
    @click.option(
        "--header", type=bool, metavar="yes|no", help="Whether the first row is a header."
    )
    @click.option("--columns", metavar="FROM,TO", help="An edge's ends, by name or number from 1.")
    @click.option(
        "--pick", type=int, metavar="N", help="Which of several graphs or sheets, from 1."
    )
    @click.option("--encoding", metavar="NAME", help="Such as cp1250. Default: detected.")
    @click.option("--labels", metavar="ATTRIBUTE", help="Name the vertices by this attribute.")
    @click.option("--crs", metavar="EPSG:N|planar", help="What the coordinates are in.")
    @click.option("--coordinates", metavar="X,Y", help="Their columns, x or longitude first.")
    @click.option("--snap", metavar="DISTANCE", help="Lines meet if this close, such as 2m.")
    @wraps(command)
    def with_graph(graph: str, **others: Any) -> Any:
        reading = {name: others.pop(name) for name in READING_OPTIONS}
        return command(graph=GraphFile(graph, **reading), **others)

    return with_graph


def key_values(assignments: tuple[str, ...]) -> dict[str, str]:
    for assignment in assignments:
        if "=" not in assignment:
            raise InputError(f"--set takes KEY=VALUE, not {assignment!r}")
    return dict(assignment.split("=", 1) for assignment in assignments)


def formulation_options(default: str) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in (
            click.option("--flow", metavar="single|multi", help="For fernandes-gouveia."),
            click.option(
                "--root", metavar="V", help="Default: the first vertex of greatest degree."
            ),
            click.option("--cuts", metavar="y+z,facets|none", help="Default: those of its paper."),
            click.option("--formulation", default=default, show_default=True),
        ):
            command = option(command)
        return command

    return decorate
