"""The figures and choices of a planner's question that name no site."""

from dataclasses import dataclass
from typing import Annotated, Any

from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.statement import Number, as_number

Distance = Annotated[float, Range(0, 1e300)]
Factor = Annotated[float, Range(1, 1e9)]
Several = Annotated[int, Range(1, 10**9)]
Share = Annotated[float, Range(0, 1)]
FAILURES = ("relays", "links", "both")
BEYOND_LIMITS = ("connectivity", "coverage", "max_hops", "max_stretch", "survive")


@dataclass(frozen=True)
class Terms:
    """Who talks to whom, and the wishes."""

    reach: float | None = None
    length: str | None = None
    radius: float | None = None
    connectivity: int = 1
    coverage: int = 1
    max_hops: int | None = None
    access: float | None = None
    unreachable: str = "refuse"
    max_stretch: float | None = None
    survive: str | None = None
    budget: Number | None = None
    share: float | None = None

    def __post_init__(self) -> None:
        optional = {
            "reach": Distance,
            "radius": Distance,
            "access": Distance,
            "max_stretch": Factor,
            "max_hops": Several,
            "share": Share,
        }
        for name, kind in (optional | {"connectivity": Several, "coverage": Several}).items():
            if getattr(self, name) is not None or name not in optional:
                object.__setattr__(self, name, checked_value(name, getattr(self, name), kind))
        if self.reach is not None and self.radius is not None:
            raise InputError("give a reach along links or a radius between positions, not both")
        if self.length is not None and self.reach is None:
            raise InputError("length only serves a reach; give one")
        if self.access is not None and self.reach is None and self.radius is None:
            raise InputError("access is measured as a reach or a radius is; give one of those too")
        if self.unreachable not in ("refuse", "skip"):
            raise unknown_choice("value of unreachable", self.unreachable, ("refuse", "skip"))
        if self.survive not in (None, *FAILURES):
            raise unknown_choice("value of survive", self.survive, FAILURES)
        if self.survives_links and self.radius is not None:
            raise InputError(
                "a radius ignores the links, so none can be cut; ask to survive relays"
            )
        if not isinstance(self.length, str | None):
            raise InputError("length must be the name of an attribute of the links")
        if self.budget is not None:
            object.__setattr__(self, "budget", as_number(self.budget, "the budget"))
            if self.budget < 0:
                raise InputError(f"the budget is negative: {self.budget}")
        if self.budget is not None and self.share is not None:
            raise InputError("give a budget or a share, not both")
        for name in BEYOND_LIMITS:
            if self.limited_by and name in self.stated:
                raise InputError(f"{self.limited_by} cannot be combined with {name}")

    @property
    def limited_by(self) -> str | None:
        """The name of the term under which a plan chooses the sites that it serves."""
        return "budget" if self.budget is not None else None if self.share is None else "share"

    @property
    def limit(self) -> float | None:
        return self.radius if self.reach is None else self.reach

    @property
    def survives_links(self) -> bool:
        return self.survive in ("links", "both")

    @property
    def survives_relays(self) -> bool:
        return self.survive in ("relays", "both")

    @property
    def skips(self) -> bool:
        return self.unreachable == "skip"

    @property
    def stated(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != getattr(Terms, name)}

    @property
    def asks_for_spares(self) -> bool:
        return self.connectivity > 1 or self.coverage > 1
