"""Which sites a plan serves if it may skip some, and why it skips the others."""

import heapq
from collections.abc import Hashable, Iterator
from itertools import count

import numpy as np

from mlst_exact.kernels import _native
from mlst_exact.planning.cliques import as_bits, largest_cliques
from mlst_exact.planning.layout import Layout
from mlst_exact.problem.arrays import Ints, Mask, positions_by_label, successor_lists


class MostServed:
    """The sets of ends of most worth that a plan can serve. There are none if forced relays allow no plan."""

    def __init__(self, layout: Layout, budget: _native.Budget) -> None:
        self.layout, self._budget = layout, budget
        self.is_proved = True
        self._found: dict[bytes, Mask] = {}
        self._least = 0
        request = layout.request
        self._worths = request.worth_steps
        self._ends = layout.ends_of(self._worths > 0)
        if not layout.required.any():
            self._keep(layout.ends & False)
            # One site needs no relay, so a backbone that serves only one is of no use.
            self._least = 1 + int(self._worths.max()) * request.allows_direct_talk
        for relays in self._widest():
            self._serve_by(relays)
        if request.allows_direct_talk and self._ends.any():
            self._serve_directly()

    @property
    def options(self) -> list[Mask]:
        return list(self._found.values())

    def _worth(self, ends: Mask) -> int:
        return int(self._worths[np.flatnonzero(ends) % self.layout.sites].sum())

    def _keep(self, ends: Mask) -> None:
        if self._worth(ends) > max(map(self._worth, self.options[:1]), default=-1):
            self._found, self._least = {}, self._worth(ends)
        self._found[np.packbits(ends).tobytes()] = ends

    def _widest(self) -> Iterator[Mask]:
        """The greatest sets of relays that are connected enough, by what they could serve."""
        layout, paths, turns = self.layout, self.layout.wishes.connectivity, count()
        waiting: list[tuple[int, int, Ints]] = [
            (-self._worth(self._ends), next(turns), np.flatnonzero(layout.allowed))
        ]
        while waiting and -waiting[0][0] >= self._least:
            relays = np.zeros(layout.size, dtype=bool)
            relays[heapq.heappop(waiting)[2]] = True
            while (
                paths > 1
                and (weak := relays & (layout.links.neighbour_counts(relays) < paths)).any()
            ):
                relays &= ~weak
            if not relays.any() or (layout.required & ~relays).any():
                continue
            if (cut := _native.small_cut(layout.links.native, relays, paths)) is None:
                yield relays
                continue
            rest = relays.copy()
            rest[cut] = False
            part = layout.links.native.components(rest)
            at_cut = self._ends & ((relays & ~rest) | layout.links.boundary(relays & ~rest))
            counts = layout.counts_around(part, self._ends & ~at_cut, self._worths) + self._worth(
                at_cut
            )
            for most, side in zip(
                counts.tolist(), positions_by_label(part, len(counts)), strict=True
            ):
                heapq.heappush(waiting, (-most, next(turns), np.append(side, cut).astype(int)))

    def _serve_by(self, relays: Mask) -> None:
        layout, limit = self.layout, self.layout.wishes.max_hops
        ends = self._ends & layout.covered_by(relays)
        if self._worth(ends) < self._least:
            return
        native = layout.instance(relays, ends).native
        if limit and layout.hub >= 0:
            ends &= _native.hops_from(native, relays, layout.hub) <= limit
        elif limit and _native.far_pair(native, relays):
            sites = np.flatnonzero(ends)
            suits = [
                as_bits(_native.hops_from(native, relays, own)[sites] <= limit)
                for own in sites.tolist()
            ]
            for clique in self._cliques(sites, suits, True):
                self._keep(clique)
            return
        self._keep(ends)

    def _cliques(self, sites: Ints, suits: list[int], wants_all: bool) -> Iterator[Mask]:
        budget = self._budget.slice(self._budget.remaining / 3)
        worths = self._worths[sites % self.layout.sites].tolist()
        cliques, has_ended = largest_cliques(suits, worths, self._least, budget, wants_all)
        self.is_proved &= has_ended
        return (np.isin(np.arange(self.layout.size), sites[clique]) for clique in cliques)

    def _serve_directly(self) -> None:
        """Sites that all talk need no relay, so they win even if a backbone serves as many."""
        request = self.layout.request
        self._least = max(self._worth(self.options[0]), 1)
        least, wanted = request.fewest_worth(self._least), self._worths > 0
        asked = np.flatnonzero(wanted)
        some = request.mask(
            asked[: len(asked) - least + 1].tolist()
        )  # of which any such set has one
        pairs = request.pairs((some, wanted))
        hubs = some & (np.bincount(pairs[:, 0], minlength=len(some)) >= least - 1)
        near = hubs | request.mask(pairs[hubs[pairs[:, 0]], 1].tolist())
        sites = np.flatnonzero(near)
        lists = successor_lists(len(sites), np.searchsorted(sites, request.pairs((near, near))))
        for clique in self._cliques(
            sites, [sum(1 << other for other in own) for own in lists], False
        ):
            self._found = {b"": clique}


def causes(layout: Layout, ends: Mask, relays: Mask) -> dict[Hashable, str]:
    """Of each site that these relays leave unserved."""
    skipped, terms = layout.ends & ~ends, layout.request.terms
    if not skipped.any():
        return {}
    part = layout.links.native.components(layout.allowed)
    joined = np.isin(part, part[relays | layout.required]) & layout.allowed
    goal = "the gateways" if layout.hub >= 0 else "the served sites"
    few = (
        "no site that may relay is"
        if terms.coverage == 1
        else f"fewer than {terms.coverage} sites that may relay are"
    )
    wishes = [
        f"within {terms.max_hops} hops of {'a gateway' if layout.hub >= 0 else 'each served site'}"
    ] * bool(layout.wishes.max_hops)
    wishes += [f"by relays that survive {terms.connectivity - 1} of their failures"] * (
        terms.connectivity > 1
    )
    texts = (
        f"{few} in its range",
        f"{'no relay' if terms.coverage == 1 else 'too few relays'} in its range can be joined to {goal}",
        f"it cannot be served {' and '.join(wishes)}",
    )
    rank = layout.covered_by(layout.allowed).astype(int) + layout.covered_by(joined) * bool(wishes)
    is_worthless = layout.ends_of(layout.request.worth_steps == 0)
    return {
        layout.label(end): "it is worth nothing" if is_worthless[end] else texts[rank[end]]
        for end in np.flatnonzero(skipped).tolist()
    }
