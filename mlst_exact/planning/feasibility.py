"""Finds the widest plans, within which all others lie, or says why there is none."""

import numpy as np

from mlst_exact.kernels import _native
from mlst_exact.planning.cut_off import cut_off_sites
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance, Wishes
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import listed

MOST_NAMED = 8


class Feasibility:
    """More relays never hurt coverage or hops. But K-connected relays lie on one side of each cut
    of fewer than K sites, so the sites that may relay are split at such cuts until none is left.
    """

    def __init__(self, request: Request, instance: Instance, wishes: Wishes, allowed: Mask) -> None:
        self.request, self.wishes = request, wishes
        self.instance = Instance(instance.native, instance.weights, ~allowed, wishes)
        self.widest_plans: list[Mask] = []
        self.reason = cut_off_sites(request, instance)
        if not self.reason:
            self._split()

    def _names(self, sites: Mask) -> str:
        labels = self.request.network.labels
        return listed([repr(labels[site]) for site in np.flatnonzero(sites).tolist()], MOST_NAMED)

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
            if cut is not None:
                waiting += self._sides(relays, self.request.mask(cut), cause)
            elif fault := self._too_far(relays):
                faults.append(cause + fault)
            else:
                self.widest_plans.append(relays)
        self.reason = None if self.widest_plans else faults[0]

    def _too_weak(self, weak: Mask) -> str:
        return (
            f"a relay must talk to {self.wishes.connectivity} others to survive, which rules out "
            f"{self._names(weak)}; then "
        )

    def _sides(self, relays: Mask, cut: Mask, cause: str) -> list[tuple[Mask, str]]:
        """A side that the cut alone cannot cover must be the one with the relays."""
        part = self.instance.native.components(relays & ~cut)
        needy = (part >= 0) & (self.instance.neighbour_counts(cut) < self.wishes.coverage)
        chief = np.bincount(part[needy if needy.any() else part >= 0]).argmax()
        culprit = (
            f"the loss of {self._names(cut)} would" if cut.any() else "sites that cannot relay"
        )
        others = self._names((part >= 0) & (part != chief))
        cause = cause or f"{culprit} cut off {others}; with no relay among those, "
        sides = [chief] if needy.any() else range(part.max() + 1)
        return [(cut | (part == side), cause) for side in sides]

    def _lack(self, relays: Mask) -> str | None:
        request, coverage = self.request, self.wishes.coverage
        if (missing := request.mask(request.force_relays) & ~relays).any():
            return f"{self._names(missing)} cannot relay, though forced to"
        if (short := ~relays & (self.instance.neighbour_counts(relays) < coverage)).any():
            wanted = "no site" if coverage == 1 else f"fewer than {coverage} sites"
            return f"{self._names(short)} can talk to {wanted} that may relay"
        return None

    def _too_far(self, relays: Mask) -> str | None:
        if not self.wishes.max_hops or not (far := _native.far_pair(self.instance.native, relays)):
            return None
        first, second = (repr(self.request.network.labels[site]) for site in far[:2])
        return (
            f"the shortest route from {first} to {second} has {far[2]} hops, "
            f"more than {self.wishes.max_hops}"
        )
