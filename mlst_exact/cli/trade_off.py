"""mlst-exact plan, with several values of one term."""

import csv
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click

from mlst_exact.cli.delivery import Step, write_each
from mlst_exact.pictures.curves import plot_trade_off
from mlst_exact.pictures.plots import check_plot_path, save_plot
from mlst_exact.problem.errors import InputError, Interrupted
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.stored.atomic import check_writable, writing_text
from mlst_exact.stored.paths import Named
from mlst_exact.stored.plan_file import plan_record


def _write_table(curve: TradeOff, path: str) -> None:
    with writing_text(path) as stream:
        writer = csv.DictWriter(stream, list(curve.rows[0]))
        writer.writeheader()
        writer.writerows(curve.rows)


def _as_lines(curve: TradeOff) -> str:
    return "\n".join(json.dumps(plan_record(plan)) for plan in curve)


def _write_plans(curve: TradeOff, path: str) -> None:
    with writing_text(path) as stream:
        stream.write(_as_lines(curve) + "\n")


WRITERS = {".csv": _write_table, ".jsonl": _write_plans}


class CurveDelivery:
    def __init__(self, outputs: tuple[str, ...], plot: str | None, as_json: bool) -> None:
        self._outputs, self._plot, self._as_json = dict.fromkeys(outputs), plot, as_json
        for path in outputs:
            if Path(path).suffix.lower() not in WRITERS:
                raise InputError(
                    f"cannot write {path}: a trade-off is stored as .csv (its table) or .jsonl (a plan a line)"
                )
            check_writable(path)
        if plot:
            check_plot_path(plot)
        self.paths: list[Named] = [
            *(("--output", path) for path in self._outputs),
            ("--plot", plot),
        ]

    def _steps(self, curve: TradeOff) -> Iterator[Step]:
        for path in self._outputs:
            yield path, partial(WRITERS[Path(path).suffix.lower()], curve, path)
        yield (
            "the table to the screen",
            lambda: click.echo(_as_lines(curve) if self._as_json else str(curve)),
        )
        if self._plot:
            yield self._plot, partial(save_plot, self._plot, plot_trade_off, curve)

    def deliver(self, solve: Callable[[], TradeOff]) -> None:
        try:
            curve = solve()
        except Interrupted as interrupt:
            if interrupt.result is not None:
                write_each(self._steps(interrupt.result))
            raise
        write_each(self._steps(curve))
        if all(plan.cost is None for plan in curve):
            raise click.exceptions.Exit(1)
