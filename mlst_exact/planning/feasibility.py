"""Finds the widest plans, within which all others lie, or says why there is none."""

import numpy as np

from mlst_exact.kernels import _native
from mlst_exact.planning.cut_off import cut_off_sites
from mlst_exact.planning.layout import Layout
from mlst_exact.planning.route_needs import Routes
from mlst_exact.problem.arrays import Mask

UNROUTED = "the routes that are asked for"


class Feasibility:
    """More relays never hurt coverage or hops. But K-connected relays lie on one side of each cut
    of fewer than K sites, so the sites that may relay are split at such cuts until none is left.
    """

    def __init__(self, layout: Layout, allowed: Mask, ends: Mask, routes: Routes | None) -> None:
        self.routes = routes
        self.layout, self.wishes, self.ends = layout, layout.wishes, ends
        self.instance = layout.instance(allowed, ends)
        self.widest_plans: list[Mask] = []
        self.reason = None if self.wishes.demands else cut_off_sites(layout, self.instance.served)
        if not self.reason:
            self._split()

    def _split(self) -> None:
        faults = []
        waiting = [(~self.instance.forced_leaves, "")]
        while waiting:
            relays, cause = waiting.pop()
            if fault := self._lack(relays):
                faults.append(cause + fault)
                continue
            weak = relays & (self.instance.neighbour_counts(relays) < self.wishes.connectivity)
            if self.wishes.connectivity > 1 and weak.any():
                waiting.append((relays & ~weak, cause or self._too_weak(weak)))
                continue
            cut = _native.small_cut(self.instance.native, relays, self.wishes.connectivity)
            if cut is not None and not self.wishes.demands:
                waiting += self._sides(relays, np.isin(np.arange(len(relays)), cut), cause)
            elif fault := self._too_far(relays) or self._unrouted(relays):
                faults.append(cause + fault)
            else:
                self.widest_plans.append(relays)
        self.reason = None if self.widest_plans else faults[0]

    def _too_weak(self, weak: Mask) -> str:
        return (
            f"a relay must talk to {self.wishes.connectivity} others to survive, which rules out "
            f"{self.layout.names(weak)}; then "
        )

    def _sides(self, relays: Mask, cut: Mask, cause: str) -> list[tuple[Mask, str]]:
        """A side that the cut alone cannot cover must be the one with the relays."""
        layout, served = self.layout, self.instance.served
        part = self.instance.native.components(relays & ~cut)
        needy = (part >= 0) & served & ~layout.covered_by(cut)
        if needy.any():
            sides = np.array([np.bincount(part[needy]).argmax()])
        else:
            counts = layout.counts_around(part, served & ~layout.covered_by(cut))
            sides = np.flatnonzero(counts == counts.max())
        culprit = (
            f"the loss of {layout.names(cut)} would" if cut.any() else "sites that cannot relay"
        )
        chief = sides[np.bincount(part[part >= 0])[sides].argmax()]
        others = layout.names((part >= 0) & (part != chief))
        cause = cause or f"{culprit} cut off {others}; with no relay among those, "
        return [(cut | (part == side), cause) for side in sides.tolist()]

    def _lack(self, relays: Mask) -> str | None:
        layout, coverage = self.layout, self.wishes.coverage
        if (missing := layout.required & ~relays).any():
            return f"{layout.names(missing)} cannot relay, though forced to"
        if (short := self.ends & ~layout.covered_by(relays)).any() and layout.needs_cover:
            wanted = "no site" if coverage == 1 else f"fewer than {coverage} sites"
            return f"{layout.names(short)} can talk to {wanted} that may relay"
        return None

    def _unrouted(self, relays: Mask) -> str | None:
        if (
            not self.routes
            or (pair := self.routes.frame(self.ends, relays).unrouted_pair(relays)) is None
        ):
            return None
        first, second = (
            "a gateway" if end == self.layout.hub else repr(self.layout.label(end)) for end in pair
        )
        return f"{UNROUTED} from {first} to {second} need sites that cannot join one backbone"

    def _too_far(self, relays: Mask) -> str | None:
        if not self.wishes.max_hops or not (far := _native.far_pair(self.instance.native, relays)):
            return None
        layout, is_hub = self.layout, self.layout.hub >= 0
        second = "a gateway" if is_hub else repr(layout.label(far[1]))
        return (
            f"the shortest route from {layout.label(far[0])!r} to {second} has {far[2] - is_hub} hops, "
            f"more than {self.wishes.max_hops - is_hub}"
        )
