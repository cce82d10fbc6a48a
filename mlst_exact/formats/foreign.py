"""Files that are recognised only so that the error can name them."""

import re

from mlst_exact.formats.text.lines import sample_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.formats.text.xml_document import root_name

CONVERT = "which is not read; save the graph as GraphML, or its links as CSV"
TO_GEOJSON = "which is not read; save its lines as GeoJSON"
TO_MATPOWER = "which is not read; save it as a MATPOWER case"
UNPACK = "which is not read; unpack it first"

BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook; save it as .xlsx or CSV",
    rb"[0-9]+\r?\n(c.*\n)*p \w+ .*\n(c.*\n)*\0": f"binary DIMACS, {CONVERT}",
    rb"PAR1\x15|ARROW1\0": f"a Parquet or Arrow table, {CONVERT}",
    rb"\x89HDF|CDF[\1\2\5]": f"HDF5 or netCDF, {CONVERT}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB .mat file, {CONVERT}",
    rb"\x93NUMPY": "a NumPy array; load it in Python and pass it to solve",
    rb"\x80[\2-\5]": "a Python pickle; load it in Python and pass it to solve",
    rb"(?s)SQLite format 3\0(?!.{52}GP(KG|1[01]))": f"an SQLite database, {CONVERT}",
    rb"(?s)\x03.{11}\0{16}": "a dBASE table; if it is part of a shapefile, name the .shp file",
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture or a PDF document, not a graph",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": f"a zstd, 7z or RAR archive, {UNPACK}",
}
TEXT = {
    r"\A\s*<(!doctype )?html": "a web page, not a graph; the download may have failed",
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the file itself; run git lfs pull",
    r"\A\s*DL(\s*$|[\s,]+N[RCM]?\s*=)": f"UCINET DL, {CONVERT}",
    r"^LEDA\.GRAPH": f"a LEDA graph, {CONVERT}",
    r"^@(nodes|arcs|edges)[ \t]*$": f"LEMON's LGF, {CONVERT}",
    r"^<NUMBER OF (NODES|ZONES|LINKS)>": f"a TNTP transport network, {CONVERT}",
    r"\A\s*nodedef>": f"GDF, {CONVERT}",
    r"^\*(node|tie) data": f"Netdraw VNA, {CONVERT}",
    r"\A\s*\(tlp ": f"Tulip TLP, {CONVERT}",
    r"\A\s*t( +#)?( +\d+)+ *\nv +\d": f"a gSpan or subgraph-matching graph, {CONVERT}",
    r"\ATopology: *\( *\d+ Nodes": f"a BRITE topology, {CONVERT}",
    r"\A\s*(graph|flowchart) +(TB|TD|BT|LR|RL);? *\n.*--": f"a Mermaid diagram, {CONVERT}",
    r"\A(OFF\n\d|ply\nformat|\$MeshFormat|# vtk DataFile)": f"a mesh, {CONVERT}",
    r"^\*(heading|node|element)(,.*)?$": f"an Abaqus mesh, {CONVERT}",
    r"END OF (BUS|BRANCH) DATA": f"a PSS/E RAW case, {TO_MATPOWER}",
    r"^BUS DATA FOLLOWS": f"IEEE Common Data Format, {TO_MATPOWER}",
    r'^new +"?(object=)?(line|circuit)\.\w': f"an OpenDSS circuit, {CONVERT}",
    r"^@prefix |\A<\w+://[^>]*> +<": f"RDF, {CONVERT}",
    r"\A(---\n|%YAML)|^(nodes|edges|links): *\n *- ": f"YAML, {CONVERT}",
    r"^s td \d+ \d+": "a tree decomposition, not a graph",
}
XML_ROOTS = {
    "osm": f"OpenStreetMap XML, {TO_GEOJSON}",
    "graph": f"XGMML, {CONVERT}",
    "gxl": f"GXL, {CONVERT}",
    "RDF": f"RDF or CIM, {CONVERT}",
    "svg": "a picture, not a graph",
}


def refuse_binary(source: Source) -> None:
    for signature, what in BINARY.items():
        if re.match(signature, source.data[:10_000]):
            raise source.no_graph(f"this is {what}")


def _is_tgf(source: Source) -> bool:
    """Nodes with their labels, a line with only #, and edges."""
    parts = source.text.split("\n#\n", 1) if "#" in source.text else []
    if len(parts) < 2 or parts[0].lstrip().startswith(("#", "%")):
        return False
    nodes, edges = ([line.split() for line in part.split("\n") if line.strip()] for part in parts)
    ids = {row[0] for row in nodes}
    is_named = all(len(row) == 1 or row[1] not in ids or row[1] == row[0] for row in nodes)
    return len(ids) == len(nodes) and is_named and any(set(row[:2]) <= ids for row in edges)


def _is_lgl(source: Source) -> bool:
    """A line `# vertex`, then a neighbour a line, which may have a weight."""
    rows = [text.split() for text in sample_lines(source)]
    heads = {row[-1] for row in rows if row[0] == "#"}
    others = [row for row in rows if row[0] != "#"]
    if not others or rows[0][0] != "#" or any(len(row) > 2 or row == ["#"] for row in rows):
        return False
    if not all(len(row) == 1 or is_numeric(row[1]) for row in others):
        return False
    if source.suffix == "lgl" or all(len(row) == 1 for row in others):
        return True
    neighbours = {row[0] for row in others}
    has_numbered_heads = all(map(is_numeric, heads)) and (len(heads) > 1 or heads <= {"0", "1"})
    return has_numbered_heads or bool(heads & neighbours) or not any(map(is_numeric, neighbours))


def _is_multiline_list(source: Source) -> bool:
    """As networkx writes it: a vertex and its degree, then each neighbour with its attributes."""
    lines = sample_lines(source, "#")
    expected, neighbours = 0, 0
    for text in lines:
        if expected and text.endswith("}"):
            expected, neighbours = expected - 1, neighbours + 1
        elif not expected and (degree := re.search(r"[\s,;]([0-9]{1,9})$", text)):
            expected = int(degree[1])
        else:
            return False
    return neighbours > 0 or (bool(lines) and "\n# GMT " in source.head[:1000])


LAYOUTS = {
    "Trivial Graph Format (TGF)": _is_tgf,
    "Large Graph Layout (LGL)": _is_lgl,
    "a multiline adjacency list": _is_multiline_list,
}


def refuse_text(source: Source) -> None:
    for signature, what in TEXT.items():
        if re.search(signature, source.head[:20_000], re.MULTILINE | re.IGNORECASE):
            raise source.no_graph(f"this is {what}")
    if root := root_name(source):
        what = XML_ROOTS.get(root, f"XML with the root <{root}>, {CONVERT}")
        raise source.no_graph(f"this is {what}")
    for name, test in LAYOUTS.items():
        if test(source):
            raise source.no_graph(
                f"this looks like {name}, {CONVERT}; --format edgelist reads it as an edge list"
            )
