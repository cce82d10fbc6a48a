"""Checks relays against the definitions of demands, stretch and survival."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from mlst_exact.certify.route_graph import Failure, RouteGraph
from mlst_exact.certify.suspects import cuts_between, suspects
from mlst_exact.problem.arrays import (
    Edges,
    Ints,
    Mask,
    component_leaders,
    edge_keys,
    positions_by_label,
)

LENGTH_ROUNDING = 1e-9


def row_classes(*matrices: Any) -> Ints:
    """Equal for the rows that are equal in each matrix, but for a chance of 2^-64."""
    marks = np.random.default_rng(0).integers(
        1 << 63, size=(len(matrices), matrices[0].shape[1]), dtype=np.uint64
    )
    sums = sum(own.astype(np.uint64) @ mark for own, mark in zip(matrices, marks, strict=True))
    return np.unique(sums, return_inverse=True)[1]


def among(keys: Ints, ordered: Ints) -> Mask:
    return np.asarray(np.append(ordered, -1)[np.searchsorted(ordered, keys)] == keys)


class RouteChecks(RouteGraph):
    @cached_property
    def is_joinable(self) -> Mask:
        """For each demand, whether any plan gives it a route."""
        request, pairs = self.request, self.end_of[self.request.demanded]
        heard = np.bincount(self.edges[self.candidates[self.edges[:, ::-1]]], minlength=self.size)
        is_covered = (
            request.may_relay
            | (heard[self.end_of] >= request.terms.coverage)
            | (request.terms.coverage == 1)
        )
        is_near = self.lengths_of(pairs, self.candidates, self.hops) <= (
            request.terms.max_hops or self.size
        )
        return np.asarray(is_near & is_covered[request.demanded].all(axis=1))

    def lengths_of(self, pairs: Edges, relays: Mask, lengths: Any) -> Any:
        found = np.zeros(len(pairs))
        for sources, away in self.routes(relays, lengths, np.unique(pairs[:, 0])):
            own = np.isin(pairs[:, 0], sources)
            found[own] = away[np.searchsorted(sources, pairs[own, 0]), pairs[own, 1]]
        return found

    def pairs(self, served: Mask) -> Edges | None:
        """None for all pairs of the served sites."""
        request = self.request
        if request.demands is not None:
            return self.end_of[request.demanded[self.is_joinable]]
        ends = self.end_of[served & ~request.is_gateway]
        return np.column_stack([0 * ends + self.hub, ends]) if request.roles.gateways else None

    def named(self, pair: Any) -> str:
        labels = self.request.network.labels
        return " and ".join(
            "the gateways" if end == self.hub else repr(labels[end % self.sites]) for end in pair
        )

    def _too_long(self, relays: Mask, served: Mask) -> Iterator[str]:
        terms, pairs = self.request.terms, self.pairs(served)
        if pairs is not None and self.request.demands is not None:
            is_far = self.lengths_of(pairs, relays, self.hops) > (terms.max_hops or self.size)
            yield from (
                f"{self.named(pair)} have no route within the limits" for pair in pairs[is_far]
            )
        if not terms.max_stretch:
            return
        ends, factor = self.end_of[served], terms.max_stretch * (1 + LENGTH_ROUNDING)
        if pairs is not None:
            own, least = (
                self.lengths_of(pairs, own, self.lengths) for own in (relays, self.candidates)
            )
            far = pairs[own > factor * least + 1e-250]
        else:
            found = zip(self.routes(relays, self.lengths, ends), self._shortest(ends), strict=True)
            marked = (
                (some, (own[:, ends] > factor * least[:, ends] + 1e-250) & (some[:, None] != ends))
                for (some, own), least in found
            )
            far = [
                (some[row], ends[column])
                for some, is_long in marked
                for row, column in np.argwhere(is_long)[:1]
            ]
        yield from (f"the route between {self.named(pair)} is too long" for pair in far)

    def _shortest(self, ends: Ints) -> list[Any]:
        if self._known_ends is None or not np.array_equal(self._known_ends[0], ends):
            self._known_ends = (
                ends,
                [away for _, away in self.routes(self.candidates, self.lengths, ends)],
            )
        return self._known_ends[1]

    _known_ends: tuple[Ints, list[Any]] | None = None

    def after(self, failure: Failure, relays: Mask) -> tuple[Mask, Edges]:
        if len(failure) == 2:
            return relays, np.delete(self.edges, self.failures[failure[0], failure[1]], axis=0)
        return relays & ~np.isin(np.arange(self.size), failure), self.edges

    def parted(self, have: tuple[Mask, Edges], wanted: tuple[Mask, Edges], served: Mask) -> Any:
        """A pair that the latter relays and edges join, and the former do not. Or None."""
        pairs, ends, matrices = self.pairs(served), self.end_of[served], [self.heard(*have)]
        if len(ends) and pairs is None and matrices[0][ends].sum(axis=0).max() == len(ends):
            return None
        matrices.append(self.heard(*wanted))
        talks, talked = (np.sort(edge_keys(self.size, own[1])) for own in (have, wanted))
        lost = wanted[1] if len(talks) < len(talked) else wanted[1][:0]
        lost = lost[~among(edge_keys(self.size, lost), talks)]
        for some in [pairs] if pairs is not None else self._doubtful(ends, matrices, lost):
            has, could = (
                np.asarray(own[some[:, 0]].multiply(own[some[:, 1]]).sum(axis=1)) > 0
                for own in matrices
            )
            keys = edge_keys(self.size, some)
            is_parted = (
                ~has
                & ~among(keys, talks)
                & (could | among(keys, talked))
                & (some[:, 0] != some[:, 1])
            )
            if is_parted.any():
                return some[is_parted.argmax()]
        return None

    def _doubtful(self, ends: Ints, matrices: list[Any], lost: Edges) -> Iterator[Edges]:
        """Among all pairs of ends: those that have lost their edge, and those of classes that fare badly."""
        yield lost[np.isin(lost, ends).all(axis=1)]
        classes = row_classes(*(own[ends] for own in matrices))
        groups = [ends[own] for own in positions_by_label(classes, classes.max(initial=-1) + 1)]
        firsts = [int(group[0]) for group in groups]
        has, could = ((own[firsts] @ own[firsts].T).toarray() for own in matrices)
        for one, other in np.argwhere(np.triu(could & ~has)).tolist():
            few, many = sorted((groups[one], groups[other]), key=len)
            yield from (np.column_stack([0 * many + end, many]) for end in few)

    def joinable_to(self, relays: Mask) -> Mask:
        """The candidates that the relays' backbone could take in."""
        if self.request.demands is not None or not relays.any():
            return self.candidates
        leaders = component_leaders(self.size, self.edges[self.candidates[self.edges].all(axis=1)])
        return np.asarray(self.candidates & (leaders == leaders[relays.argmax()]))

    def widest_options(self, relays: Mask, served: Mask) -> list[Mask]:
        """What the relays are compared with. If there are none, each backbone that could serve all."""
        if relays.any() or self.request.demands is not None:
            return [self.joinable_to(relays)]
        heard = self.heard(self.candidates, self.edges)[self.end_of[served]]
        leaders = np.flatnonzero(heard.sum(axis=0) == max(served.sum(), 1))
        return [self.joinable_to(np.arange(self.size) == leader) for leader in leaders]

    def said(self, failure: Failure) -> str:
        names = [repr(self.request.network.labels[site]) for site in failure]
        return f"without the link {' - '.join(names)}" if len(names) == 2 else f"without {names[0]}"

    def lacks(self, sites: Mask, served: Mask) -> Iterator[str]:
        """The gateways are among the sites that relay. Unless there are demands, they must be a backbone."""
        relays = self.padded(sites)
        yield from self._too_long(relays, served)
        if not self.request.terms.survive:
            return
        for widest in self.widest_options(relays, served):
            for failure in suspects(self, relays, self.is_end(served), widest):
                pair = self.parted(self.after(failure, relays), self.after(failure, widest), served)
                if pair is not None:
                    yield f"{self.named(pair)} have no route {self.said(failure)}"

    def losses(self, sites: Mask, served: Mask) -> set[Failure]:
        """The failures that part some pair even if all candidates relay."""
        widest, is_end = self.joinable_to(self.padded(sites)), self.is_end(served)
        doubted, found = suspects(self, widest, is_end, None), set[Failure]()
        if widest[is_end].all():
            cuts = cuts_between(self, widest, is_end, self.pairs(served))
            plain = {own: self.cut_by(own) for own in doubted}
            found = {own for own, cut in plain.items() if cut in cuts}
            doubted = [own for own, cut in plain.items() if cut is None]
        intact = widest, self.edges
        return found | {
            own
            for own in doubted
            if self.parted(self.after(own, widest), intact, served) is not None
        }

    def is_end(self, served: Mask) -> Mask:
        return np.isin(np.arange(self.size), self.end_of[served])
