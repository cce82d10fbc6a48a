"""Graphs x methods x seeds, stored as they finish."""

import hashlib
import json
import os
import pickle
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from mlst_exact.experiments.executors import run_locally, run_on_dask
from mlst_exact.experiments.store import Record, Store, flat_rows, is_batch_output
from mlst_exact.formats.libraries import is_library_graph
from mlst_exact.formats.objects import as_network
from mlst_exact.formats.reading import read_network
from mlst_exact.formats.text.source import PathLike
from mlst_exact.methods import heuristic_named, method_named
from mlst_exact.problem.errors import InputError, InputWarning, shortage, unknown_choice
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.statement import OBJECTIVES, Statement
from mlst_exact.solving.settings import Seed, Settings, available_cores
from mlst_exact.stored.paths import Named, file_identity, require_apart

if TYPE_CHECKING:
    import pandas as pd

RESULT_FIELDS = ("status", "value", "bound", "gap", "seconds", "vertices", "edges")


def _named_graphs(graphs: Any, written: list[Named]) -> dict[str, Any]:
    own = {file_identity(path) for _, path in written if path and is_batch_output(path)}
    is_mapping = isinstance(graphs, Mapping)
    named = (
        {str(name): graph for name, graph in graphs.items()} if is_mapping else _listed(graphs, own)
    )
    files = (graph for graph in named.values() if isinstance(graph, str | os.PathLike))
    require_apart([("the graph", path) for path in files], written)
    return named


def _listed(graphs: Any, own: set[Any]) -> dict[str, Any]:
    """Files go by their names, so that a batch resumes from any working folder. A folder may hold
    the batch's `own` files."""
    if isinstance(graphs, str | os.PathLike) or is_library_graph(graphs):
        graphs = [graphs]
    items: list[Any] = []
    for graph in graphs:
        if not isinstance(graph, str | os.PathLike):
            items.append(graph)
        elif os.path.isdir(graph):
            items += sorted(
                path
                for path in Path(graph).iterdir()
                if path.is_file() and path.name[0] != "." and file_identity(path) not in own
            )
        elif not os.path.exists(graph):
            raise InputError(f"{graph}: no such file")
        elif Path(graph) not in [item for item in items if isinstance(item, Path)]:
            items.append(Path(graph))
    names = [
        item.name if isinstance(item, Path) else f"graph {i}" for i, item in enumerate(items, 1)
    ]
    return {
        name if names.count(name) == 1 else str(item): item
        for name, item in zip(names, items, strict=True)
    }


def _arguments(
    methods: list[str], seeds: Iterable[int], options: Mapping[str, Any], **shared: Any
) -> list[Record]:
    """Each option goes to the methods that have it. Everything is checked before the first run."""
    known = {name: method_named(name).defaults() for name in methods}
    offered = list(dict.fromkeys(key for defaults in known.values() for key in defaults))
    for key in options.keys() - set(offered):
        raise unknown_choice("option", key, offered)
    if shared["warm_start"] is not None:
        heuristic_named(shared["warm_start"])
    runs = []
    for name in known:
        own = method_named(name).checked(
            {key: value for key, value in options.items() if key in known[name]}
        )
        settings = Settings.of(name, own, **shared)
        limit = None if shared["time_limit"] is None else settings.time_limit
        checked = shared | {"time_limit": limit, "threads": settings.threads, "options": own}
        runs.append((name, checked))
    numbers = dict.fromkeys(checked_value("seed", seed, Seed) for seed in seeds)
    return [{"method": name, "seed": seed, **own} for name, own in runs for seed in numbers]


def _statement(graph: Any, problem: Record) -> Statement:
    notes: list[str] = []
    if isinstance(graph, str | os.PathLike):
        graph, notes = read_network(graph)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    statement = Statement.of(as_network(graph), **problem)
    return replace(statement, network=replace(statement.network, vertex_data={}, edge_data={}))


