"""Reads a graph from a file."""

import gc
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mlst_exact.formats import archive
from mlst_exact.formats.catalogue import READERS, read_by_evidence
from mlst_exact.formats.placing import apply_options, checked_coordinates, checked_crs, checked_snap
from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import PathLike, Source
from mlst_exact.problem.errors import InputError, InputWarning, unknown_choice
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.network import Network

if TYPE_CHECKING:
    import networkx as nx

Columns = str | Sequence[str | int] | None


def _read(source: Source) -> Network:
    return READERS[source.format](source) if source.format else read_by_evidence(source)


@contextmanager
def _without_collections() -> Iterator[None]:
    """The rows of a large table hold no cycles, and the collector would scan them again and again."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _named_by(source: Source, network: Network, attribute: str) -> Network:
    if (attribute := name_among(attribute, network.vertex_data)) not in network.vertex_data:
        known = ", ".join(map(str, network.vertex_data)) or "none"
        raise source.error(f"no vertex has the attribute {attribute!r} (they have: {known})")
    owners: dict[str, int] = {}
    for vertex, label in enumerate(network.labels):
        name = network.vertex_data[attribute].get(vertex)
        if name is None or name == "" or name != name:
            raise source.error(f"vertex {label!r} has no {attribute!r} to be named by")
        text = str(int(name) if isinstance(name, float) and name.is_integer() else name)
        if owners.setdefault(text, vertex) != vertex:
            first = network.labels[owners[text]]
            raise source.error(
                f"vertices {first!r} and {label!r} both have the {attribute} {text!r}"
            )
    return replace(network, labels=as_written(list(owners)))


def renamings(network: Network, wanted: Iterable[Hashable]) -> Iterator[tuple[str, Network]]:
    """The network under each attribute that `labels` could name it by, and that gives these names."""
    for attribute in network.vertex_data:
        with suppress(InputError):
            renamed = _named_by(Source(attribute), network, attribute)
            if all(renamed.label_written_as(label) in renamed.index for label in wanted):
                yield attribute, renamed


def read_network(path: PathLike, *options: Any, **named: Any) -> tuple[Network, list[str]]:
    return network_in(Source.load(path), *options, **named)


@_without_collections()
def network_in(
    loaded: Source,
    format: str | None = None,
    header: bool | None = None,
    columns: Columns = None,
    pick: int | None = None,
    encoding: str | None = None,
    labels: str | None = None,
    crs: Any = None,
    coordinates: Columns = None,
    snap: float | str | None = None,
    *,
    accept_sites: bool = False,
) -> tuple[Network, list[str]]:
    """The graph, and the guesses that shaped it. `accept_sites` admits positions without links."""
    if format is not None and format not in READERS:
        raise unknown_choice("format", format, READERS)
    if isinstance(columns, str):
        columns = [name.strip() for name in columns.split(",")]
    if columns is not None and (len(columns) != 2 or columns[0] == columns[1]):
        raise InputError("columns names the two columns that hold an edge's ends, such as from,to")
    source = replace(
        loaded,
        format=format,
        header=header,
        columns=tuple(columns) if columns else None,
        pick=pick,
        encoding=encoding,
        labels=labels,
        crs=checked_crs(crs),
        coordinates=checked_coordinates(coordinates),
        snap=checked_snap(snap),
    )
    if archive.is_archive(source):
        source, network = archive.read_graph_member(source, _read)
    else:
        network = _read(source)
    source.one_of([network])  # refuses a pick that no reader took
    source.check_size(network.size, len(network.edges))
    if source.sites_only and not accept_sites:
        raise source.no_graph(source.sites_only)
    apply_options(source, network)
    if loops := int((network.edges[:, 0] == network.edges[:, 1]).sum()):
        source.note(f"{loops} {'loop was' if loops == 1 else 'loops were'} removed")
    if labels is not None:
        network = _named_by(source, network, labels)
    given: dict[str, Any] = {
        "format": format,
        "header": header,
        "columns": columns and list(columns),
    }
    given |= {"pick": pick, "encoding": encoding, "labels": labels, "crs": source.crs}
    given |= {"coordinates": source.coordinates and list(source.coordinates)}
    given |= {"snap": None if snap is None else str(snap)}
    network.file_name = source.name
    network.reading = {name: value for name, value in given.items() if value is not None}
    return network, list(dict.fromkeys(source.notes))


def read_graph(
    path: PathLike,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Columns = None,
    pick: int | None = None,
    encoding: str | None = None,
    labels: str | None = None,
    crs: Any = None,
    coordinates: Columns = None,
    snap: float | str | None = None,
) -> "nx.Graph[Any]":
    """Read a graph file, which may be compressed or in an archive, or standard input as "-".

    Each guess that changes the graph is an InputWarning. A file of positions gives its sites
    with their coordinates, and no edges.

    Parameters
    ----------
    format
        By default told from the content and the extension.
    header
        Whether the first row of a table is a header.
    columns
        The two columns that hold an edge's ends, by name or by number from 1.
    pick
        Which of several graphs, sheets or files in an archive, from 1.
    encoding
        By default a byte-order mark decides, then UTF-8, then Windows-1252.
    labels
        A vertex attribute to name the vertices by. Each must have its own value.
    crs
        The reference system of the coordinates, whatever the file declares: anything that pyproj
        takes, such as "EPSG:4326", or "planar".
    coordinates
        The two columns or attributes that hold a position, x or longitude first.
    snap
        Drawn lines meet if they come this close, in the unit of a radius or as text such as "2 m".
    """
    network, notes = read_network(
        path,
        format,
        header,
        columns,
        pick,
        encoding,
        labels,
        crs,
        coordinates,
        snap,
        accept_sites=True,
    )
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return network.to_networkx()
