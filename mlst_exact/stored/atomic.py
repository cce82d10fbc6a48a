"""Writes files so that a reader, or a crash, never meets half of one."""

import io
import os
import re
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, TextIO

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError

MOST_LINKS = 40
# Windows does not replace a file that is open. Scanners and readers let go of one soon.
LOCKS_OPEN_FILES, RETRIES, RETRY_SECONDS = os.name == "nt", 10, 0.1
IN_USE = "it is read-only, or open in another program"


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{os.urandom(4).hex()}.{target.name[-100:]}")


def descriptor_of(path: PathLike) -> int | None:
    """The open file of this process that a path such as /dev/stdout stands for."""
    name = os.fspath(path)
    for _ in range(MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        name = os.path.join(folder, os.path.basename(name))
        if own := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/([0-9]+)", name):
            return int(own[1])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def is_stream(path: PathLike) -> bool:
    """A device, a pipe or an open file is written to; replacing it would destroy it."""
    is_special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return is_special or descriptor_of(path) is not None


@contextmanager
def _naming_failure(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _retried(action: Callable[[], object]) -> bool:
    for _ in range(RETRIES):
        with suppress(PermissionError):
            action()
            return True
        time.sleep(RETRY_SECONDS)
    return False


def _replace(draft: Path, target: Path) -> None:
    if not LOCKS_OPEN_FILES:
        draft.replace(target)
    elif not _retried(lambda: draft.replace(target)):
        names = (target.with_stem(f"{target.stem}.new{number or ''}") for number in count())
        draft.rename(kept := next(own for own in names if not own.exists()))
        raise InputError(f"cannot write {target}: {IN_USE}; it was written as {kept}")


def check_writable(path: PathLike) -> None:
    """Fails now, rather than after the solve. An existing file is left as it is."""
    if is_stream(path):
        return
    target = Path(os.path.realpath(path))
    with _naming_failure(path):
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if (
            LOCKS_OPEN_FILES
            and target.exists()
            and not _retried(lambda: target.open("r+b").close())
        ):
            raise InputError(f"cannot write {path}: {IN_USE}")
        draft = _draft_beside(target)
        draft.touch()
        draft.unlink()


def copy_permissions(source: Path, copy: Path) -> None:
    before = source.stat()
    # Only root may give a file away, but anyone may hand it to a group of their own.
    for owner in (before.st_uid, -1) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(copy, owner, before.st_gid)
    with suppress(OSError):  # some file systems have none
        copy.chmod(stat.S_IMODE(before.st_mode))


@contextmanager
def writing(path: PathLike) -> Iterator[BinaryIO]:
    """What is written takes the place of `path` if the block succeeds."""
    with _naming_failure(path):
        if is_stream(path):
            # Opening /dev/stdout by its name would empty the file that the shell appends to.
            descriptor = descriptor_of(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = _draft_beside(target)
        try:
            with draft.open("wb") as stream:
                if target.exists():
                    copy_permissions(target, draft)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def writing_text(path: PathLike) -> Iterator[TextIO]:
    with writing(path) as stream:
        text = io.TextIOWrapper(stream, "utf-8", "backslashreplace", newline="")
        yield text
        text.detach()
