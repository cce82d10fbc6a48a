"""A table that the caller has called one of sites. So it has a header, and needs no positions."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mlst_exact.formats.libraries import library_graph
from mlst_exact.formats.placing import apply_options, checked_coordinates
from mlst_exact.formats.readers.spreadsheet import sheets_of
from mlst_exact.formats.reading import network_in
from mlst_exact.formats.tables.ends import Columns
from mlst_exact.formats.tables.heading import split_heading
from mlst_exact.formats.tables.names import VERTEX, is_measure
from mlst_exact.formats.tables.records import columns_of, distinct_columns, frame_of_records
from mlst_exact.formats.tables.sites import network_of_sites
from mlst_exact.formats.tables.splitting import Table, split_table
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_of_column
from mlst_exact.problem.arrays import NO_EDGES
from mlst_exact.problem.declared import crs_text
from mlst_exact.problem.geography import squashed
from mlst_exact.problem.network import Network

TEXT_ENDINGS = ("csv", "tsv", "txt", "tab", "dat", "")


@dataclass
class SiteTable:
    rows: Network
    names: list[Sequence[Hashable]]  # the columns that could name the sites, the likeliest first


def _may_name(columns: Columns, column: int) -> bool:
    name = columns.name(column)
    is_apt = column == 0 or VERTEX.fullmatch(squashed(name)) or not columns.is_numeric(column)
    return bool(is_apt and column not in columns.placing and not is_measure(name))


def _of_columns(source: Source, columns: Columns, decimal_comma: bool = False) -> SiteTable:
    if not columns.width or not columns.text(0):
        raise source.error("it lists no site")
    if columns.placing or source.coordinates:
        rows = network_of_sites(source, columns, decimal_comma)
        apply_options(source, rows)
        source.notes[:] = [note for note in source.notes if "go by their rows" not in note]
    else:
        texts = distinct_columns(
            source, columns, {i: name for i, name in enumerate(columns.names) if name}
        )
        rows = Network(range(len(columns.text(0))), NO_EDGES)
        for name, text in texts.items():
            values = numbers_of_column(source, name, text, decimal_comma)
            rows.vertex_data[name] = {row: x for row, x in enumerate(values) if x is not None}
    apt = [i for i in range(columns.width) if _may_name(columns, i) and all(columns.text(i))]
    keys = sorted(filter(columns.is_key, apt), key=lambda i: not columns.name(i))
    if apt and not keys and VERTEX.fullmatch(squashed(columns.name(apt[0]))):
        texts_of_first = columns.text(apt[0])
        twice = next(name for name, count in Counter(texts_of_first).items() if count > 1)
        raise source.error(f"site {twice!r} has two rows")
    return SiteTable(rows, [columns.text(i) for i in keys])


def _of_network(network: Network) -> SiteTable:
    names = [network.labels]
    for name, values in network.vertex_data.items():
        column = [str(values.get(site, "")) for site in range(network.size)]
        if VERTEX.fullmatch(squashed(name)) and all(column) and len(set(column)) == len(column):
            names.append(column)
    return SiteTable(replace(network, declared=replace(network.declared)), names)


def _of_table(source: Source, table: Table) -> SiteTable:
    names, rows = split_heading(source, table)
    for line, fields in rows:
        if not names or len(fields) > len(names):
            raise source.error("a table of sites needs a header with a name for each column", line)

    def text(column: int) -> list[str]:
        return [fields[column] if column < len(fields) else "" for _, fields in rows]

    return _of_columns(source, Columns(names, len(names), text), table.delimiter == ";")


def read_site_table(
    source: Source, coordinates: Any = None, encoding: str | None = None
) -> SiteTable:
    source.coordinates, source.encoding = checked_coordinates(coordinates), encoding
    is_document = source.data.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in (b"{", b"[", b"<")
    if source.suffix != "xlsx" and (is_document or source.suffix not in TEXT_ENDINGS):
        network, source.notes = network_in(
            source, coordinates=coordinates, encoding=encoding, accept_sites=True
        )
        return _of_network(network)
    source.header = True
    if source.suffix != "xlsx":
        return _of_table(source, split_table(source))
    sheets = sheets_of(source)
    if len(sheets) != 1:
        raise source.error(
            f"it has {len(sheets)} filled sheets; save the one of the sites by itself"
        )
    return _of_table(source, *sheets.values())


def site_table_of(source: Source, sites: Any) -> SiteTable:
    """Of a DataFrame, a graph, records, columns by name, or each site's attributes by its name."""
    index: Sequence[Hashable] | None = None
    if hasattr(sites, "columns") and hasattr(sites, "isna"):
        source.own_crs = crs_text(sites.crs) if hasattr(type(sites), "crs") else None
        index = sites.index.tolist()
        cells = sites.astype(object).where(sites.notna(), None)
        frame = {name: column.tolist() for name, column in cells.items()}
        is_numbered = sites.index.name is None and sites.index.dtype.kind == "i"
    elif network := sites if isinstance(sites, Network) else library_graph(sites, False):
        return _of_network(network)
    elif isinstance(sites, Mapping) and all(isinstance(own, Mapping) for own in sites.values()):
        index, frame, is_numbered = (
            list(sites),
            dict(frame_of_records(source, list(sites.values()))),
            False,
        )
    elif isinstance(sites, Mapping) and all(isinstance(own, Iterable) for own in sites.values()):
        frame = {name: list(column) for name, column in sites.items()}
        if len(set(map(len, frame.values()))) > 1:
            raise source.error("its columns differ in length")
    elif isinstance(sites, Sequence) and all(isinstance(own, Mapping) for own in sites):
        frame = dict(frame_of_records(source, sites))
    else:
        raise source.error(
            f"expected a DataFrame, records or a file's path, not {type(sites).__name__}"
        )
    table = _of_columns(source, columns_of(frame))
    if index is not None and len(set(index)) == len(index):
        if not is_numbered:
            table.names.insert(0, index)
        elif not table.names:
            table.names.append(index)
    return table
