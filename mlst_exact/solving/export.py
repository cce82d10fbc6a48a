"""A compact formulation as a file for other solvers."""

import math
import re
from collections.abc import Hashable
from fractions import Fraction
from pathlib import Path

from mlst_exact.formats.text.source import PathLike
from mlst_exact.models.model_files import LONGEST_NAME, ModelFile
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.posing import Cuts, Posed
from mlst_exact.stored.atomic import check_writable, writing_text

# Solvers take smaller objectives for zero, and fail on greater ones.
PLAIN_WEIGHTS = (1e-3, 1e9)


def _variable_names(posed: Posed) -> list[str]:
    def by(labels: list[str]) -> list[str]:
        return [
            "_".join([name, *(labels[vertex] for vertex in key)])
            for name, block in posed.formulation.blocks.items()
            for key in block.keys.reshape(len(block.keys), -1).tolist()
        ]

    labels = [str(label) for label in posed.statement.network.labels]
    is_plain = all(re.fullmatch("[A-Za-z0-9]+", text) for text in labels)
    if is_plain and len(set(labels)) == len(labels):
        names = by(labels)
        if max(map(len, names)) <= LONGEST_NAME:
            return names
    return by([f"v{position}" for position in range(len(labels))])


def _power_of_ten(largest: Fraction) -> int:
    """The exponent that brings the greatest weight to a size that solvers handle."""
    if not largest or PLAIN_WEIGHTS[0] <= largest <= PLAIN_WEIGHTS[1]:
        return 0
    digits = math.log10(largest.numerator) - math.log10(largest.denominator)
    return (8 if largest > 1 else 0) - math.floor(digits)


def export_model(
    statement: Statement,
    path: PathLike,
    formulation: str,
    cuts: Cuts,
    root: Hashable,
    flow: str | None,
) -> str:
    """Returns the sentence, which the file holds too, on how to read a solver's optimum."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot write {path}: a model file ends in .lp or .mps")
    check_writable(path)
    posed = Posed(statement, formulation, cuts, root, flow, exact_leaves=True)
    if posed.formulation.lazy:
        raise InputError(
            f"{formulation!r} has lazy rows, so a file of it would be incomplete; "
            "fernandes-gouveia is compact"
        )
    gains, unit = posed.formulation.objective.tolist(), posed.scaling.unit
    power = _power_of_ten(abs(unit) * max(map(abs, gains)))
    is_negated = unit > 0 and suffix == ".mps"
    factor = unit * Fraction(10) ** power * (-1 if is_negated else 1)
    remark = f"The optimum is that of {statement.objective}"
    remark += f", times 1e{power}" if power else ""
    remark += ", negated: an MPS file minimises." if is_negated else "."
    objective = [float(gain * factor) for gain in gains]
    file = ModelFile(posed.formulation, _variable_names(posed), objective, factor > 0, remark)
    with writing_text(path) as stream:
        lines = file.mps_lines() if suffix == ".mps" else file.lp_lines()
        stream.writelines(f"{line}\n" for line in lines)
    return remark
