"""Finds the graph in a zip or tar archive. Nothing is unpacked to disk."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import IO

from mlst_exact.formats.readers.gis import read_shapefiles
from mlst_exact.formats.text import limits
from mlst_exact.formats.text.source import NoGraphError, Source
from mlst_exact.formats.text.unpacking import decompressed, read_within_limit, too_large
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

ZIP = (b"PK\3\4", b"PK\5\6")
# Hidden files, documentation, and the files in which KONECT describes a graph.
COMPANION = re.compile(
    r"(^|/)(\.[^/.]|__MACOSX/|(readme|licen[cs]e|copying|citation|changelog)[^/]*$|(meta|ent)\.)"
    r"|\.(html?|md|pdf|png|jpe?g|svg|bib)$",
    re.IGNORECASE,
)
Entry = tuple[str, int, Callable[[], IO[bytes] | None]]  # name, stated size and opener


def is_archive(source: Source) -> bool:
    """A workbook is a zip file too, but has a reader of its own."""
    if source.data.startswith(ZIP):
        return b"xl/workbook." not in source.data and source.format != "xlsx"
    return source.data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in source.data[:257]


def _entries(data: bytes) -> Iterator[Entry]:
    if data.startswith(ZIP):
        zipped = zipfile.ZipFile(io.BytesIO(data))
        for info in zipped.infolist():
            yield info.filename, info.file_size, partial(zipped.open, info)
        return
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
        for member in tar:
            name = member.name if member.isfile() else member.name + "/"
            yield name, member.size, partial(tar.extractfile, member)


def _members(source: Source) -> dict[str, bytes]:
    """The limit on the unpacked size holds for all members together."""
    members, room = {}, limits.MOST_BYTES
    with source.library_errors("as an archive"):
        for count, (name, size, opener) in enumerate(_entries(source.data), 1):
            if count > limits.MOST_MEMBERS:
                raise source.error(f"its files are past the limit of {limits.MOST_MEMBERS:,}")
            if name.endswith("/") or COMPANION.search(name):
                continue
            if size > room:
                raise too_large(source.name)
            data = read_within_limit(source.name, opener(), room)
            members[name] = decompressed(f"{source.name}/{name}", data, room)
            room -= max(len(data), len(members[name]))
    return dict(sorted(members.items()))


def read_graph_member(source: Source, read: Callable[[Source], Network]) -> tuple[Source, Network]:
    """A damaged member still counts as a graph, so that another is not read in its place."""
    members = _members(source)
    if any(name.lower().endswith(".shp") for name in members):
        return source, read_shapefiles(source, members)
    graphs: dict[str, tuple[Source, Network] | InputError] = {}
    sites: dict[str, tuple[Source, Network] | InputError] = {}
    refusals = []
    for name, data in members.items():
        member = replace(source, name=f"{source.name}/{name}", data=data, notes=[], pick=None)
        if len(members) == 1:
            member.pick = source.pick
            return member, read(member)
        try:
            network = read(member)
            (sites if member.sites_only else graphs)[name] = member, network
        except NoGraphError as error:
            refusals.append(str(error))
        except InputError as error:
            graphs[name] = error
    found = graphs or sites
    if not found:
        raise source.no_graph("; ".join(["the archive holds no graph", *refusals[:3]]))
    name = source.one_of(list(found), f"graphs ({', '.join(list(found)[:20])})")
    if isinstance(chosen := found[name], InputError):
        raise chosen
    chosen[0].note(f"this is the only one of the archive's {len(members)} files that was used")
    return chosen
