"""One search of a portfolio."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

from mlst_exact.kernels._native import clock_seconds
from mlst_exact.portfolio.board import Board
from mlst_exact.problem.search import Search

# Those whose rows kernels/plan/separation.hpp states.
BACKBONE_WISHES = frozenset({"connectivity", "coverage", "max_hops"})
ROUTE_WISHES = frozenset({"demands", "max_stretch", "survive"})
ALL_WISHES = BACKBONE_WISHES | ROUTE_WISHES


class Member(ABC):
    name: ClassVar[str]
    # It solves an instance whose wishes it all honours. It refuses any other, unless it only bounds.
    honours: ClassVar[frozenset[str]] = frozenset()
    only_bounds: ClassVar[bool] = False
    needs_wishes: ClassVar[bool] = False
    # A wide member uses all threads by itself. Any other has one, or runs once on each if cloned.
    is_wide: ClassVar[bool] = False
    is_cloned: ClassVar[bool] = False
    writes_records: ClassVar[bool] = False  # of a proof
    bounds_off_the_record: ClassVar[bool] = False  # under wishes
    openings: ClassVar[tuple[int, ...]] = (
        0,
    )  # its places; among equals, a greater promise is first
    # It could prove the answer, or will end by itself. A search without a time limit gives up when
    # no such member is left.
    is_awaited: bool = False

    def __init__(self, board: Board) -> None:
        self.board, self.born = board, clock_seconds()
        self.seconds = 0.0  # of its turns so far
        self.gained_at = 0.0  # those when it last found a better answer

    @classmethod
    def takes(cls, board: Board) -> bool:
        wishes = board.search.instance.wishes.names
        # Relays that need not be connected, or need not serve all, may cost less than any backbone.
        bounds = cls.only_bounds and not wishes & {"demands", "limit"}
        is_its_kind = (bounds or wishes <= cls.honours) if wishes else not cls.needs_wishes
        is_unseen = board.proves_routes and cls.bounds_off_the_record
        return is_its_kind and not is_unseen and cls.suits(board)

    @classmethod
    def suits(cls, board: Board) -> bool:
        """Whether it is of any use on this instance."""
        return True

    @abstractmethod
    def promise(self, clone: int) -> float:
        """Its claim to time while it shows no progress. One is usual, and zero keeps it waiting."""

    def claim(self, clone: int) -> float:
        """Its promise, unless all that is left is to write a proof, and it cannot."""
        return 0 if self.board.lacks_only_proof and not self.writes_records else self.promise(clone)

    def open(self, search: Search) -> None:  # noqa: B027
        """A brief try before any thread is started, for a member that often ends a block at once."""

    @abstractmethod
    def run(self, search: Search, clone: int) -> None:
        """Works until `search.must_stop()`, or until it has nothing left to try.

        It is paused and resumed at that poll, so it needs no code for that.
        """

    def steps(self, search: Search) -> Iterator[float]:
        """Its work on one thread, the same on every run. Before each step, it yields about how many
        seconds that will take."""
        return iter(())
