"""The options that state the objective, shared by the commands."""

import os
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from mlst_exact.cli.graph_input import Command, note
from mlst_exact.formats.weights_file import read_weights
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import OBJECTIVES, WeightSource


def weight_source(given: str | None, network: Network) -> WeightSource:
    if given is None or (given in network.vertex_data and not os.path.isfile(given)):
        return given
    if not os.path.exists(given):
        known = ", ".join(map(str, network.vertex_data)) or "none"
        raise InputError(
            f"--weights {given}: no such file or vertex attribute (the graph has: {known})"
        )
    weights, notes = read_weights(given, network)
    for message in notes:
        note(message)
    return weights


@dataclass
class Problem:
    objective: str
    weights: str | None
    force_leaves: tuple[str, ...]

    def on(self, network: Network) -> dict[str, Any]:
        """As the arguments of `solve`."""
        forced = []
        for given in self.force_leaves:
            parts = (
                [given] if network.label_written_as(given) in network.index else given.split(",")
            )
            forced += [network.label_written_as(part.strip()) for part in parts]
        return {
            "objective": self.objective,
            "weight": weight_source(self.weights, network),
            "force_leaves": forced,
        }


def problem_options(command: Command) -> Command:
    """Hands the command a Problem as `problem`."""

    @click.option(
        "--objective", type=click.Choice(OBJECTIVES), default="max-leaves", show_default=True
    )
    @click.option("--weights", metavar="FILE|ATTRIBUTE", help="Sum these over the leaves.")
    @click.option(
        "--force-leaves", multiple=True, metavar="V[,V...]", help="Vertices that cannot relay."
    )
    @wraps(command)
    def with_problem(
        objective: str, weights: str | None, force_leaves: tuple[str, ...], **others: Any
    ) -> Any:
        return command(problem=Problem(objective, weights, force_leaves), **others)

    return with_problem
