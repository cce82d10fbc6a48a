"""Stands in for the method on each block, when a solve has a scheduler or a store."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES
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


def require_splittable(instance: Instance, method: Method, has_proof: bool) -> None:
    if method.name not in ("auto", "cover-search"):
        raise InputError("a scheduler or a store needs the method auto or cover-search")
    if not instance.is_domination:
        raise InputError("a scheduler or a store needs max-leaves with non-negative weights")
    if has_proof:
        raise InputError("a search with a scheduler or a store writes no proof")


@contextmanager
def splitter(
    statement: Statement, method: Method, scheduler: Any, path: PathLike | None, caveats: list[str]
) -> Iterator[Callable[..., None]]:
    """Yields a function that takes the place of `method.run`."""

    def suits_cover(search: Search) -> bool:
        if search.instance.size > COVER_SEARCH_MOST_VERTICES:
            return False
        board = Board(search, 0)
        return method.name != "auto" or board.favours_cover or not board.has_lp

    def run(search: Search, **options: Any) -> None:
        instance, best = search.instance, search.best
        if stored := store.load(instance):
            backbone, bound, tasks = stored
            best.offer_backbone(backbone)
            best.tighten(bound)
        else:
            method.run(search.within(OPENING_SECONDS), **options)
            if best.closed:
                return
            if not suits_cover(search):
                caveats.extend({NOT_SPLIT}.difference(caveats))
                method.run(search, **options)
                return
            tasks = store.save(instance, best.backbone(), best.bound, [[root_of(instance)]])
        workers = Cluster(client) if client else Threads(search.threads)
        with closing(workers):
            SplitSearch(search, store, workers, options.get("memory_mb", 2000)).run(tasks)

    with ExitStack() as stack:
        store = stack.enter_context(closing(SearchStore(path, statement)))
        client = None if scheduler is None else stack.enter_context(dask_client(scheduler))
        yield run
