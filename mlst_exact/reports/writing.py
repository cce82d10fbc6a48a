"""Which file each ending stands for."""

import warnings
from importlib.util import find_spec

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.audit import Audit
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.positions import positions_of
from mlst_exact.problem.result import Result
from mlst_exact.problem.trade_off import TradeOff
from mlst_exact.reports.gis import write_geojson, write_geopackage
from mlst_exact.reports.handout import Handout
from mlst_exact.reports.kml import write_kml
from mlst_exact.reports.page import write_page
from mlst_exact.reports.sheets import write_csv, write_workbook
from mlst_exact.stored.audit_file import write_audit
from mlst_exact.stored.paths import check_ending, ending
from mlst_exact.stored.result_file import AnswerFile
from mlst_exact.stored.trade_off_file import write_trade_off

WRITERS = {
    ".csv": write_csv,
    ".geojson": write_geojson,
    ".html": write_page,
    ".xlsx": write_workbook,
    ".kml": write_kml,
    ".gpkg": write_geopackage,
}


def is_handout(path: PathLike) -> bool:
    return ending(path) in WRITERS


def check_mappable(network: Network, path: PathLike) -> None:
    """Fails now, rather than after the solve."""
    try:
        if ending(path) in (".geojson", ".kml", ".gpkg"):
            reference = positions_of(network).reference
            if ending(path) == ".kml" and not reference.is_on_earth:
                raise InputError(
                    "KML needs the sites' place on the Earth; --crs names their reference system"
                )
        if ending(path) == ".gpkg" and not find_spec("pyogrio"):
            raise InputError(
                "a GeoPackage needs pyogrio: install the extra, as in pip install '.[gis]'"
            )
    except InputError as error:
        raise InputError(f"cannot write {path}: {error}") from None


class HandoutWriter:
    """Works the tables out once, for all files of one answer."""

    _last: tuple[Plan | Audit, Handout] | None = None

    def __call__(self, answer: Plan | Audit, path: PathLike) -> None:
        if not self._last or self._last[0] is not answer:
            self._last = answer, Handout.of(answer, "a list of sites")
        check_mappable(self._last[1].request.network, path)
        WRITERS[ending(path)](self._last[1], path)


def write_result(result: Result | Plan | Audit | TradeOff, path: PathLike) -> None:
    """Store a result, a plan or an audit as JSON, atomically.

    A plan or an audit can also be a page (.html), a workbook (.xlsx), a list of sites (.csv), or
    layers for a GIS (.geojson, .gpkg, .kml). A better answer to the same problem that is stored at the
    path as JSON is kept beside it, with a warning. A trade-off is stored as its table (.csv) or as
    its plans (.jsonl).
    """
    if isinstance(result, TradeOff):
        write_trade_off(result, path)
    elif not isinstance(result, Result) and is_handout(path):
        HandoutWriter()(result, path)
    elif isinstance(result, Audit):
        check_ending(path, "an audit", [".json", *WRITERS])
        write_audit(result, path)
    else:
        for note in AnswerFile(path, tuple(WRITERS) if isinstance(result, Plan) else ()).write_last(
            result
        ):
            warnings.warn(note, stacklevel=2)
