"""What can go wrong."""

import errno
from collections.abc import Iterable
from typing import Any

from mlst_exact.problem.summary import printable

NO_MEMORY = "memory ran out"
NO_THREADS = "the system would start no further thread"
# How Python, the C++ library and the loader of modules say it.
SHORTAGES = {
    "can't start new thread": NO_THREADS,
    "Resource temporarily unavailable": NO_THREADS,
    "can't allocate": NO_MEMORY,
    "annot allocate memory": NO_MEMORY,
    "bad_alloc": NO_MEMORY,
    "failed to map segment": NO_MEMORY,
    "cannot map zero-fill pages": NO_MEMORY,
}
SHORTAGE_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EMFILE, errno.ENFILE)


class _Quoting(Exception):
    """Its message may quote a file, which must not steer the terminal that shows it."""

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(_Quoting, ValueError):
    """The graph, a file or an argument cannot be used. The message names the cause."""


class MissingFileError(InputError, FileNotFoundError):
    pass


class UnavailableError(InputError):
    """A store or a cluster has failed. A running search ends with its best answer."""


class FunctionError(InputError):
    """A function of the caller's has failed. `result` holds the best answer, if there was one."""

    result: Any = None

    @classmethod
    def raised_by(cls, whom: str, error: Exception) -> "FunctionError":
        return cls(f"{whom} raised {type(error).__name__}: {error}")


class InputWarning(_Quoting, UserWarning):
    """A guess about the input that changes the graph."""


class VerificationError(_Quoting, ValueError):
    """A result or a proof is wrong. The message gives the reason."""


class OtherGraphError(VerificationError):
    """The answer does not belong to the graph as it was read."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best Result or Plan, if there was one."""

    def __init__(self, result: Any) -> None:
        super().__init__(
            "the solve was interrupted; the best answer is in this exception's .result"
        )
        self.result = result


def shortage(error: BaseException | None) -> str | None:
    """What the machine has run out of, if that is the error's cause. None for a bug or bad input."""
    if isinstance(error, MemoryError):
        return NO_MEMORY
    if isinstance(error, UnavailableError):
        return str(error)
    if error is None or isinstance(error, InputError) or not isinstance(error, Exception):
        return None
    if isinstance(error, OSError) and error.errno in SHORTAGE_CODES:
        return f"the system refused a file: {error.strerror}"
    said = (reason for words, reason in SHORTAGES.items() if words in str(error))
    return next(said, None) or shortage(error.__cause__ or error.__context__)


def unknown_choice(kind: str, given: object, choices: Iterable[str]) -> InputError:
    return InputError(f"unknown {kind} {given!r}; choose from: {', '.join(choices) or '(none)'}")
