import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A shell starts a job in the background with Ctrl-C ignored, and the tests of Ctrl-C would hang.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def cli(tmp_path):
    """Runs the command as a process in a scratch folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "mlst_exact", *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=120, **options
        )

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def quick_cli(tmp_path, monkeypatch):
    """As `cli`, but within this process."""
    from click.testing import CliRunner

    from mlst_exact.cli.main import commands

    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(commands, [*map(str, words)], catch_exceptions=False)
