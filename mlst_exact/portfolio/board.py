"""What the members of a portfolio know in common, beyond the best answer and bound."""

from collections.abc import Callable

from mlst_exact.kernels._native import SteinerSearch, fits_steiner
from mlst_exact.portfolio import figures
from mlst_exact.problem.search import Search


class Board:
    def __init__(
        self, search: Search, memory_mb: int, solve_block: Callable[[Search], None] | None = None
    ) -> None:
        """`solve_block` is for a member that solves other instances."""
        self.search, self.memory_mb, self.solve_block = search, memory_mb, solve_block
        instance = search.instance
        self.lp: SteinerSearch | None = None  # once a member has set it up
        self.picks = 0  # the relays of the best answer that are not costless
        self._counted_at: int | None = None
        self._cover_has_led = False
        self.rows_lead = False  # of the two local searches under wishes
        self.leading_windows: str | None = None  # of the two kinds, the one that gained last
        self.age = 0.0  # in seconds; it stays zero in a repeated search
        self.refresh()
        self.has_lp = fits_steiner(instance.native)
        # With wishes:
        self.fits_tableau = instance.undecided.sum() <= figures.MOST_COLUMNS
        self.mean_degree = 2 * instance.edge_count / instance.size
        is_sparse = self.mean_degree < figures.TREE_LIKE_DEGREE
        self.is_tree_like = (
            is_sparse
            and instance.wishes.connectivity == 1
            and instance.spans
            and not instance.has_routes
        )
        self.proves_routes = bool(search.evidence and instance.has_routes and self.fits_tableau)
        self.awaits_plain_optimum = False
        self.lead = 1.0  # of the cover search over the branch-and-cut

    def refresh(self) -> None:
        """The schedule calls it before each turn."""
        best = self.search.best
        # Counting takes a pass over the graph, and a count in the thousands need not be exact.
        if self._counted_at != best.value and self.picks < 20 * figures.MANY_PICKS:
            self._counted_at = best.value
            self.picks = int((best.backbone() & ~self.search.instance.costless).sum())
            self.rows_lead = {"rows": True, "exchanges": False}.get(
                best.authors()[0], self.rows_lead
            )
        if best.authors()[0].endswith("windows"):
            self.leading_windows = best.authors()[0]
        if self.lp is not None and self.lp.status().root_rounds >= figures.LP_ROUNDS:
            self._cover_has_led |= best.authors()[1] == "cover-search"

    @property
    def lacks_only_proof(self) -> bool:
        """Whether the DP has closed the block, and a proof of that is wanted."""
        return bool(self.search.evidence and self.search.evidence.optimum_is_known)

    @property
    def favours_cover(self) -> bool:
        """With few picks it has the first try. After that it must have passed the LP's bound. And a
        block that the DP can close is narrow, where the LP is strong."""
        goes_first = self.age < figures.COVER_TRIAL_SECONDS and self.picks <= figures.SOME_PICKS
        return (goes_first or self._cover_has_led) and not (self.lacks_only_proof and self.has_lp)

    @property
    def gap_in_picks(self) -> float:
        """The gap, in typical weights of a relay."""
        best = self.search.best
        cost = self.search.instance.total_weight - best.value
        return (best.bound - best.value) * self.picks / max(cost, 1)

    def promise_in_race(self, is_cover: bool, seconds: float) -> float:
        """With wishes, the two compiled searches climb the same rungs."""
        if self.is_tree_like and seconds > figures.FIRST_TRY_SECONDS / 2:
            return figures.IN_THE_BACKGROUND
        return figures.PROVER * (self.lead if is_cover else 1) / (1 + self.lead)

    def record_rung(self, is_cover: bool, seconds: float) -> None:
        """The one that has finished a rung first gets twice the share."""
        if seconds > figures.RACE_SECONDS:
            lead = self.lead * (2 if is_cover else 0.5)
            self.lead = min(max(lead, 1 / figures.MOST_LEAD), figures.MOST_LEAD)
