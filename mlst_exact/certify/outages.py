"""What each single failure cuts off."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from mlst_exact.certify.route_graph import Failure as Failing
from mlst_exact.certify.routes import RouteChecks, among, row_classes
from mlst_exact.certify.suspects import blocks_of, suspects
from mlst_exact.problem.arrays import NO_EDGES, Edges, Ints, Mask, edge_keys
from mlst_exact.problem.audit import Failure
from mlst_exact.problem.fibre import paths_of_hops

FEWEST_TRIED = 40
EDGES_PER_CALL = 3000  # what it costs to try a failure at all


class _State:
    """Who has a route, over some relays and edges."""

    def __init__(self, graph: RouteChecks, relays: Mask, edges: Edges) -> None:
        self.size, self.heard = graph.size, graph.heard(relays, edges)
        # Of the others, one end relays, and both are in or beside its component.
        self.direct = edges[~(relays[edges[:, 0]] | relays[edges[:, 1]])]

    def largest_part(self, ends: Mask) -> Mask:
        """Who hears the component that the most ends hear."""
        listeners = self.heard.T @ ends.astype(int)
        return np.asarray(
            self.heard @ (np.arange(self.size) == listeners.argmax()) * listeners.any()
        )

    def shares(self, pairs: Edges) -> Mask:
        return np.asarray(self.heard[pairs[:, 0]].multiply(self.heard[pairs[:, 1]]).sum(axis=1) > 0)

    def joins(self, pairs: Edges) -> Mask:
        asked = np.bincount(pairs.ravel(), minlength=self.size) > 0
        near = self.direct[asked[self.direct[:, 0]] & asked[self.direct[:, 1]]]
        talks = np.sort(edge_keys(self.size, near))
        return self.shares(pairs) | among(edge_keys(self.size, pairs), talks)


class Outages:
    def __init__(self, graph: RouteChecks, relays: Mask, served: Mask, owners: Ints) -> None:
        """`owners` has the nearest relay of each site, or -1."""
        self.graph, self.relays, self.owners = graph, relays, owners
        self._pairs, self._is_end = graph.pairs(served), graph.is_end(served)
        if self._pairs is not None and graph.request.demands is not None:
            self._is_end = np.isin(np.arange(graph.size), self._pairs)
        self._intact = _State(graph, relays, graph.edges)
        self._widest = graph.widest_options(relays, served)
        self.notes: list[str] = []

    def _lost_at_ends(self, after: _State, *joining: _State) -> Ints:
        """Among all pairs of ends: for each vertex, its pairs that all of `joining` join, and `after` does not."""
        size, ends = self.graph.size, np.flatnonzero(self._is_end)
        apart = self._is_end & ~after.largest_part(self._is_end)
        classes = row_classes(*(own.heard[ends] for own in (after, *joining)))
        firsts, counts = ends[np.unique(classes, return_index=True)[1]], np.bincount(classes)
        has, parted, *others = (
            own.heard[firsts] @ own.heard[firsts].T for own in (after, *joining)
        )
        for other in others:
            parted = parted.multiply(other)
        parted = (parted > has).astype(int)
        lost = np.zeros(size, dtype=int)
        lost[ends] = (parted @ counts - parted.diagonal())[classes]
        # That went by components alone, which is wrong for some of the pairs that talk directly.
        direct = np.concatenate([own.direct for own in (after, *joining)])
        direct = direct[apart[direct[:, 0]] | apart[direct[:, 1]]]
        direct = direct[self._is_end[direct].all(axis=1)]
        direct = direct[np.unique(edge_keys(size, direct), return_index=True)[1]]
        for test, sign in ((_State.joins, 1), (_State.shares, -1)):
            marked = np.logical_and.reduce(
                [~test(after, direct), *(test(own, direct) for own in joining)]
            )
            lost += sign * np.bincount(direct[marked].ravel(), minlength=size)
        return lost

    def effect(self, failing: Failing) -> Failure | None:
        graph, pairs, labels = self.graph, self._pairs, self.graph.request.network.labels
        after = _State(graph, *graph.after(failing, self.relays))
        could = (_State(graph, *graph.after(failing, own)) for own in self._widest)
        demands: list[Any] = []
        if pairs is None:
            lost = self._lost_at_ends(after, self._intact)
            count, cut_off = int(lost.sum()) // 2, (lost > 0) & ~after.largest_part(self._is_end)
            verdicts = (self._lost_at_ends(after, self._intact, own).any() for own in could)
        else:
            parted = pairs[self._intact.joins(pairs) & ~after.joins(pairs)]
            count, cut_off = len(parted), np.isin(np.arange(graph.size - 1), parted)
            verdicts = (own.joins(parted).any() for own in could)
            if graph.request.demands is not None:
                demands = graph.request.network.label_pairs(parted % graph.sites)
        if not count:
            return None
        sites = [labels[site] for site in np.sort(np.flatnonzero(cut_off) % graph.sites).tolist()]
        return Failure(
            tuple(labels[site] for site in failing), sites, count, any(verdicts), demands
        )

    def _estimates(self) -> Counter[Failing]:
        """For each relay and each bridge between two, about the ends that hang by it."""
        graph, owners = self.graph, self.owners[np.flatnonzero(self._is_end) % self.graph.sites]
        behind, total = np.bincount(owners[owners >= 0], minlength=graph.size).tolist(), len(owners)
        has_hub, largest, found = bool(self.relays[graph.hub]), [0] * graph.size, Counter[Failing]()
        for head, *others in blocks_of(graph, self.relays, graph.hub if has_hub else None):
            beyond = sum(behind[own] for own in others)
            behind[head], largest[head] = behind[head] + beyond, max(largest[head], beyond)
            if len(others) == 1 and head < graph.sites:
                found[head, others[0]] = beyond if has_hub else min(beyond, total - beyond)
        for relay in np.flatnonzero(self.relays[: graph.sites]).tolist():
            found[relay,] = behind[relay] if has_hub else min(behind[relay], total - largest[relay])
        return found

    def _likely_worst(self, length: int) -> tuple[list[Failing], Edges]:
        ranked = [own for own, _ in self._estimates().most_common()]
        hops = np.array([own for own in ranked if len(own) == 2][:length], dtype=int).reshape(-1, 2)
        links = dict.fromkeys(
            link for path in paths_of_hops(self.graph.request, hops) for link in pairwise(path)
        )
        chosen = np.array(list(links)[:length], dtype=int).reshape(-1, 2)
        return list(filter(lambda own: len(own) == 1, ranked))[:length], chosen

    def survey(self, work: float) -> list[Failure]:
        """The worst first. If they cannot all be tried by reading so many edges, the likely worst are."""
        request, graph = self.graph.request, self.graph
        links = NO_EDGES if request.terms.radius is not None else request.network.simple_edges
        most = max(int(work / (len(graph.edges) / 2 + graph.size + EDGES_PER_CALL)), FEWEST_TRIED)
        measuring = (
            len(links) * (len(links) + EDGES_PER_CALL) / 4 * (request.terms.reach is not None)
        )
        tried, graph.relays_fail = None, True
        if not self._is_end.any():
            return []
        if measuring <= work:
            graph.let_fail(links)
            tried = suspects(graph, self.relays, self._is_end, None)
        if tried is None or len(tried) > most:
            relays, likely = self._likely_worst(most // 2 if len(links) else most)
            graph.let_fail(likely if len(links) else NO_EDGES)
            tried = [*relays, *graph.failures]
            self.notes.append(
                f"there are too many failures to try each; the {len(tried)} that the backbone's shape marks "
                "as the worst were tried"
            )
        return list(filter(None, map(self.effect, tried)))

    def preventable(self) -> list[Failure]:
        """All those of the kinds that the graph lets fail. Without demands the relays must be a backbone."""
        tried = {
            one: None
            for own in self._widest
            for one in suspects(self.graph, self.relays, self._is_end, own)
        }
        return [own for own in map(self.effect, tried) if own and own.preventable]
