"""The options that state the objective, shared by the commands."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from mlst_exact.cli.graph_input import Command, note
from mlst_exact.cli.site_lists import SITES, files_among, named_vertices
from mlst_exact.formats.weights_file import read_weights
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import OBJECTIVES, WeightSource
from mlst_exact.stored.paths import Named


def weight_source(
    given: str | None, network: Network, flag: str = "--weights", optional: Iterable[Hashable] = ()
) -> WeightSource:
    if given is None or (
        name_among(given, network.vertex_data) in network.vertex_data and not os.path.isfile(given)
    ):
        return given
    if not os.path.exists(given):
        known = ", ".join(map(str, network.vertex_data)) or "none"
        raise InputError(
            f"{flag} {given}: no such file or vertex attribute (the graph has: {known})"
        )
    weights, notes = read_weights(given, network, flag.strip("-s"), set(optional))
    for message in notes:
        note(message)
    return weights


def run_options(command: Command) -> Command:
    for option in (
        click.option("--seed", type=int, default=0, metavar="N"),
        click.option("--threads", type=int, metavar="N", help="Default: all cores."),
        click.option(
            "--time-limit", type=float, metavar="S", help="Stop with the best and a bound."
        ),
    ):
        command = option(command)
    return command


def ending_options(command: Command) -> Command:
    for option in (
        click.option("--repeatable", is_flag=True, help="Give the same optimum on every run."),
        click.option("--gap", type=float, metavar="G", help="Stop at this gap, such as 0.01."),
    ):
        command = option(command)
    return command


@dataclass
class Problem:
    objective: str
    weights: str | None
    force_leaves: tuple[str, ...]

    @property
    def files(self) -> list[Named]:
        return [("--weights", self.weights), *files_among(force_leaves=self.force_leaves)]

    def on(self, network: Network) -> dict[str, Any]:
        """As the arguments of `solve`."""
        return {
            "objective": self.objective,
            "weight": weight_source(self.weights, network),
            "force_leaves": named_vertices(self.force_leaves, network),
        }


def problem_options(command: Command) -> Command:
    """Hands the command a Problem as `problem`."""

    @click.option(
        "--objective", type=click.Choice(OBJECTIVES), default="max-leaves", show_default=True
    )
    @click.option("--weights", metavar="FILE|ATTRIBUTE", help="Sum these over the leaves.")
    @click.option(
        "--force-leaves", multiple=True, metavar=SITES, help="Vertices that cannot relay."
    )
    @wraps(command)
    def with_problem(
        objective: str, weights: str | None, force_leaves: tuple[str, ...], **others: Any
    ) -> Any:
        return command(problem=Problem(objective, weights, force_leaves), **others)

    return with_problem
