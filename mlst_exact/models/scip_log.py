"""SCIP's log on Python's standard error, where a notebook shows it and JSON is not spoilt by it."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


@contextmanager
def relayed_log(model: Any, is_wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that passes on what is new. SCIP runs without the GIL, so it writes a file."""
    if not is_wanted:
        yield lambda: None
        return
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "scip.log")).touch()
        model.setLogfile(str(path))
        with path.open(errors="replace") as log:

            def relay() -> None:
                with suppress(OSError):  # a full log must not cost the answer
                    sys.stderr.write(log.read())

            try:
                yield relay
            finally:
                model.setLogfile(None)
                relay()
