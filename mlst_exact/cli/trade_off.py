"""mlst-exact plan, with several values of one term."""

from collections.abc import Callable, Iterator
from functools import partial

import click

from mlst_exact.cli.delivery import Step, write_each
from mlst_exact.pictures.curves import plot_trade_off
from mlst_exact.pictures.plots import check_plot_path, save_plot
from mlst_exact.problem.errors import Interrupted
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.paths import Named
from mlst_exact.stored.trade_off_file import as_lines, check_trade_off_path, write_trade_off


class CurveDelivery:
    def __init__(self, outputs: tuple[str, ...], plot: str | None, as_json: bool) -> None:
        self._outputs, self._plot, self._as_json = dict.fromkeys(outputs), plot, as_json
        for path in outputs:
            check_trade_off_path(path)
            check_writable(path)
        if plot:
            check_plot_path(plot)
        self.paths: list[Named] = [
            *(("--output", path) for path in self._outputs),
            ("--plot", plot),
        ]

    def _steps(self, curve: TradeOff) -> Iterator[Step]:
        for path in self._outputs:
            yield path, partial(write_trade_off, curve, path)
        yield (
            "the table to the screen",
            lambda: click.echo(as_lines(curve) if self._as_json else str(curve)),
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
