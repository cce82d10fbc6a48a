"""One run of a batch, as its worker does it."""

import platform
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from mlst_exact import __version__
from mlst_exact.experiments.store import Record
from mlst_exact.models.catalogue import arguments_of, cut_families_of
from mlst_exact.problem.options import checked_options, chosen_names
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.lp_bound import bound_of
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.tree_question import TreeQuestion
from mlst_exact.stored.result_file import result_record

LP_PREFIX = "lp:"
# The status of an LP bound that is the LP's optimum, and of one whose time ran out.
COMPLETE_BOUND, WEAKER_BOUND = "bound", "partial bound"


def lp_options(formulation: str, given: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Those that are given, checked. Without any, the annotations of all."""
    annotations = {"cuts": Any, **arguments_of(formulation), "preprocess": bool}
    if given is None:
        return annotations
    checked = checked_options(given, annotations)
    if "cuts" in checked:
        checked["cuts"] = chosen_names("cuts", checked["cuts"], cut_families_of(formulation))
    return checked


@cache
def _versions() -> dict[str, str]:
    found = {"mlst-exact": __version__, "python": platform.python_version()}
    for name in ("numpy", "pyscipopt", "highspy"):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def _measured(work: Callable[[], Record], *modules: str) -> Record:
    """What the work loads is loaded first, or a worker's first run would seem slower."""
    started = time.process_time()
    try:
        for module in modules:
            import_module(module)
        started = time.process_time()
        outcome = work()
    except Exception as error:
        outcome = {"error": f"{type(error).__name__}: {error}"}
    return outcome | {"cpu_seconds": time.process_time() - started, "versions": _versions()}


def solve_run(statement: Statement, arguments: Record) -> Record:
    settings = Settings.of(**arguments)
    modules = ["networkx"] * settings.runs_a_function
    if settings.function or settings.method.on_scip:
        modules.append("mlst_exact.models.scip_backend")

    def work() -> Record:
        return {"result": result_record(finish(Job(TreeQuestion(statement, settings))))}

    return _measured(work, *modules)


def bound_run(
    statement: Statement, formulation: str, options: Record, limit: float | None
) -> Record:
    def work() -> Record:
        network, root = statement.network, options.get("root")
        own: Record = options | ({} if root is None else {"root": network.label_written_as(root)})
        bound = bound_of(statement, formulation, **own, time_limit=limit)
        figures = {
            "status": COMPLETE_BOUND if bound.complete else WEAKER_BOUND,
            "bound": bound.value,
            "seconds": bound.seconds,
            "vertices": network.size,
            "edges": len(network.simple_keys),
            "stats": {"rounds": bound.rounds, "cuts": bound.cuts},
        }
        return {"figures": figures}

    return _measured(work, "mlst_exact.models.highs_backend")
