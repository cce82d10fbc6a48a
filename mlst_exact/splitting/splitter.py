"""Stands in for the method on each block, when a solve has a scheduler or a store."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES, Budget
from mlst_exact.methods import Method
from mlst_exact.portfolio.board import Board
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search
from mlst_exact.problem.statement import Statement
from mlst_exact.splitting.search import SplitSearch
from mlst_exact.splitting.task import root_of
from mlst_exact.splitting.workers import Cluster, Threads, dask_client
from mlst_exact.stored.search_store import SearchStore

# Most blocks are closed within this time, and the others get a good tree and a first bound.
OPENING_SECONDS = 1.5
NOT_SPLIT = (
    "a block suits other engines than the cover search, so it was neither split nor stored; "
    "the method cover-search splits any block of up to 16,000 vertices"
)
AFRESH = (
    "the store holds work on this problem that cannot be resumed, as the vertices came in another "
    "order or were reduced in another way; the search starts afresh, and that work is kept"
)


def require_splittable(instance: Instance, method: Method, has_proof: bool) -> None:
    if method.name not in ("auto", "cover-search"):
        raise InputError("a scheduler or a store needs the method auto or cover-search")
    if not instance.is_domination:
        raise InputError("a scheduler or a store needs max-leaves with non-negative weights")
    if has_proof:
        raise InputError("a search with a scheduler or a store writes no proof")


@dataclass
class Splitter:
    method: Method
    store: SearchStore
    client: Any
    caveats: list[str]

    def _note(self, caveat: str) -> None:
        self.caveats.extend({caveat}.difference(self.caveats))

    def _say_idle(self, why: str) -> None:
        self._note(f"{why}; the search runs on this machine until one joins")

    def runner_for(self, blocks: list[Search]) -> Callable[..., None]:
        """What takes the place of `method.run` on these."""
        if self.store.holds_other_blocks([block.instance for block in blocks]):
            self._note(AFRESH)
        return self._run

    def _suits_cover(self, search: Search) -> bool:
        if search.instance.size > COVER_SEARCH_MOST_VERTICES:
            return False
        board = Board(search, 0)
        return self.method.name != "auto" or board.favours_cover or not board.has_lp

    def _run(self, search: Search, **options: Any) -> None:
        instance, best, store = search.instance, search.best, self.store
        if stored := store.load(instance):
            backbone, bound, tasks = stored
            best.offer_backbone(backbone)
            best.tighten(bound)
        else:
            self.method.run(search.within(OPENING_SECONDS), **options)
            if best.closed:
                return
            if not self._suits_cover(search):
                self._note(NOT_SPLIT)
                self.method.run(search, **options)
                return
            tasks = store.save(instance, best.backbone(), best.bound, [[root_of(instance)]])
        here = Threads(search.threads)
        with closing(
            Cluster(self.client, here, self._say_idle) if self.client else here
        ) as workers:
            SplitSearch(search, store, workers, options.get("memory_mb", 2000)).run(tasks)


@contextmanager
def splitter(
    statement: Statement,
    method: Method,
    scheduler: Any,
    path: PathLike | None,
    budget: Budget,
    caveats: list[str],
) -> Iterator[Splitter]:
    with ExitStack() as stack:
        store = stack.enter_context(closing(SearchStore(path, statement, lambda: budget.expired)))
        client = None if scheduler is None else stack.enter_context(dask_client(scheduler))
        yield Splitter(method, store, client, caveats)
