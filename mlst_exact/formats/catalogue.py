"""The formats, and the choice among them. None is the fallback."""

from dataclasses import replace

from mlst_exact.formats import foreign
from mlst_exact.formats.readers import (
    adjacency_list,
    adjacency_matrix,
    dimacs,
    dot,
    edge_list,
    epanet,
    geojson,
    gexf,
    gis,
    gml,
    gnpy,
    graph6,
    graphml,
    harwell_boeing,
    json_graph,
    matpower,
    matrix_market,
    metis,
    pace,
    pairs,
    pajek,
    regenerator,
    sif,
    sndlib,
    sndlib_xml,
    spreadsheet,
    steinlib,
    tsplib,
)
from mlst_exact.formats.text.evidence import EXTENSION_WEIGHT, Evidence, Format
from mlst_exact.formats.text.lines import sample_lines
from mlst_exact.formats.text.source import NoGraphError, Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

# The first signature ends the search, so a special kind of JSON stands before JSON itself.
FORMATS: tuple[Format, ...] = (
    spreadsheet.FORMAT,
    gis.FORMAT,
    graphml.FORMAT,
    gexf.FORMAT,
    sndlib_xml.FORMAT,
    geojson.FORMAT,
    gnpy.FORMAT,
    json_graph.FORMAT,
    matrix_market.FORMAT,
    regenerator.FORMAT,
    steinlib.FORMAT,
    sndlib.FORMAT,
    tsplib.FORMAT,
    pajek.FORMAT,
    dot.FORMAT,
    gml.FORMAT,
    harwell_boeing.FORMAT,
    matpower.FORMAT,
    epanet.FORMAT,
    dimacs.FORMAT,
    pace.FORMAT,
    graph6.FORMAT,
    adjacency_list.FORMAT,
    edge_list.FORMAT,
    adjacency_matrix.FORMAT,
    metis.FORMAT,
    sif.FORMAT,
    pairs.FORMAT,
)
READERS = {name: format.read for format in FORMATS for name in format.names}


def _read_table(source: Source) -> Network:
    is_matrix = adjacency_matrix.FORMAT.evidence(source) >= Evidence.FITS
    return (adjacency_matrix.FORMAT if is_matrix else edge_list.FORMAT).read(source)


READERS["table"] = _read_table


def _likeliest(source: Source) -> list[Format]:
    """The formats with the most evidence, if that is enough."""
    weights = {}
    for format in FORMATS:
        evidence = format.evidence(source)
        if evidence == Evidence.SIGNED:
            return [format]
        weights[format] = evidence + EXTENSION_WEIGHT * (source.suffix in format.extensions)
    foreign.refuse_text(source)
    most = max(weights.values())
    if most <= Evidence.WEAK or not source.head.strip():
        raise _unrecognised(source, [format for format in FORMATS if weights[format]])
    return [format for format in FORMATS if weights[format] == most]


def _unrecognised(source: Source, possible: list[Format]) -> NoGraphError:
    rows = [text.split() for text in sample_lines(source, ("#", "%"))]
    if not rows:
        return source.no_graph(
            "the file has only comments" if source.head.strip() else "the file is empty"
        )
    least, most = min(map(len, rows)), max(map(len, rows))
    kind = "number" if all(is_numeric(word) for row in rows for word in row) else "word"
    count = f"{least} to {most}" if least < most else str(most)
    ways = [f"--format {format.names[0]} reads it as {format.title}" for format in possible]
    return source.no_graph(
        f"this looks like lines of {count} {kind}{'s' * (most > 1)}, in no format that is known; "
        + (", ".join(ways) or "--format names one")
    )


def read_by_evidence(source: Source) -> Network:
    """Formats with equal evidence must agree on the graph."""
    foreign.refuse_binary(source)
    first, *rivals = _likeliest(source)
    if not rivals:
        return first.read(source)
    try:
        others = {rival.read(replace(source, notes=[])).fingerprint for rival in rivals}
        network = first.read(source)
        if others == {network.fingerprint}:
            return network
    except InputError:
        pass  # a damaged file of one format must not pass for a whole one of another
    choices = " or ".join(f"{tied.title} (--format {tied.names[0]})" for tied in (first, *rivals))
    raise source.error(f"this could be {choices}; say which")
