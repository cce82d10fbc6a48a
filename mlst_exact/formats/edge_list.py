"""Plain edge lists: two labels a line, with or without the header `n m`."""

from mlst_exact.formats.labels import PLAIN_INTEGER, network_from_text
from mlst_exact.formats.size_header import apply_size_header, is_size_header
from mlst_exact.formats.source import Source
from mlst_exact.problem.network import Network


def read_edge_list(source: Source) -> Network:
    rows = [
        (number, line.split())
        for number, line in enumerate(source.text.split("\n"), 1)
        if line.strip() and line.lstrip()[0] not in "#%"
    ]
    for number, fields in rows:
        if len(fields) < 2:
            raise source.error(f"an edge needs two labels, but there is only {fields[0]!r}", number)
    pairs = [fields[:2] for _, fields in rows]
    if pairs and all(map(PLAIN_INTEGER.fullmatch, pairs[0])):
        header = (
            source,
            rows[0][0],
            int(pairs[0][0]),
            int(pairs[0][1]),
            network_from_text(pairs[1:]),
        )
        if is_size_header(*header):
            return apply_size_header(*header)
    network = network_from_text(pairs)
    if any(len(fields) > 2 for _, fields in rows):
        network.edge_data["weight"] = [fields[2] if len(fields) > 2 else None for _, fields in rows]
    return network
