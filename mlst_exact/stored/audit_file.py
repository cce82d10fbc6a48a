"""An audit as JSON."""

import json
import math
from collections.abc import Hashable, Iterable
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.audit import Audit, request_behind
from mlst_exact.stored.atomic import writing_text
from mlst_exact.stored.labels import plain_labels

FORMAT, FORMAT_VERSION = "mlst-exact audit", 1


def audit_record(report: Audit) -> dict[str, Any]:
    labels = request_behind(report).network.labels
    plain = dict(zip(labels, plain_labels(labels), strict=True))

    def named(sites: Iterable[Hashable]) -> list[Any]:
        return [plain[site] for site in sites]

    def finite(figure: float) -> float | None:
        return figure if math.isfinite(figure) else None

    sets = {"relays": report.relays, "served": report.served, "unserved": report.causes}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        **{name: getattr(report, name) for name in ("holds", "faults", "cost", "worth", "notes")},
        **{name: named(filter(sites.__contains__, labels)) for name, sites in sets.items()},
        "causes": [[plain[site], cause] for site, cause in report.causes.items()],
        "routes": [
            {"a": plain[own.a], "b": plain.get(own.b), "relays": own.relays and named(own.relays)}
            | {name: finite(getattr(own, name)) for name in ("length", "stretch", "hops")}
            for own in report.routes
        ],
        "failures": [
            own._asdict()
            | {
                "sites": named(own.sites),
                "cut_off": named(own.cut_off),
                "demands": list(map(named, own.demands)),
            }
            for own in report.failures
        ],
        "load": [{"relay": plain[relay], **own._asdict()} for relay, own in report.load.items()],
    }


def write_audit(report: Audit, path: PathLike) -> None:
    with writing_text(path) as stream:
        stream.write(json.dumps(audit_record(report)) + "\n")
