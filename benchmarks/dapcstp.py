"""Runs the program dapcstp on the question of a `plan` command, as a directed Steiner tree problem."""

import math
import subprocess
import time
from pathlib import Path
from unittest import mock

import numpy as np

from mlst_exact.cli import plan as command
from mlst_exact.problem.instance import Instance

PRIZE, TOLL = 10**7, 10**5  # of a terminal, and of an arc from the artificial root


def posed(words: list[str]) -> Instance:
    """Before any of our reductions."""
    with mock.patch.object(command, "Job") as job, mock.patch.object(command.Delivery, "deliver"):
        command.command.main(words, standalone_mode=False)
    return job.call_args.args[0].instance


def directed(instance: Instance) -> tuple[str, int]:
    """The file, and what its trees cost beyond the plans. A served vertex has a terminal behind its
    dominators. The root is a vertex that must relay, or else pays a toll to enter the smallest group."""
    size, allowed, weights = instance.size, ~instance.forced_leaves, instance.weights
    groups = {
        v: [v] if instance.costless[v] else [u for u in (v, *instance.neighbours(v)) if allowed[u]]
        for v in np.flatnonzero(instance.served).tolist()
    }
    inner = allowed[instance.tails] & allowed[instance.heads]
    arcs = [
        (u, v, weights[v])
        for u, v in zip(instance.tails[inner], instance.heads[inner], strict=True)
    ]
    terminals, root, smallest = set(), size, min(groups.values(), key=len)
    for v, group in groups.items():
        terminal = group[0] if len(group) == 1 else v if not allowed[v] else (size := size + 1)
        terminals.add(terminal)
        arcs += [(u, terminal, 0) for u in group if len(group) > 1]
    if len(smallest) == 1:
        root, extra = smallest[0], -int(weights[smallest[0]])
    else:
        arcs, extra = [*arcs, *((root, v, TOLL + weights[v]) for v in smallest)], TOLL
    terminals.discard(root)
    lines = [
        f"Nodes {size + 1}",
        f"Arcs {len(arcs)}",
        *(f"A {u + 1} {v + 1} {w}" for u, v, w in arcs),
    ]
    lines += [
        f"Terminals {len(terminals)}",
        f"RootP {root + 1}",
        *(f"TP {v + 1} {PRIZE}" for v in terminals),
    ]
    return "\n".join(lines) + "\n", extra


def run(
    program: str, words: list[str], seconds: float, scratch: Path
) -> tuple[float, float, float]:
    """Its cost, bound and time. It may pass its limit; at thrice that it is ended, with no answer."""
    text, extra = directed(posed(words))
    (scratch / "question.stp").write_text(text)
    started, call = (
        time.perf_counter(),
        [program, str(scratch / "question.stp"), "-t", str(seconds)],
    )
    try:
        said = subprocess.run(call, capture_output=True, text=True, timeout=3 * seconds).stdout
    except subprocess.TimeoutExpired:
        said = ""
    fields = next((line.split(";") for line in said.splitlines() if line.startswith("STAT;")), None)
    cost, bound = (float(fields[at]) - extra for at in (7, 6)) if fields else (math.inf, 0)
    return cost, max(bound, 0), time.perf_counter() - started
