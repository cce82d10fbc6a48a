"""Tells a file's format by its content, and by its extension where the content leaves it open."""

import re
from itertools import islice

from mlst_exact.formats.graph6 import looks_like_graph6
from mlst_exact.formats.numbers import content_lines
from mlst_exact.formats.source import Source

HEAD = 100_000
SIGNATURES = {
    "graphml": r"\A\s*<(?s:.*?)\bgraphml\b",
    "gexf": r"\A\s*<(?s:.*?)\bgexf\b",
    "matrix-market": r"\A\s*(%+ *MatrixMarket|Nombre del problema)",
    "json": r'\A\s*\{\s*"',
    "regenerator": r"\A\s*nNodes\s*=",
    "steinlib": r"\A\s*33D32945|^SECTION Graph *$",
    "hcp": r"^DIMENSION *: *[0-9]",
    "pajek": r"^ *\*vertices[ \t]+[0-9]",
    "gml": r"^[ \t]*graph\s*\[\s*(?:#.*\s*)*+\w+\s+[^\s=]",
    "dot": r'^[ \t]*(/\*.*\*/ *)?(strict\s+)?(di)?graph\s*(\w+|"[^"]*")?\s*\{',
    "harwell-boeing": r"\A.*\n.*\n[RPCI][SUHZR][AE] +[0-9]+ +[0-9]+ +[0-9]+",
}
EXTENSIONS = {
    "graphml": "graphml",
    "gexf": "gexf",
    "gml": "gml",
    "dot": "dot",
    "gv": "dot",
    "json": "json",
    "g6": "graph6",
    "s6": "graph6",
    "hcp": "hcp",
    "stp": "steinlib",
    "metis": "metis",
    "mtx": "matrix-market",
    "graph": "metis",
}


def detect_format(source: Source) -> str:
    if source.data.startswith(b"PK\3\4"):
        return "xlsx"
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("this is an old .xls workbook; save it as .xlsx or CSV")
    head = source.text[:HEAD]
    if not head.strip():
        raise source.error("the file is empty")
    if re.match(r"\s*<(!doctype )?html", head, re.IGNORECASE):
        raise source.error("this is a web page, not a graph; the download may have failed")
    markup = head.lstrip().startswith("<") and "<graph" in head
    names = ("gexf", "graphml") if markup and "<gexf" in head else ()
    for name in (*names, *sorted(SIGNATURES, key=lambda name: name == "gml")):
        if re.search(SIGNATURES[name], head, re.MULTILINE | re.IGNORECASE):
            return name
    lines = [
        text
        for _, text, _ in islice(content_lines(source.text, ("c ", "c\t", "#", "%")), 50)
        if text != "c"
    ]
    if lines and re.fullmatch(r"p\s+[A-Za-z]\S*\s+[0-9]+\s+[0-9]+.*", lines[0]):
        return "dimacs" if any(text[0].isalpha() for text in lines[1:]) else "pace"
    if looks_like_graph6(head):
        return "graph6"
    return _by_shape(source, lines) or EXTENSIONS.get(source.suffix, "table")


def _by_shape(source: Source, lines: list[str]) -> str | None:
    """Formats that are nothing but numbers."""
    if (
        not lines
        or not re.fullmatch(r"[0-9]{1,18}(\s+[0-9]{1,18}){1,3}", lines[0])
        or source.columns
    ):
        return None
    size, count, *layout = map(int, lines[0].split())
    widths = {len(text.split()) for text in lines[1:]}
    if widths == {2} and not layout and source.suffix not in ("graph", "metis"):
        return "table"
    total = sum(1 for _ in content_lines(source.text, ("#", "%"))) - 1
    if size == count and layout == [total] and (widths == {2} or source.suffix == "mtx"):
        return "matrix-market"
    if total == size and (not layout or layout[0] in (0, 1, 10, 11)):
        fields = (
            sum(len(text.split()) for _, text, _ in content_lines(source.text, ("#", "%")))
            - 2
            - len(layout)
        )
        has_weights, has_costs = divmod(layout[0], 10) if layout else (0, 0)
        fits = fields == 2 * count * (1 + has_costs) + size * has_weights
        if fits and (len(widths) > 1 or (min(widths, default=0) > 2 and count != size)):
            return "metis"
    return "table" if total == count != size and widths == {2} else None
