"""The plans for several values of one term."""

import html
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.statement import Number
from mlst_exact.problem.summary import printable

VARIED = ("budget", "share", "reach", "radius")
FORMATS = {"gap": ".2%", "share_served": ".2%", "seconds": ".2f"}


@dataclass(repr=False, eq=False)
class TradeOff:
    """A sequence of plans, by ascending value of the term.

    Attributes
    ----------
    term
        "budget", "share", "reach" or "radius".
    values, plans
        The term's values, and the plan for each.
    rows
        The table, as one dict for each value. `pandas.DataFrame` takes it.
    """

    term: str
    values: list[Number]
    plans: list[Plan]

    def __iter__(self) -> Iterator[Plan]:
        return iter(self.plans)

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, position: int) -> Plan:
        return self.plans[position]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [self._row(value, plan) for value, plan in zip(self.values, self.plans, strict=True)]

    def _row(self, value: Number, plan: Plan) -> dict[str, Any]:
        request = PlanBasis.of(plan).request
        total = request.worth_of(request.asked)
        share = None if plan.worth is None else plan.worth / total if total else 1.0
        bound = "bound" if request.terms.budget is None else "worth_bound"
        return {
            self.term: value,
            "status": plan.status.value,
            "relays": None if plan.cost is None else len(plan.relays),
            "cost": plan.cost,
            "worth": plan.worth,
            "share_served": share,
            bound: getattr(plan, bound),
            "gap": plan.gap,
            "seconds": plan.seconds,
        }

    def _cells(self) -> list[list[str]]:
        rows = self.rows
        cells = [
            [
                "-" if own is None else format(own, FORMATS.get(name, ""))
                for name, own in row.items()
            ]
            for row in rows
        ]
        return [list(rows[0]), *cells]

    def __str__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
        pairs = zip(self.values, self.plans, strict=True)
        reasons = [f"{self.term} {value}: {plan.reason}" for value, plan in pairs if plan.reason]
        return "\n".join([*lines, *map(printable, reasons)])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        rows = (
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            for position, row in enumerate(self._cells())
            for tag in ["td" if position else "th"]
        )
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def trade_off_among(plans: list[Plan]) -> TradeOff:
    """Raises ValueError unless their terms differ in just one of those that can be varied."""
    terms = [vars(PlanBasis.of(plan).request.terms) for plan in plans]
    names = [name for name in terms[0] if any(own[name] != terms[0][name] for own in terms)]
    if len(names) != 1 or names[0] not in VARIED or None in (own[names[0]] for own in terms):
        raise ValueError("its plans are not those of one trade-off")
    order = sorted(range(len(plans)), key=lambda at: terms[at][names[0]])
    return TradeOff(names[0], [terms[at][names[0]] for at in order], [plans[at] for at in order])
