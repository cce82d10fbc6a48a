"""Runs the cover search so that it writes a proof, from the reductions that proofs can state."""

import gzip
import json
import os
from collections.abc import Callable

import numpy as np

from mlst_exact.certify.proof_format import FORMAT, FORMAT_VERSION, Kind, encode
from mlst_exact.engines.cover_search import search_with_proof
from mlst_exact.formats.text.source import PathLike
from mlst_exact.heuristics.local_search import improve
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES
from mlst_exact.preprocess.fixing import fix_articulation, fix_dominated
from mlst_exact.preprocess.reduction import Reduction
from mlst_exact.preprocess.step import Step
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.component import Component
from mlst_exact.solving.settings import Settings
from mlst_exact.stored.atomic import check_writable, replacing

Write = Callable[[bytes], object]


def require_provable(statement: Statement, settings: Settings, path: PathLike) -> None:
    network, weights = statement.network, statement.weights or []
    if statement.objective != "max-leaves" or any(
        w < 0 or w != int(w) or w > 2**60 for w in weights
    ):
        raise InputError("proofs cover only max-leaves with non-negative integer weights")
    if any(isinstance(weight, float) for weight in weights) and sum(weights) >= 2**50:
        raise InputError("a proof needs weights this large to be given as integers")
    if settings.method.name not in ("auto", "cover-search"):
        raise InputError(
            f"method {settings.method.name!r} writes no proof; use auto or cover-search"
        )
    if statement.components == "each":
        raise InputError("a proof covers one component; solve each by itself")
    if network.size > COVER_SEARCH_MOST_VERTICES:
        raise InputError(f"proofs cover graphs of up to {COVER_SEARCH_MOST_VERTICES:,} vertices")
    if len(set(map(str, network.labels))) < network.size:
        raise InputError(
            "two vertices would be written the same way in a proof; relabel them first"
        )
    check_writable(path)


def _state_forcing(write: Write, instance: Instance, vertex: int) -> None:
    """Names a row whose only vertex that may relay is this one."""
    others = ~instance.forced_leaves
    others[vertex] = False
    labels = instance.native.components(others)
    if labels.max() > 0:
        name = instance.size
        write(encode(Kind.CUT, [name, *np.flatnonzero(labels == 0).tolist()]))
    else:
        name = int(np.argmax(instance.forced_leaves & (instance.neighbour_counts(others) == 0)))
    write(encode(Kind.FORCE, [vertex, name]))


def _stated_rules(write: Write) -> list[Callable[[Instance], Step | None]]:
    def articulation(instance: Instance) -> Step | None:
        if step := fix_articulation(instance):
            for vertex in np.flatnonzero(step.instance.relays & ~instance.relays).tolist():
                _state_forcing(write, instance, vertex)
        return step

    def dominance(instance: Instance) -> Step | None:
        if (step := fix_dominated(instance)) and step.mapping.replacements is not None:
            write(
                b"".join(
                    encode(Kind.DOMINATED, pair) for pair in step.mapping.replacements.tolist()
                )
            )
        return step

    return [articulation, dominance]


def _prove(write: Write, component: Component, settings: Settings) -> bool:
    whole = component.whole
    if whole.instance.size < 3:
        return True
    reduction = Reduction(whole.instance)
    if settings.preprocess:
        reduction.reduce(whole.budget, _stated_rules(write))
    for core in component.descend(reduction, settings.method, at_cut_vertices=False):
        if not core.has_warm_start:
            improve(core.within(core.budget.remaining / 4), patience=100)
        return search_with_proof(core, write, **settings.options)
    return False


def solve_with_proof(
    statement: Statement, component: Component, settings: Settings, path: PathLike
) -> None:
    """An unfinished proof is discarded, and whatever was at `path` stays."""
    network = statement.network
    header = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "fingerprint": network.fingerprint,
        "vertices": [str(label) for label in network.labels],
        "weights": [int(weight) for weight in statement.weights or [1] * network.size],
        "forced_leaves": list(statement.forced_leaves),
    }
    with replacing(path) as draft:
        with draft.open("wb") as file, gzip.GzipFile("", "wb", 1, file, mtime=0) as stream:
            stream.write(json.dumps(header).encode() + b"\n")
            finished = _prove(stream.write, component, settings)
            if finished:
                stream.write(encode(Kind.END))
        if not finished and draft.is_file():
            draft.unlink()
    if finished:
        component.whole.stats["proof_bytes"] = os.path.getsize(path)
