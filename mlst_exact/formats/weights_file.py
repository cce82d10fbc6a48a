"""Two columns: a vertex and its weight."""

from collections.abc import Hashable

from mlst_exact.formats.source import PathLike, Source
from mlst_exact.formats.table import split_table
from mlst_exact.formats.values import numbers_where_possible
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import Number, as_number


def read_weights(path: PathLike, network: Network) -> tuple[dict[Hashable, Number], list[str]]:
    """The weights by label, and the guesses that were made."""
    source = Source.load(path)
    table = split_table(source)
    column = [fields[1] if len(fields) > 1 else "" for _, fields in table.rows]
    values = numbers_where_possible(column, decimal_comma=table.delimiter == ";")
    weights: dict[Hashable, Number] = {}
    for (line, fields), value in zip(table.rows, values, strict=True):
        label = network.label_written_as(fields[0])
        if label not in network.index:
            if weights or not (isinstance(value, str | None) or len(fields) != table.usual_width):
                raise source.error(f"{label!r} is not a vertex of the graph", line)
            source.note(f"line {line} was skipped as a heading")
            continue
        if value is None:
            raise source.error(f"vertex {label!r} has no weight", line)
        if len(fields) > 2:
            raise source.error(
                f"expected a vertex and a weight, but vertex {label!r} has {len(fields)} fields",
                line,
            )
        try:
            weight = as_number(value, f"the weight of vertex {label!r}")
        except InputError as error:
            hint = (
                "; write it without thousands separators, and with a decimal point"
                if "," in str(value)
                else ""
            )
            raise source.error(f"{error}{hint}", line) from None
        if weights.setdefault(label, weight) != weight:
            raise source.error(f"vertex {label!r} has two different weights", line)
    return weights, source.notes
