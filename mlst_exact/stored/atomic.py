"""Writes files so that a reader, or a crash, never meets half of one."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex[:8]}.{target.name[-100:]}")


def is_stream(path: PathLike) -> bool:
    """A device or a pipe is written to; replacing it would destroy it."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_writable(path: PathLike) -> None:
    """Fails now, rather than after the solve. An existing file is left as it is."""
    if is_stream(path):
        return
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    try:
        draft = _draft_beside(target)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yields a draft, which takes the place of `path` if the block succeeds and leaves one."""
    if is_stream(path):
        yield Path(path)
        return
    target = Path(path).resolve()
    draft = _draft_beside(target)
    try:
        yield draft
        if draft.exists():
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
