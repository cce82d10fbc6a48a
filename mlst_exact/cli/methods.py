"""mlst-exact methods"""

import inspect
import json
from typing import Any

import click

from mlst_exact.methods import METHODS, Method


def _describe(method: Method) -> dict[str, Any]:
    return {
        "name": method.name,
        "kind": "exact" if method.exact else "heuristic",
        "summary": (inspect.getdoc(method.run) or "").partition("\n")[0],
        "objectives": method.scope.value + (", forced leaves" if method.forces_leaves else ""),
        "options": method.defaults(),
        "source": method.source,
    }


def _as_written(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return ",".join(value) if isinstance(value, tuple) else str(value)


@click.command("methods")
@click.option("--json", "as_json", is_flag=True)
def command(as_json: bool) -> None:
    """List every method with its objectives, its options and its source."""
    entries = [_describe(method) for method in METHODS.values()]
    if as_json:
        click.echo(json.dumps(entries))
        return
    for entry in entries:
        options = " ".join(f"{key}={_as_written(value)}" for key, value in entry["options"].items())
        click.echo(
            f"{click.style(entry['name'], bold=True)} ({entry['kind']})\n  {entry['summary']}"
        )
        click.echo(f"  objectives: {entry['objectives']}\n  options:    {options or 'none'}")
        click.echo(f"  source:     {entry['source']}\n")
