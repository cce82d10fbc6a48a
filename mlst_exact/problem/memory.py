"""Memory under a cap. Pages that are mapped and never touched cost nothing without one."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager


def _mapped(megabytes: int) -> mmap.mmap | None:
    try:
        return mmap.mmap(-1, megabytes << 20, access=mmap.ACCESS_COPY)
    except (OSError, MemoryError):
        return None


def has_room(megabytes: int) -> bool:
    return _mapped(megabytes) is not None


@contextmanager
def held_back(megabytes: int) -> Iterator[None]:
    """So much is free again after the block, whatever that has used up."""
    reserve = _mapped(megabytes)
    try:
        yield
    finally:
        if reserve:
            reserve.close()