def run_batch(
    graphs: Any,
    methods: str | Iterable[str],
    seeds: Iterable[int],
    store: PathLike,
    problem: Record,
    settings: Record,
    workers: int | None,
    scheduler: Any,
    retry_failed: bool,
    progress: bool,
    exports: Sequence[Named] = (),
) -> tuple[list[Record], str | None]:
    """The finished runs, and the fault that has kept some from being run or stored."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    if workers is not None:
        workers = checked_value("workers", workers, Annotated[int, Range(1, 1024)])
    if problem["objective"] not in OBJECTIVES:
        raise unknown_choice("objective", problem["objective"], OBJECTIVES)
    if not isinstance(problem["weight"], str | None):
        raise InputError("in a batch, weight is the name of a node attribute")
    named = _named_graphs(graphs, [("--store", store), *exports])
    runs = _arguments([methods] if isinstance(methods, str) else list(methods), seeds, **settings)
    if not named or not runs:
        raise InputError("a batch needs at least one graph, one method and one seed")
    workers = workers or min(max(1, available_cores() // runs[0]["threads"]), 1024)
    console = Console(stderr=True)
    is_shown = progress and (console.is_terminal or console.is_jupyter)
    bar = Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=console, disable=not is_shown
    )
    counter, keys = bar.add_task("runs", total=len(named) * len(runs)), []

    with closing(Store(store, create=True)) as stored, bar:
        records = stored.records()
        done = {key for key, record in records.items() if not (retry_failed and record["error"])}

        def keep(key: str, record: Record, outcome: Record) -> None:
            result = outcome.get("result")
            record |= {name: result and result[name] for name in RESULT_FIELDS}
            record |= {"status": record["status"] or "error", "error": outcome.get("error")}
            record["stats"] = (
                {name: value for name, value in result["stats"].items() if name != "trace"}
                if result
                else {}
            )
            records[key] = stored.add(
                key, record | {"versions": outcome.get("versions", {})}, result
            )
            bar.advance(counter)

        def tasks() -> Iterator[tuple[tuple[str, Record], bytes]]:
            for name, graph in named.items():
                statement, failure, fingerprint, weights = None, None, None, None
                try:
                    statement = _statement(graph, problem)
                    fingerprint = statement.network.fingerprint
                    if statement.weights:
                        weights = sorted(
                            zip(map(str, statement.network.labels), statement.weights, strict=True)
                        )
                except InputError as error:
                    failure = str(error)
                for arguments in runs:
                    record = {"graph": name, **arguments, **problem, "fingerprint": fingerprint}
                    key = hashlib.sha256(
                        json.dumps([record, weights], sort_keys=True).encode()
                    ).hexdigest()
                    keys.append(key)
                    if key in done:
                        bar.advance(counter)
                    elif failure:
                        keep(key, record, {"error": failure})
                    else:
                        yield (key, record), pickle.dumps((statement, arguments))

        outcomes = (
            run_locally(tasks(), workers) if scheduler is None else run_on_dask(tasks(), scheduler)
        )
        fault = None
        try:
            with closing(outcomes):
                for (key, record), outcome in outcomes:
                    keep(key, record, outcome)
        except Exception as error:
            if isinstance(error, InputError) or not (fault := shortage(error)):
                raise
            fault = f"the batch ended early: {fault}"
        finally:
            fault = stored.finish() or fault
    return [records[key] for key in keys if key in records], fault


def batch(
    graphs: Any,
    methods: str | Iterable[str] = "auto",
    seeds: Iterable[int] = (0,),
    *,
    store: PathLike,
    objective: str = "max-leaves",
    weight: str | None = None,
    components: str | None = None,
    warm_start: str | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    retry_failed: bool = False,
    progress: bool = True,
) -> "pd.DataFrame":
    """Run every method with every seed on every graph, and return a row for each run.

    Parameters
    ----------
    graphs
        Files, folders or graphs; or a mapping from names to files or graphs.
    store
        The file that keeps each finished run. Runs that it holds are not repeated.
    options
        Each goes to those methods that have it.
    workers
        Local processes. By default as many as fit the cores, at `threads` each.
    scheduler
        The address of a Dask scheduler, or a Client.
    retry_failed
        Repeat the runs that were stored with the status "error".
    """
    import pandas as pd

    problem = {"objective": objective, "weight": weight, "components": components}
    settings = {
        "options": options or {},
        "warm_start": warm_start,
        "time_limit": time_limit,
        "threads": threads,
    }
    records, fault = run_batch(
        graphs, methods, seeds, store, problem, settings, workers, scheduler, retry_failed, progress
    )
    if fault:
        warnings.warn(fault, stacklevel=2)
    return pd.DataFrame(flat_rows(records))


def read_batch(store: PathLike) -> "pd.DataFrame":
    """Every run in a store, a row each."""
    import pandas as pd

    with closing(Store(store, create=False)) as stored:
        return pd.DataFrame(flat_rows(list(stored.records().values())))
