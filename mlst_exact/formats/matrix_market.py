"""Matrix Market coordinate files, and their relative .mtx.rnd. Each stored entry is an edge."""

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines, integers, numbered_network, pairs_after
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network

# SciPy's reader refuses the off-standard banners that circulate, and only positions matter here.
COMMENTS = ("%", "#", "Nombre")


def read_matrix_market(source: Source) -> Network:
    banner = source.text[:200].lstrip().partition("\n")[0].lower()
    is_array = "matrixmarket" in banner and "array" in banner
    for line, text, offset in content_lines(source.text, COMMENTS):
        rows, columns, *entries = integers(source, text.split(), line, 2 if is_array else 3)
        if rows != columns:
            raise source.error(
                f"a {rows} x {columns} matrix is not square, so it is no graph", line
            )
        if is_array:
            return _read_array(source, rows, source.text[offset:].split(), "general" in banner)
        check_size(source, rows, entries[0])
        network = numbered_network(
            source, rows, pairs_after(source, line, offset, rows, COMMENTS), entries[0]
        )
        if "general" in banner:
            source.note_directions(network)
        if "real" in banner or "integer" in banner:
            values = (
                text.split()[2:] for _, text, _ in content_lines(source.text[offset:], COMMENTS)
            )
            network.edge_data["weight"] = [fields[0] if fields else None for fields in values]
        return network
    raise source.error("the line 'rows columns entries' is missing")


def _read_array(source: Source, size: int, values: list[str], is_general: bool) -> Network:
    check_size(source, size)
    expected = size * size if is_general else size * (size + 1) // 2
    if len(values) != expected:
        raise source.error(f"the header promises {expected} values, but the file has {len(values)}")
    cells = ([i, j] for j in range(1, size + 1) for i in range(1 if is_general else j, size + 1))
    try:
        pairs = [cell for cell, value in zip(cells, values, strict=True) if float(value)]
    except ValueError as error:
        raise source.error(str(error)) from None
    network = numbered_network(source, size, pairs, None)
    if is_general:
        source.note_directions(network)
    return network
