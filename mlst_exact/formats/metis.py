"""METIS: a line `n m [fmt [ncon]]`, then each vertex's neighbours on a line of its own."""

import numpy as np

from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines, integers, numbered_network, vertices_in_range
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network


def read_metis(source: Source) -> Network:
    first, header, offset = next(content_lines(source.text, ("%", "#")), (1, "", 0))
    size, count = integers(source, header.split(), first, 2)
    check_size(source, size, count)
    layout, weight_count = [*integers(source, header.split()[2:4], first), 0, 0][:2]
    if not set(str(layout)) <= {"0", "1"} or layout > 111 or weight_count < 0:
        raise source.error(
            f"the format field must be up to three digits 0 or 1, not {layout}", first
        )
    has_sizes, has_weights, has_costs = (digit == "1" for digit in f"{layout:03}")
    skipped = has_sizes + has_weights * (weight_count or 1)

    lines = enumerate(source.text[offset + 1 :].split("\n"), first + 1)
    rows = [(line, text) for line, text in lines if not text.lstrip().startswith("%")]
    # A blank line is a vertex without neighbours, unless the count shows it to be padding.
    if len(filled := [row for row in rows if row[1].strip()]) >= size:
        rows = filled
    if len(rows) < size or any(text.strip() for _, text in rows[size:]):
        raise source.error(
            f"the header promises {size} vertex lines, but the file has {len(filled)}"
        )
    heads: list[str] = []
    costs: list[str] = []
    degrees, weights = [], {}
    for vertex, (line, text) in enumerate(rows[:size]):
        fields = text.split()
        if len(fields) < skipped or (has_costs and (len(fields) - skipped) % 2):
            raise source.error("a weight is missing", line)
        if has_weights:
            weights[vertex] = integers(source, fields[has_sizes:], line, 1)[0]
        neighbours = fields[skipped :: 1 + has_costs]
        heads += neighbours
        costs += fields[skipped + 1 :: 2] if has_costs else []
        degrees.append(len(neighbours))
    try:
        ends = np.array(heads, dtype=np.int64)
    except (ValueError, OverflowError):
        ends = np.zeros(1, dtype=np.int64)
    if len(ends) and (ends.min() < 1 or ends.max() > size):
        for line, text in rows:
            vertices_in_range(source, text.split()[skipped :: 1 + has_costs], line, size)
    if len(ends) < 2 * count:
        raise source.error(f"the header promises {count} edges, but the file has {len(ends) // 2}")
    tails = np.repeat(np.arange(1, size + 1), np.array(degrees, dtype=int))
    network = numbered_network(source, size, np.column_stack([tails, ends]), count)
    network.vertex_data = {"weight": weights} if has_weights else {}
    network.edge_data = {"weight": costs} if has_costs else {}
    return network
