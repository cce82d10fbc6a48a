"""What can go wrong."""

from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """The graph, a file or an argument cannot be used. The message names the cause."""


class MissingFileError(InputError, FileNotFoundError):
    pass


class InputWarning(UserWarning):
    """A guess about the input that changes the graph."""


class VerificationError(ValueError):
    """A result or a proof is wrong. The message gives the reason."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best Result or Plan, if there was one."""

    def __init__(self, result: Any) -> None:
        super().__init__(
            "the solve was interrupted; the best answer is in this exception's .result"
        )
        self.result = result


def unknown_choice(kind: str, given: object, choices: Iterable[str]) -> InputError:
    return InputError(f"unknown {kind} {given!r}; choose from: {', '.join(choices) or '(none)'}")
