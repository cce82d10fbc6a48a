"""LP and free MPS text that CBC, GLPK, HiGHS and SCIP all read alike.

Libraries write dialects: CBC skips a section called `bin`, and CBC and GLPK do not honour OBJSENSE.
So only the full keywords are used here, and an MPS file always minimises.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from mlst_exact.models.formulation import Formulation, Row
from mlst_exact.problem.statement import Number

LONGEST_NAME = 100  # CBC's limit in an LP file
TERMS_PER_LINE = 2  # keeps the longest lines under the 255 characters that some readers take


@dataclass
class ModelFile:
    formulation: Formulation
    names: Sequence[str]
    objective: Sequence[Number]
    maximises: bool
    remark: str

    def _one_sided_rows(self) -> Iterator[tuple[Row, str, float]]:
        for row in self.formulation.stated_rows():
            if row.lower == row.upper:
                yield row, "=", row.upper
                continue
            for relation, side in ((">=", row.lower), ("<=", row.upper)):
                if math.isfinite(side):
                    yield row, relation, side

    def _bounds(self) -> Iterator[tuple[str, float, float]]:
        formulation = self.formulation
        return zip(self.names, formulation.lower.tolist(), formulation.upper.tolist(), strict=True)

    def _sum(self, terms: Iterable[tuple[int, Number]]) -> str:
        written = [f"{value:+} {self.names[column]}" for column, value in terms]
        starts = range(0, len(written), TERMS_PER_LINE)
        return "\n  ".join(" ".join(written[at : at + TERMS_PER_LINE]) for at in starts)

    def lp_lines(self) -> Iterator[str]:
        yield f"\\ {self.remark}"
        yield "Maximize" if self.maximises else "Minimize"
        gains = [(column, gain) for column, gain in enumerate(self.objective) if gain]
        yield f" objective: {self._sum(gains or [(0, 0)])}"
        yield "Subject To"
        for number, (row, relation, side) in enumerate(self._one_sided_rows()):
            yield f" r{number}: {self._sum(row.terms())} {relation} {side}"
        yield "Bounds"
        for name, lower, upper in self._bounds():
            yield f" {lower} <= {name} <= {upper}"
        # Some readers reset the bounds of a variable that is listed as binary.
        yield "General"
        for name, integer in zip(self.names, self.formulation.integer, strict=True):
            if integer:
                yield f" {name}"
        yield "End"

    def mps_lines(self) -> Iterator[str]:
        assert not self.maximises
        entries = [[("objective", gain)] for gain in self.objective]
        sides = []
        yield f"* {self.remark}"
        yield "NAME mlst FREE"  # without the last word, CBC reads fixed columns
        yield "ROWS"
        yield " N objective"
        for number, (row, relation, side) in enumerate(self._one_sided_rows()):
            yield f" { {'=': 'E', '>=': 'G', '<=': 'L'}[relation] } r{number}"
            sides.append(f" RHS r{number} {side}")
            for column, value in row.terms():
                entries[column].append((f"r{number}", value))
        yield "COLUMNS"
        for integer in (True, False):
            if integer:
                yield " MARKER 'MARKER' 'INTORG'"
            for column, name in enumerate(self.names):
                if self.formulation.integer[column] == integer:
                    yield from (f" {name} {label} {value}" for label, value in entries[column])
            if integer:
                yield " MARKER 'MARKER' 'INTEND'"
        yield "RHS"
        yield from sides
        yield "BOUNDS"
        for name, lower, upper in self._bounds():
            if lower:
                yield f" LO BOUND {name} {lower}"
            yield f" UP BOUND {name} {upper}"
        yield "ENDATA"
