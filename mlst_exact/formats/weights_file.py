"""Two columns: a vertex and its weight."""

from collections.abc import Container, Hashable

from mlst_exact.formats.tables.splitting import split_table
from mlst_exact.formats.text.labels import plain_form
from mlst_exact.formats.text.source import PathLike, Source
from mlst_exact.formats.text.values import is_numeric, numbers_of_column
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import Number, as_number, is_number


def _is_word(text: str) -> bool:
    return not text or (any(map(str.isalpha, text)) and not is_numeric(text))


def read_weights(
    path: PathLike, network: Network, noun: str = "weight", optional: Container[Hashable] = ()
) -> tuple[dict[Hashable, Number], list[str]]:
    """The weights by label, and the guesses that were made. The `optional` labels need none."""
    source = Source.load(path)
    table = split_table(source)
    rows, vertex_at, weight_at, width = table.rows, 0, 1, 2
    for position, (_, fields) in enumerate(rows[:10]):
        names = [field.lower() for field in fields]
        if noun in names and len(names) > 1 and len(names) == table.usual_width:
            if names.count(noun) > 1:
                raise source.error(f"two columns are named {noun}; keep the one that is meant")
            weight_at = names.index(noun)
            rows, vertex_at, width = rows[position + 1 :], int(weight_at == 0), len(names)
            break
    by_form = {plain_form(label): label for label in network.labels if isinstance(label, str)}
    column = [fields[weight_at] if len(fields) > weight_at else "" for _, fields in rows]
    # Headings must not make the column one of words, which have no groups or currency.
    first = next((at for at, text in enumerate(column) if not _is_word(text)), 0)
    values = [
        value
        for part in (column[:first], column[first:])
        for value in numbers_of_column(source, noun, part, decimal_comma=table.delimiter == ";")
    ]
    weights: dict[Hashable, Number] = {}
    for (line, fields), value in zip(rows, values, strict=True):
        written = fields[vertex_at] if len(fields) > vertex_at else ""
        label = network.label_written_as(written)
        if label not in network.index:
            label = by_form.get(plain_form(written), label)
        if label not in network.index:
            if weights or not (isinstance(value, str | None) or len(fields) != table.usual_width):
                raise source.error(f"{label!r} is not a vertex of the graph", line)
            source.note(f"line {line} was skipped as a heading")
            continue
        if label in optional and not is_number(value):
            continue
        if value is None:
            raise source.error(f"vertex {label!r} has no {noun}", line)
        if len(fields) > width:
            raise source.error(
                f"expected a vertex and a {noun}, but vertex {label!r} has {len(fields)} fields; "
                f"head the column that is meant with {noun!r}",
                line,
            )
        try:
            weight = as_number(value, f"the {noun} of vertex {label!r}")
        except InputError as error:
            hint = (
                "; write it without thousands separators, and with a decimal point"
                if "," in str(value)
                else ""
            )
            raise source.error(f"{error}{hint}", line) from None
        if weights.setdefault(label, weight) != weight:
            raise source.error(f"vertex {label!r} has two different {noun}s", line)
    if not weights:
        raise source.error(
            f"no row holds a vertex of the graph and its {noun}; "
            f"the vertex comes first, unless a column is headed {noun!r}"
        )
    return weights, source.notes
