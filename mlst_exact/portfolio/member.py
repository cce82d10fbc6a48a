"""One search of a portfolio."""

from abc import ABC, abstractmethod
from typing import ClassVar

from mlst_exact.portfolio.board import Board
from mlst_exact.problem.search import Search

OPENING_SECONDS = 0.04


class Member(ABC):
    name: ClassVar[str]
    # A wide member uses all threads by itself. Any other has one, or runs once on each if cloned.
    is_wide: ClassVar[bool] = False
    is_cloned: ClassVar[bool] = False
    writes_records: ClassVar[bool] = False  # of a proof

    def __init__(self, board: Board) -> None:
        self.board = board
        self.seconds = 0.0  # of its turns so far

    @abstractmethod
    def promise(self, clone: int) -> float:
        """Its claim to time while it shows no progress. One is usual, and zero keeps it waiting."""

    def claim(self, clone: int) -> float:
        """Its promise, unless all that is left is to write a proof, and it cannot."""
        return 0 if self.board.lacks_only_proof and not self.writes_records else self.promise(clone)

    @property
    def is_awaited(self) -> bool:
        """Whether it could prove the tree, or will end by itself. A search without a time limit
        gives up when no such member is left."""
        return False

    def open(self, search: Search) -> None:  # noqa: B027
        """A brief try before any thread is started, for a member that often ends a block at once."""

    @abstractmethod
    def run(self, search: Search, clone: int) -> None:
        """Works until `search.over`, or until it has nothing left to try.

        It is paused and resumed wherever it polls `search.budget`, so it needs no code for that.
        """
