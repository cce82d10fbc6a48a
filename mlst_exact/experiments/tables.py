"""A batch's runs as a table for a paper."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.runs import Runs
from mlst_exact.problem.summary import printable

if TYPE_CHECKING:
    import pandas as pd

ENDINGS = {".md": "markdown", ".tex": "latex"}
NOTHING = "-"
LATEX_WORDS = {
    "\\": "textbackslash",
    "~": "textasciitilde",
    "^": "textasciicircum",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}
Rows = list[list[str]]


def _figure(number: float, digits: int = 2) -> str:
    if not math.isfinite(number):
        return NOTHING
    return f"{number:.0f}" if number == int(number) else f"{number:.{digits}f}"


def _seconds(number: float) -> str:
    if not number > 0:
        return NOTHING
    return f"{number:.{min(max(2 - math.floor(math.log10(number)), 0), 4)}f}"


def _percent(share: float) -> str:
    return f"{100 * share:.2f}" if math.isfinite(share) else NOTHING


def _geometric_mean(times: "pd.Series") -> float:
    return float(np.exp(np.log(times.dropna().clip(lower=1e-6)).mean()))


def _by_variant(runs: Runs) -> Rows:
    frame = runs.frame.assign(shortfall=runs.shortfall, excess=runs.excess, nodes=runs.nodes)
    columns: dict[str, Callable[[Any], str]] = {
        "runs": lambda own: str(len(own)),
        "errors": lambda own: str((own.status == "error").sum() or NOTHING),
        "proved": lambda own: (
            str((own.status == "optimal").sum()) if own.value.count() else NOTHING
        ),
        "best found": lambda own: str((own.shortfall == 0).sum()) if own.value.count() else NOTHING,
        "value off best (%)": lambda own: _percent(own.shortfall.mean()),
        "bound off best (%)": lambda own: _percent(own.excess.mean()),
        "nodes": lambda own: _figure(own.nodes.mean(), 1),
        "seconds": lambda own: _seconds(_geometric_mean(own.seconds)),
        "CPU seconds": lambda own: _seconds(_geometric_mean(own.cpu_seconds)),
    }
    groups = frame.groupby("variant", sort=False)
    rows = [[name, *(cell(own) for cell in columns.values())] for name, own in groups]
    return [["variant", *columns], *rows]


def _by_graph(runs: Runs) -> Rows:
    frame = runs.frame.assign(best=runs.best, nodes=runs.nodes)

    def unless_settled(name: str) -> Callable[[Any], str]:
        return lambda own: _figure(own[name].mean())

    def time_of(own: Any) -> str:
        if (own.status == "error").any():
            return "error"
        is_open = own.nodes.count() and (own.status != "optimal").any()
        return _seconds(own.cpu_seconds.fillna(own.seconds).mean()) + "*" * bool(is_open)

    columns: list[tuple[str, str, Callable[[Any], str]]] = []
    for name, own in frame.groupby("variant", sort=False):
        is_exact, is_bound = own.nodes.count() > 0, not own.value.count()
        if not is_bound and (own.value != own.best).any():
            columns.append((name, "value", unless_settled("value")))
        if is_bound or (is_exact and (own.bound != own.best).any()):
            columns.append((name, "bound", unless_settled("bound")))
        if not is_bound and not is_exact and (own.value == own.best).all():
            columns.append((name, "value", unless_settled("value")))
        if is_exact:
            columns.append((name, "nodes", lambda own: _figure(own.nodes.mean(), 1)))
        columns.append((name, "CPU s", time_of))
    rows = [["graph", "vertices", "edges", "best", *(f"{a}: {b}" for a, b, _ in columns)]]
    for graph, own in frame.groupby("graph", sort=False):
        sizes = (_figure(own[name].max()) for name in ("vertices", "edges", "best"))
        cells = (cell(own[own.variant == name]) for name, _, cell in columns)
        rows.append([graph, *sizes, *cells])
    return rows


def _markdown(rows: Rows) -> str:
    def line(cells: list[str]) -> str:
        texts = (re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", cell) for cell in cells)
        return f"| {' | '.join(texts)} |\n"

    rule = "|---|" + "---:|" * (len(rows[0]) - 1) + "\n"
    return line(rows[0]) + rule + "".join(map(line, rows[1:]))


def _latex(rows: Rows) -> str:
    def escaped(found: re.Match[str]) -> str:
        sign = found[0]
        if sign in LATEX_WORDS:
            return f"\\{LATEX_WORDS[sign]}{{}}"
        return f"{{{sign}}}" if sign in "[*" else f"\\{sign}"  # after \\ these two are its options

    head, *body = (
        " & ".join(re.sub(r"[\\~^<>|&%$#_{}\[*]", escaped, cell) for cell in row) + " \\\\"
        for row in rows
    )
    start = f"\\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}"
    return "\n".join([start, r"\hline", head, r"\hline", *body, r"\hline", "\\end{tabular}\n"])


def format_by_ending(path: PathLike) -> str:
    if (ending := Path(path).suffix.lower()) not in ENDINGS:
        raise InputError(f"cannot write {path}: a table ends in {' or '.join(ENDINGS)}")
    return ENDINGS[ending]


def summary_table(runs: "pd.DataFrame", format: str = "markdown", *, by: str = "variant") -> str:
    """The runs of `batch` or `read_batch` as a table, in "markdown" or "latex".

    By "variant", a row has its counts, its mean distances from the best value that any run found,
    its mean nodes and the geometric means of its times. By "graph", a row has each variant's means
    over the seeds, and a star marks the time of an exact method that did not finish.
    """
    writers, layouts = (
        {"markdown": _markdown, "latex": _latex},
        {"variant": _by_variant, "graph": _by_graph},
    )
    for kind, given, choices in (("format", format, writers), ("layout", by, layouts)):
        if given not in choices:
            raise unknown_choice(kind, given, choices)
    head, *body = layouts[by](Runs(runs))
    used = [at for at in range(len(head)) if not at or any(row[at] != NOTHING for row in body)]
    return writers[format]([[printable(str(row[at])) for at in used] for row in (head, *body)])
