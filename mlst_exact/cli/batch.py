"""mlst-exact batch"""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

import click

from mlst_exact.cli.delivery import Step, write_each
from mlst_exact.cli.graph_input import key_values, note
from mlst_exact.experiments.batch import run_batch
from mlst_exact.experiments.store import Record, flat_rows, write_csv
from mlst_exact.experiments.tables import format_by_ending, summary_table
from mlst_exact.experiments.variants import SETTINGS, Variant
from mlst_exact.pictures.plots import check_plot_path, plot_profile, save_plot
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import COMPONENTS, OBJECTIVES
from mlst_exact.problem.summary import printable
from mlst_exact.stored.atomic import check_writable, writing_text
from mlst_exact.stored.paths import check_ending


def _seeds(text: str) -> Iterator[int]:
    spans = []
    for part in text.split(","):
        if not (span := re.fullmatch(r"\s*([0-9]{1,18})(?:-([0-9]{1,6}))?\s*", part)):
            raise InputError(f"--seeds takes numbers and ranges such as 0,3,5-9, not {text!r}")
        spans.append(range(int(span[1]), int(span[2] or span[1]) + 1))
    return chain.from_iterable(spans)


def _variant(text: str) -> Variant:
    name, _, rest = text.partition("=")
    if not (name.strip() and rest.strip()):
        raise InputError(f"--variant takes 'NAME=METHOD KEY=VALUE ...', not {text!r}")
    method, *assignments = rest.split()
    options = key_values(tuple(assignments))
    settings = {key: options.pop(key) for key in SETTINGS if key in options}
    return Variant(name.strip(), method, options, settings)


def _summary(records: list[Record]) -> str:
    rows, lines = flat_rows(records), []
    for name in dict.fromkeys(row["variant"] for row in rows):
        own = [row for row in rows if row["variant"] == name]
        counts = ", ".join(
            f"{count} {status}" for status, count in Counter(r["status"] for r in own).items()
        )
        seconds = sum(row["seconds"] or 0 for row in own)
        lines.append(printable(f"{name}: {counts}; {seconds:.2f} s"))
    return "\n".join(lines)


def _frame(records: list[Record]) -> Any:
    import pandas as pd

    return pd.DataFrame(flat_rows(records))


def _write_table(records: list[Record], path: str, by: str) -> None:
    table = summary_table(_frame(records), format_by_ending(path), by=by)
    with writing_text(path) as stream:
        stream.write(table)


@click.command("batch")
@click.argument("graphs", nargs=-1, required=True)
@click.option(
    "--store", required=True, metavar="FILE", help="Keeps each run; the batch resumes from it."
)
@click.option(
    "--methods",
    "--method",
    multiple=True,
    metavar="M[,M...]",
    help="Default: auto. lp:NAME is an LP bound.",
)
@click.option(
    "--variant",
    "variants",
    multiple=True,
    metavar="'NAME=M KEY=VALUE ...'",
    help="A method with options of its own.",
)
@click.option("--seeds", default="0", metavar="0,3,5-9")
@click.option("--objective", type=click.Choice(OBJECTIVES), default="max-leaves")
@click.option("--weights", "weight", metavar="ATTRIBUTE")
@click.option("--components", type=click.Choice(COMPONENTS))
@click.option(
    "--set", "assignments", multiple=True, metavar="KEY=VALUE", help="For the methods that have it."
)
@click.option("--warm-start", metavar="HEURISTIC")
@click.option("--time-limit", type=float, metavar="S", help="For each run.")
@click.option("--threads", type=int, default=1, show_default=True, help="For each run.")
@click.option("--workers", type=int, help="Local processes. Default: as many as fit the cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
@click.option("--retry-failed", is_flag=True)
@click.option("--csv", "csv_path", metavar="FILE", help="Export the runs.")
@click.option("--plot", metavar="FILE", help="A performance profile, as .png or .svg.")
@click.option(
    "--measure", metavar="COLUMN", help="For --plot, such as cpu_seconds, stats.nodes or value."
)
@click.option("--table", metavar="FILE", help="A summary, as .md or .tex.")
@click.option(
    "--table-by", type=click.Choice(["variant", "graph"]), default="variant", help="Its rows."
)
def command(
    csv_path: str | None,
    plot: str | None,
    measure: str | None,
    table: str | None,
    table_by: str,
    **given: Any,
) -> None:
    """Run methods and seeds on GRAPHS, which are files or folders."""
    if csv_path:
        check_ending(csv_path, "the table of runs", [".csv"])
        check_writable(csv_path)
    if plot:
        check_plot_path(plot)
    if table:
        format_by_ending(table)
        check_writable(table)
    problem = {name: given.pop(name) for name in ("objective", "weight", "components")}
    settings = {name: given.pop(name) for name in ("warm_start", "time_limit", "threads")}
    settings["options"] = key_values(given.pop("assignments"))
    methods = [name for text in given["methods"] for name in text.split(",")]
    methods += map(_variant, given.pop("variants"))
    given |= {"methods": methods or ["auto"], "seeds": _seeds(given["seeds"])}
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *where, **named: note(str(message))
        given["exports"] = [("--csv", csv_path), ("--plot", plot), ("--table", table)]
        records, fault = run_batch(problem=problem, settings=settings, progress=True, **given)
    for record in records:
        if record["error"]:
            note(f"{record['graph']}, {record['method']}, seed {record['seed']}: {record['error']}")
    steps: list[Step] = [("the summary", lambda: click.echo(_summary(records)))]
    if csv_path and records:
        steps.append((csv_path, lambda: write_csv(records, csv_path)))
    if table and records:
        steps.append((table, lambda: _write_table(records, table, table_by)))
    if plot and records:
        draw = partial(plot_profile, measure=measure)
        steps.append((plot, lambda: save_plot(plot, draw, _frame(records))))
    write_each(steps, [fault] if fault else [])
