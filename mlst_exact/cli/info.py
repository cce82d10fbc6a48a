"""mlst-exact info"""

import json
import math
from typing import Any

import click
import numpy as np

from mlst_exact.cli.graph_input import GraphFile, graph_argument, note
from mlst_exact.kernels._native import Budget, find_decomposition
from mlst_exact.planning.cut_off import least_radius, rounded_up
from mlst_exact.preprocess.reduction import Reduction
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import is_length
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.lengths import Measure, measure_of_links
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import has_positions, positions_of
from mlst_exact.problem.statement import Statement
from mlst_exact.problem.summary import listed, printable
from mlst_exact.problem.talking import width_of
from mlst_exact.solving.setup import instance_of

WIDTH_TRIALS, WIDTH_SECONDS = 30, 1.0


def _cut_vertices(instance: Instance, first_of_each: Ints) -> int:
    """The kernel takes a connected graph, so a hub joins the components."""
    if len(first_of_each) == 1:
        return int(instance.native.blocks(np.ones(instance.size, dtype=bool))[0].sum())
    starts = first_of_each[instance.degrees[first_of_each] > 0]
    hub = np.full(len(starts), instance.size)
    # A hub beside both ends of one edge joins that edge's block, and changes no other.
    spokes = [
        np.column_stack([hub, ends]) for ends in (starts, instance.heads[instance.offsets[starts]])
    ]
    joined = Instance.from_edges(
        np.concatenate([instance.edges, *spokes]), np.ones(instance.size + 1, np.int64)
    )
    return int(joined.native.blocks(joined.degrees > 0)[0][:-1].sum())


def _describe(network: Network) -> dict[str, Any]:
    instance = instance_of(Statement.of(network))[0]
    labels = instance.native.components(np.ones(instance.size, dtype=bool))
    sizes = np.bincount(labels)
    largest = (
        instance if len(sizes) == 1 else instance_of(Statement.of(network, components="largest"))[0]
    )
    reduction = Reduction(largest)
    if largest.size > 2:
        reduction.reduce(Budget(math.inf))
    decomposition = find_decomposition(largest.native, WIDTH_TRIALS, 0, Budget(WIDTH_SECONDS))
    degrees = instance.degrees
    return {
        "vertices": instance.size,
        "edges": instance.edge_count,
        "components": len(sizes),
        "component_sizes": np.sort(sizes)[::-1][:10].tolist(),
        "degrees": {
            "min": int(degrees.min()),
            "mean": round(float(degrees.mean()), 2),
            "max": int(degrees.max()),
        },
        "cut_vertices": _cut_vertices(instance, np.unique(labels, return_index=True)[1]),
        "width": decomposition.width if math.isfinite(decomposition.work) else None,
        "preprocess": {
            **reduction.fixed,
            "vertices_left": reduction.core.size,
            "edges_left": reduction.core.edge_count,
        },
        "vertex_attributes": [str(name) for name in network.vertex_data],
        "edge_attributes": [str(name) for name in network.edge_data],
    }


def _distances(network: Network) -> dict[str, Any]:
    """What a radius and a reach would be measured in, or why they could not be."""
    facts: dict[str, Any] = {}
    if has_positions(network):
        try:
            positions = positions_of(network)
            measure = Measure(positions.reference.unit, positions.origin, positions.notes)
            least = least_radius(positions, np.arange(network.size))
            facts["positions"] = _in_words(measure)
            facts["across"] = float(f"{width_of(positions):.4g}")
            facts["joining_radius"] = float(rounded_up(least))
        except InputError as error:
            facts["positions"] = f"not usable: {error}"
    if any(map(is_length, network.edge_data)):
        try:
            facts["lengths"] = _in_words(measure_of_links(network, None)[1])
        except InputError as error:
            facts["lengths"] = f"not usable: {error}"
    return facts


def _in_words(measure: Measure) -> str:
    for message in measure.notes:
        note(message)
    return f"in {measure.unit or 'a unit that is not named'}, from {measure.origin}"


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key.replace('_', ' ')} {count}" for key, count in value.items())
    if isinstance(value, list):
        return listed(value, len(value)) or "none"
    return "no decomposition under 32 found" if value is None else printable(str(value))


@click.command("info")
@graph_argument
@click.option("--json", "as_json", is_flag=True)
def command(graph: GraphFile, as_json: bool) -> None:
    """Describe GRAPH. The width, an upper estimate, and preprocessing are for its largest component."""
    network = graph.read(accept_sites=True)
    facts = _describe(network) | _distances(network)
    if not len(network.edges) and "positions" in facts and not as_json:
        shown = ("vertex_attributes", "positions", "across", "joining_radius")
        facts = {"sites": f"{network.size}, with no links"} | {
            n: facts[n] for n in shown if n in facts
        }
    lines = (f"{name.replace('_', ' '):<19}{_as_text(value)}" for name, value in facts.items())
    click.echo(json.dumps(facts) if as_json else "\n".join(lines))
