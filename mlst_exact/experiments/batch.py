"""Graphs x methods x seeds, stored as they finish."""

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from mlst_exact.experiments.executors import run_locally, run_on_dask
from mlst_exact.experiments.runs import bound_run, solve_run
from mlst_exact.experiments.store import Record, Store, flat_rows, is_batch_output
from mlst_exact.experiments.variants import Variant, variants_of
from mlst_exact.experiments.worker import packed
from mlst_exact.formats.libraries import is_library_graph
from mlst_exact.formats.objects import as_network
from mlst_exact.formats.reading import read_network
from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError, InputWarning, shortage, unknown_choice
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.statement import OBJECTIVES, Statement
from mlst_exact.solving.settings import Seed, available_cores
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


def _task(variant: Variant, seed: int, statement: Statement) -> bytes:
    if variant.formulation is not None:
        limit = variant.settings["time_limit"]
        return packed(partial(bound_run, statement, variant.formulation, variant.options, limit))
    arguments = {"method": variant.method, "options": variant.options, "seed": seed}
    return packed(partial(solve_run, statement, arguments | variant.settings), variant.functions)


def _statement(graph: Any, problem: Record, keeps_attributes: bool) -> Statement:
    notes: list[str] = []
    if isinstance(graph, str | os.PathLike):
        graph, notes = read_network(graph)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    statement = Statement.of(as_network(graph, keeps_attributes), **problem)
    if keeps_attributes:
        return statement
    return replace(statement, network=replace(statement.network, vertex_data={}, edge_data={}))


def run_batch(
    graphs: Any,
    methods: Any,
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
    variants = variants_of(methods, **settings)
    numbers = list(dict.fromkeys(checked_value("seed", seed, Seed) for seed in seeds))
    runs = [
        (variant, variant.record(seed))
        for variant in variants
        for seed in (numbers if variant.formulation is None else numbers[:1])
    ]
    if not named or not runs:
        raise InputError("a batch needs at least one graph, one method and one seed")
    threads = max(variant.settings["threads"] for variant in variants)
    workers = workers or min(max(1, available_cores() // threads), 1024)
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
            figures = result or outcome.get("figures", {})
            record |= {name: figures.get(name) for name in RESULT_FIELDS}
            record["objective"] = figures.get("objective", record["objective"])
            record |= {"status": record["status"] or "error", "error": outcome.get("error")}
            record["stats"] = {k: v for k, v in figures.get("stats", {}).items() if k != "trace"}
            record |= {
                "versions": outcome.get("versions", {}),
                "cpu_seconds": outcome.get("cpu_seconds"),
            }
            records[key] = stored.add(key, record, result)
            bar.advance(counter)

        def tasks() -> Iterator[tuple[tuple[str, Record], bytes]]:
            for name, graph in named.items():
                statement, failure, fingerprint, weights = None, None, None, None
                try:
                    statement = _statement(graph, problem, any(own.functions for own in variants))
                    fingerprint = statement.network.fingerprint
                    if statement.weights:
                        weights = sorted(
                            zip(map(str, statement.network.labels), statement.weights, strict=True)
                        )
                except InputError as error:
                    failure = str(error)
                for variant, arguments in runs:
                    record = {"graph": name, **arguments, **problem, "fingerprint": fingerprint}
                    key = hashlib.sha256(
                        json.dumps([record, weights], sort_keys=True).encode()
                    ).hexdigest()
                    keys.append(key)
                    if key in done:
                        bar.advance(counter)
                    elif statement is None or failure:
                        keep(key, record, {"error": failure})
                    else:
                        yield (key, record), _task(variant, arguments["seed"], statement)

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
    methods: Any = "auto",
    seeds: Iterable[int] = (0,),
    *,
    store: PathLike,
    objective: str = "max-leaves",
    weight: str | None = None,
    components: str | None = None,
    warm_start: str | Callable[..., Any] | None = None,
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
    methods
        One or several, or a mapping from names to them. Each is a method's name, a function of
        your own, "lp:" and a formulation for its LP bound, a pair of one of those and its options,
        or a dict with "method" and any of "options", "warm_start", "time_limit" and "threads".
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
