"""What the members of a portfolio know in common, beyond the best tree and bound."""

import numpy as np

from mlst_exact.kernels._native import COVER_SEARCH_MOST_VERTICES, SteinerSearch, fits_steiner
from mlst_exact.problem.search import Search

# A typical degree above this means a width that no DP can take, and an LP of too many arcs.
DENSE_DEGREE = 24
# Up to so many picks the cover search tends to be over before a decomposition is found, and beyond
# the next figure the LP tends to be sooner. Past the last, the cover search rarely ends.
FEW_PICKS, SOME_PICKS, MANY_PICKS = 12, 40, 100
# After so many rounds, the LP's bound is near its last.
LP_ROUNDS = 10


class Board:
    def __init__(self, search: Search, memory_mb: int) -> None:
        self.search, self.memory_mb = search, memory_mb
        instance = search.instance
        self.is_dense = 2 * np.count_nonzero(instance.degrees > DENSE_DEGREE) > instance.size
        self._picks = (-1, 0)
        suits_lp = not self.is_dense and self.picks > FEW_PICKS
        only_lp_can_prove = bool(search.evidence) and instance.size > COVER_SEARCH_MOST_VERTICES
        self.has_lp = (suits_lp or only_lp_can_prove) and fits_steiner(instance.native)
        self._cover_has_led = False
        self.lp: SteinerSearch | None = None  # once a member has set it up

    @property
    def lacks_only_proof(self) -> bool:
        """Whether the DP has closed the block, and a proof of that is wanted."""
        return bool(self.search.evidence and self.search.evidence.optimum_is_known)

    @property
    def favours_cover(self) -> bool:
        """With more picks, the cover search must first pass the LP's bound. And a block that the DP
        can close is narrow, where the LP is strong."""
        self._cover_has_led |= self.search.best.authors()[1] == "cover-search" and self._lp_has_run
        is_its_kind = self.picks <= SOME_PICKS or self._cover_has_led
        return is_its_kind and not (self.lacks_only_proof and self.has_lp)

    @property
    def _lp_has_run(self) -> bool:
        return self.lp is not None and self.lp.status().root_rounds >= LP_ROUNDS

    @property
    def picks(self) -> int:
        """The relays of the best tree that had to be chosen, and are not free."""
        best = self.search.best
        # Counting takes a pass over the graph, and a count in the thousands need not be exact.
        if self._picks[0] != (value := best.value) and self._picks[1] < 20 * MANY_PICKS:
            self._picks = value, int((best.backbone() & ~self.search.instance.relays).sum())
        return self._picks[1]

    @property
    def gap_in_picks(self) -> float:
        """The gap, in typical weights of a relay."""
        best = self.search.best
        cost = self.search.instance.total_weight - best.value
        return (best.bound - best.value) * self.picks / max(cost, 1)
