"""The command group, and the exit codes."""

import gc
import io
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Any

import click

from mlst_exact import __version__
from mlst_exact.problem.errors import InputError, VerificationError, shortage

COMMANDS = (
    "plan",
    "solve",
    "optima",
    "audit",
    "verify",
    "cheapest",
    "bound",
    "info",
    "methods",
    "export",
    "generate",
    "batch",
)
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class _Commands(click.Group):
    """Loads only the command that was asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"mlst_exact.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            code, message = BAD_INPUT, f"error: {error}"
        except MemoryError:
            code, message = BAD_INPUT, "error: the graph does not fit in memory"
        except VerificationError as error:
            code, message = FAILED, f"not verified: {error}"
        except KeyboardInterrupt:
            code, message = INTERRUPTED, "interrupted"
        except Exception as error:
            if not (reason := shortage(error)):
                raise
            code, message = BAD_INPUT, f"error: {reason}"
        click.echo(message, err=True)
        ctx.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mlst-exact")
def commands() -> None:
    """Spanning trees with the most leaves, with a proof that none has more."""


def main() -> None:
    # No command multiplies matrices, and starting BLAS threads slows a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Large results are millions of small objects, which frequent collections would scan again and again.
    gc.set_threshold(200_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label must not fail a finished solve
    for name in ("SIGTERM", "SIGBREAK"):  # the latter is Ctrl-Break on Windows
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        commands(prog_name="mlst-exact")
    except SystemExit as exit_request:
        if not any(thread.name == "mlst-exact worker" for thread in threading.enumerate()):
            raise
        # The answer is out. Python would wait for a solver that is slow to wind down.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(exit_request.code or 0))
