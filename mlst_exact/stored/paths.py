"""What must hold of the paths to write, before any work is done."""

import os
import stat
from collections.abc import Hashable, Iterable
from pathlib import Path

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError
from mlst_exact.stored.atomic import descriptor_of, is_stream

Named = tuple[str, PathLike | None]  # a flag or an argument, and the path that it was given

# Any other ending, such as .out or .txt, promises no format.
FORMAT_ENDINGS = frozenset(
    (  # noqa: SIM905
        ".csv .tsv .xls .xlsx .xlsm .ods .parquet .feather .h5 .npy .npz .mat .pkl .pickle "
        ".db .sqlite .json .yaml .yml .toml .xml .html .htm .md .tex .doc .docx .pdf "
        ".geojson .topojson .kml .kmz .gpkg .gpx .shp .shx .dbf .prj .cpg .fgb .dxf .inp "
        ".png .svg .jpg .jpeg .gif .webp .bmp .tif .tiff .eps "
        ".graphml .gml .gexf .dot .gv .g6 .s6 .mtx .lp .mps .gz .bz2 .xz .zst .zip .7z .tar"
    ).split()
)


def ending(path: PathLike) -> str:
    return Path(path).suffix.lower()


def check_ending(path: PathLike, what: str, own: Iterable[str]) -> None:
    """Refuses an ending that names a format which `what` is not written in."""
    if ending(path) in FORMAT_ENDINGS.difference(own):
        raise InputError(
            f"cannot write {path}: {what} is not written as {ending(path)}; use {', '.join(own)}"
        )


def stale_note(path: PathLike) -> list[str]:
    """For an output that this run has nothing to put in."""
    is_left = os.path.isfile(path) and not is_stream(path)
    return [f"{path} was left as it was, and does not belong to this answer"] * is_left


def file_identity(path: PathLike) -> Hashable | None:
    """The same for all names of one file, whether or not it exists. None for a device or a pipe."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def require_apart(read: Iterable[Named], written: Iterable[Named]) -> None:
    """Refuses a file to write that is also read, or written under another flag."""
    inputs = {
        file_identity("/dev/stdin" if path == "-" else path): (flag, path)
        for flag, path in read
        if path == "-" or (path and os.path.exists(path))
    }
    outputs: dict[Hashable, tuple[str, PathLike]] = {}
    for flag, path in dict.fromkeys(written):
        if not path or (identity := file_identity(path)) is None:
            continue
        if identity in inputs:
            role, other = inputs[identity]
            raise InputError(f"{flag} {path} would overwrite {role} {other}; name another file")
        if identity in outputs:
            role, other = outputs[identity]
            # What goes to one open file is appended, so nothing is lost.
            if descriptor_of(path) is None or descriptor_of(other) is None:
                raise InputError(f"{role} {other} and {flag} {path} are one file; name two")
        outputs[identity] = flag, path
