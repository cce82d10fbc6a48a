"""Measures the routes of a set of relays: the worst ones, those over a limit, and the load."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mlst_exact.certify.routes import LENGTH_ROUNDING, RouteChecks
from mlst_exact.problem.arrays import Ints, Mask, Reals, positions_by_label
from mlst_exact.problem.audit import Route

MOST_LISTED, MOST_DEMANDS, WORST = 5000, 100_000, 100  # the last is by each of three figures
MOST_FAULTS, FEWEST_SOURCES, CELLS_AT_ONCE = 100_000, 16, 1 << 20


def preferring_few_hops(graph: RouteChecks) -> Reals:
    """Lengths under which, of equally short routes, the one with the fewest hops wins."""
    return np.asarray(
        graph.lengths + (graph.lengths.max(initial=0) or 1) * 1e-10 * (graph.hops + 0.01)
    )


def _passing(before: Ints, rows: Ints, ends: Ints) -> Ints:
    """For each vertex, the number of these routes that pass it. Each row is a tree of routes."""
    count, width = before.shape
    parent = np.where(before < 0, np.arange(width), before) + width * np.arange(count)[:, None]
    parent, depth = parent.ravel(), (before >= 0).ravel().astype(np.int32)
    above = parent
    while (further := depth[above]).any():
        depth, above = depth + further, above[above]
    own = np.bincount(rows * width + ends, minlength=len(parent))
    total, reached = own.copy(), np.flatnonzero(depth)
    for level in positions_by_label(depth[reached], depth.max() + 1)[::-1]:
        np.add.at(total, parent[reached[level]], total[reached[level]])
    return np.asarray((total - own).reshape(count, width).sum(axis=0))


class RouteSurvey:
    def __init__(self, graph: RouteChecks, relays: Mask, served: Mask, work: float) -> None:
        """It reads about `work` edges. Beyond that, all pairs are judged by those of a few sites."""
        self.graph, request = graph, graph.request
        self.faults: list[str] = []
        self.notes: list[str] = []
        self._ends, self._pairs = graph.end_of[served], graph.pairs(served)
        if request.demands is not None:
            self._pairs = graph.end_of[request.demanded]
        sources = self._ends if self._pairs is None else np.unique(self._pairs[:, 0])
        count = len(sources) * (len(sources) - 1) // 2 if self._pairs is None else len(self._pairs)
        most = max(work / (len(graph.edges) + graph.size), FEWEST_SOURCES)
        self.is_whole = len(sources) <= most or self._pairs is not None
        if not self.is_whole:
            sources = self._far_apart(relays, FEWEST_SOURCES)
        self._lists_all = count <= (MOST_LISTED if request.demands is None else MOST_DEMANDS)
        self._passes = np.zeros(2 * graph.size, dtype=int)
        self._unlisted = 0
        found = dict(self._measured(relays, sources))
        self.faults += [f"{self._unlisted} more pairs have no route within the limits"] * bool(
            self._unlisted
        )
        self.routes = list(found.values())
        if not self._lists_all:
            figures = np.array([own[3:] for own in self.routes]).reshape(-1, 3)
            self.routes = [self.routes[at] for at in self._worst(*figures.T)]
        self.routes.sort(
            key=lambda own: (own.relays is not None, -round(own.stretch, 9), -own.length)
        )
        if not self.is_whole:
            self.notes.append(
                f"of {count:,} pairs, only the routes of {len(sources)} sites that lie far apart were "
                "measured; the worst of those are listed"
            )
        elif not self._lists_all:
            self.notes.append(
                f"of {count:,} routes, only the worst by length, detour and hops are listed"
            )

    @property
    def passes(self) -> Ints | None:
        """By site, the routes that it relays."""
        return self._passes[: self.graph.sites] if self.is_whole else None

    def _far_apart(self, relays: Mask, count: int) -> Ints:
        from scipy.sparse.csgraph import dijkstra

        graph, ends, chosen = self.graph, self._ends, [int(self._ends[0])]
        matrix, away = graph.route_matrix(relays, graph.hops, ends), np.full(len(ends), np.inf)
        for _ in range(count):
            away = np.minimum(away, dijkstra(matrix, indices=chosen[-1] + graph.size)[ends])
            chosen.append(int(ends[np.where(np.isin(ends, chosen), -1, away).argmax()]))
        return np.unique(chosen[1:])

    def _worst(self, *figures: Reals) -> list[int]:
        """Pairs without a route must not crowd out the others."""
        missing = np.isinf(figures[0])
        ranks = (np.argsort(np.where(missing, 0, -own), kind="stable")[:WORST] for own in figures)
        return sorted({*np.concatenate([*ranks, np.flatnonzero(missing)[:WORST]]).tolist()})

    def _pairs_from(self, some: Ints) -> tuple[Ints, Ints]:
        """Rows of `some`, and the other ends."""
        if self._pairs is not None:
            own = self._pairs[np.isin(self._pairs[:, 0], some)]
            return np.searchsorted(some, own[:, 0]), own[:, 1]
        wanted = np.less if self.is_whole else np.not_equal
        rows, columns = np.nonzero(wanted(some[:, None], self._ends))
        return rows, self._ends[columns]

    def _measured(self, relays: Mask, sources: Ints) -> Iterator[tuple[frozenset[int], Route]]:
        from scipy.sparse.csgraph import dijkstra

        graph = self.graph
        kinds = (relays, graph.lengths), (graph.candidates, graph.lengths), (relays, graph.hops)
        matrices = [graph.route_matrix(*own, sources) for own in kinds]
        paths = graph.route_matrix(relays, preferring_few_hops(graph), sources)
        for some in np.array_split(
            sources, min(len(sources) * graph.size // CELLS_AT_ONCE + 1, len(sources) or 1)
        ):
            rows, ends = self._pairs_from(some)
            if not len(rows):
                continue
            length, least, hops = (
                dijkstra(own, indices=some + graph.size)[rows, ends] for own in matrices
            )
            length, least, hops = (
                length * (length > 1e-250),
                least * (least > 1e-250),
                np.floor(hops),
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                stretch = np.where(
                    np.isinf(length), np.inf, np.where(length > least, length / least, 1)
                )
            before = dijkstra(paths, indices=some + graph.size, return_predecessors=True)[1]
            self._passes += _passing(before, rows, ends)
            self._judge(np.column_stack([some[rows], ends]), stretch, hops, np.isinf(length))
            for at in range(len(rows)) if self._lists_all else self._worst(length, stretch, hops):
                a, b = int(some[rows[at]]), int(ends[at])
                figures = float(length[at]), float(stretch[at]), float(hops[at])
                yield frozenset((a, b)), self._route(a, b, before[rows[at]], *figures)

    def _route(
        self, a: int, b: int, before: Any, length: float, stretch: float, hops: float
    ) -> Route:
        graph, labels = self.graph, self.graph.request.network.labels
        way = [b]
        while before[way[-1]] >= 0:
            way.append(int(before[way[-1]]))
        inner = [own for own in way[1:-1] if own < graph.sites and own != b % graph.sites]
        if a == graph.hub:
            goal = labels[inner.pop()] if inner else None
            ends = labels[b % graph.sites], goal
        else:
            inner = [own for own in inner[::-1] if own != a % graph.sites]
            ends = labels[a % graph.sites], labels[b % graph.sites]
        if len(way) == 1:
            return Route(*ends, None, length, stretch, hops)
        return Route(*ends, [labels[own] for own in inner], length, stretch, int(hops))

    def _judge(self, pairs: Ints, stretch: Reals, hops: Reals, missing: Mask) -> None:
        """Without demands, a pair that has no route at all is some other fault's doing."""
        graph, request = self.graph, self.graph.request
        terms, counts = request.terms, ~missing
        if request.demands is not None:
            joinable = graph.end_of[request.demanded[graph.is_joinable | (not terms.skips)]]
            counts = np.isin(*(own @ np.array([graph.size, 1]) for own in (pairs, joinable)))
        # A site that is too many hops from the gateways is not served.
        far = counts & (missing | (hops > (terms.max_hops or np.inf)))
        long = counts & ~missing & (stretch > (terms.max_stretch or np.inf) * (1 + LENGTH_ROUNDING))
        for marked in (far, long):
            shown = np.flatnonzero(marked)[: max(MOST_FAULTS - len(self.faults), 0)].tolist()
            self._unlisted += int(marked.sum()) - len(shown)
            for at in shown:
                if marked is long:
                    fault = f"have a route {stretch[at]:.6g} times the shortest, over {terms.max_stretch:g}"
                else:
                    fault = (
                        "have no route"
                        if missing[at]
                        else f"are {hops[at]:.0f} hops apart, over {terms.max_hops}"
                    )
                self.faults.append(f"{graph.named(pairs[at])} {fault}")
