"""DIMACS: `p edge n m`, edges `e u v`, and vertex weights `n v w` or `v v w`."""

from mlst_exact.formats.numbers import content_lines, numbered_network, vertices_in_range
from mlst_exact.formats.pace import COMMENTS, problem_line
from mlst_exact.formats.source import Source
from mlst_exact.formats.values import numbers_where_possible
from mlst_exact.problem.network import Network


def read_dimacs(source: Source) -> Network:
    size, count, first, offset = problem_line(source)
    pairs, costs, has_arcs = [], [], False
    weights: dict[int, str] = {}
    for number, text, _ in content_lines(source.text[offset:], COMMENTS):
        line, (kind, *fields) = first + number - 1, text.split()
        if kind in ("e", "a"):
            pairs.append(vertices_in_range(source, fields, line, size, 2))
            costs.append(fields[2] if len(fields) > 2 else "")
            has_arcs |= kind == "a"
        elif kind in ("n", "v") and len(fields) == 2:
            vertex = vertices_in_range(source, fields, line, size, 1)[0] - 1
            if weights.setdefault(vertex, fields[1]) != fields[1]:
                raise source.error(f"vertex {vertex + 1} has two different weights", line)
        elif len(kind) == 1 and kind.isalpha() and kind not in "np":
            source.note(f"lines that begin with {kind!r} were skipped")
        else:
            raise source.error(f"expected 'e U V' or 'n V WEIGHT', but found {text[:40]!r}", line)
    network = numbered_network(source, size, pairs, count)
    if weights:
        network.vertex_data["weight"] = dict(
            zip(weights, numbers_where_possible(list(weights.values())), strict=True)
        )
    if any(costs):
        network.edge_data["weight"] = numbers_where_possible(costs)
    if has_arcs:
        source.note_directions(network)
    return network
