"""Demands, stretch and failures, as needs of routes on the layout's graph."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mlst_exact.kernels import _native
from mlst_exact.planning.layout import Layout
from mlst_exact.problem.arrays import NO_EDGES, Edges, Ints, Mask, Reals, edge_keys
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.lengths import link_lengths
from mlst_exact.problem.talking import MOST_PAIRS, on_a_grid


@dataclass
class Frame:
    """The vertices that one backbone's routes depend on, with the needs on their graph."""

    kept: Mask
    graph: _native.Graph
    needs: _native.RouteNeeds

    def unrouted_pair(self, relays: Mask) -> Ints | None:
        pair = self.needs.unrouted_pair(self.graph, relays[self.kept])
        return None if pair is None else np.flatnonzero(self.kept)[pair]


def _by_arc(instance: Instance, edges: Edges, lengths: Reals) -> Reals:
    keys = edge_keys(instance.size, edges)
    order, arcs = np.argsort(keys), np.column_stack([instance.tails, instance.heads])
    return lengths[order[np.searchsorted(keys[order], edge_keys(instance.size, arcs))]]


class Routes:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.request, self._edges = layout, layout.request, layout.links.edges
        self._sites = self._edges % layout.sites
        self._at_hub = self._edges[:, 1] == layout.hub
        self._is_hop = ~self._at_hub & (self._sites[:, 0] != self._sites[:, 1])
        self._frames: dict[tuple[bytes, int], Frame] = {}
        self._parts = layout.links.native.components(layout.allowed)
        self._demands = layout.end_vertices(self.request.demanded)

    @cached_property
    def _hops(self) -> Reals:
        """By edge. Two gateways are one hop apart."""
        return np.where(self._at_hub, 0.5, self._is_hop)

    @cached_property
    def _lengths(self) -> Reals:
        lengths = np.zeros(len(self._edges))
        lengths[self._is_hop] = self.request.hop_lengths(self._sites[self._is_hop])
        return lengths

    @cached_property
    def is_joined(self) -> Mask:
        """For each demand, whether any plan gives it a route."""
        layout, pairs, joined = self.layout, self._demands, np.zeros(len(self._demands), dtype=bool)
        hops, most = (
            _by_arc(layout.links, self._edges, self._hops),
            self.request.terms.max_hops or layout.size,
        )
        for source in np.unique(pairs[:, 0]).tolist():
            own = pairs[:, 0] == source
            joined[own] = (
                _native.route_lengths(layout.links.native, hops, layout.allowed, source)[
                    pairs[own, 1]
                ]
                <= most
            )
        is_covered = layout.covered_by(layout.allowed) | (layout.wishes.coverage == 1)
        return np.asarray(joined & is_covered[pairs].all(axis=1))

    @cached_property
    def failures(self) -> tuple[Edges, Edges]:
        """A row for each pair of vertices that a cut link parts: the link's sites, and that pair."""
        network, terms, is_hop = self.request.network, self.request.terms, self._is_hop
        if not (terms.survives_links and is_hop.any()):
            return NO_EDGES, NO_EDGES
        if terms.reach is None:
            return self._sites[is_hop], self._edges[is_hop]
        links, lengths = link_lengths(network, terms.length)
        graph = Instance.from_edges(links, np.zeros(network.size, dtype=np.int64))
        is_access, cut, parted = self._edges[:, 1] >= network.size, [], []
        for own, reach in (
            (is_hop & ~is_access, terms.reach),
            (is_hop & is_access, terms.access or 0),
        ):
            gridded, limit = on_a_grid(lengths, reach)
            pairs = np.ascontiguousarray(self._sites[own], dtype=np.int32)
            arcs, lost = _native.reach_losses(
                graph.native, _by_arc(graph, links, gridded), pairs, limit
            ).T
            cut.append(np.sort(np.column_stack([graph.tails[arcs], graph.heads[arcs]])))
            parted.append(self._edges[own][lost])
        return np.concatenate(cut), np.concatenate(parted)

    def _failures_within(self, kept: Mask) -> tuple[Edges, Ints, Edges]:
        """The links, where each one's pairs begin, and the pairs."""
        links, pairs = (own[kept[self.failures[1]].all(axis=1)] for own in self.failures)
        order = np.argsort(keys := edge_keys(self.layout.sites, links), kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return links[order[starts]], np.append(starts, len(order)), pairs[order]

    def frame(self, ends: Mask, relays: Mask) -> Frame:
        """Of the candidates that can be joined to these relays; with demands, of all."""
        layout, request, terms = self.layout, self.request, self.request.terms
        part = (
            -1 if layout.wishes.demands or not relays.any() else int(self._parts[relays.argmax()])
        )
        if (key := (ends.tobytes(), part)) in self._frames:
            return self._frames[key]
        candidates = layout.allowed & ((self._parts == part) | (part < 0))
        demands = self._demands[self.is_joined]
        ends = ends | np.isin(np.arange(layout.size), demands)
        kept = ends | (layout.allowed if terms.max_stretch else candidates)
        number, inner = np.cumsum(kept, dtype=np.int32) - 1, kept[self._edges].all(axis=1)
        edges = number[self._edges[inner]]
        graph = layout.links.part(edges, kept)
        links, starts, lost = self._failures_within(kept)
        needs = _native.RouteNeeds(
            graph.native,
            ends[kept],
            -1 if layout.hub < 0 else int(number[layout.hub]),
            number[demands] if layout.wishes.demands else None,
            candidates[kept],
            terms.survives_relays,
            links.astype(np.int32),
            starts.astype(np.int32),
            number[lost],
        )
        if terms.max_stretch:
            if (
                layout.hub < 0
                and not layout.wishes.demands
                and int(ends.sum()) ** 2 > 2 * MOST_PAIRS
            ):
                raise InputError(
                    f"max_stretch would bound over {MOST_PAIRS:,} pairs; name fewer by demands or serve"
                )
            needs.limit_stretch(
                graph.native,
                _by_arc(graph, edges, self._lengths[inner]),
                layout.allowed[kept],
                terms.max_stretch,
            )
        if layout.wishes.demands and request.limits_hops:
            needs.limit_hops(
                graph.native, _by_arc(graph, edges, self._hops[inner]), terms.max_hops or 0
            )
        return self._frames.setdefault(key, Frame(kept, graph.native, needs))

    def losses(self, frame: Frame) -> list[tuple[int, ...]]:
        """By site."""
        relays, failures = frame.needs.unavoidable(frame.graph)
        sites, links = (
            np.flatnonzero(frame.kept)[relays],
            self._failures_within(frame.kept)[0][failures],
        )
        return [*zip(sites.tolist()), *map(tuple, links.tolist())]
