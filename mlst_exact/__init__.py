"""Spanning trees with the most leaves, with a proof that none has more."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mlst_exact.api import (
        audit,
        min_connected_dominating_set,
        optimal_backbones,
        plan,
        solve,
        trade_off,
    )
    from mlst_exact.certify.verify import verify
    from mlst_exact.experiments.batch import batch, read_batch
    from mlst_exact.experiments.generators import generate
    from mlst_exact.experiments.tables import summary_table
    from mlst_exact.formats.reading import read_graph
    from mlst_exact.formats.streams import read_graphs
    from mlst_exact.pictures.curves import plot_trade_off
    from mlst_exact.pictures.maps import plot_plan
    from mlst_exact.pictures.plots import plot_lp, plot_profile, plot_trace, plot_tree
    from mlst_exact.problem.audit import Audit
    from mlst_exact.problem.errors import InputError, InputWarning, VerificationError
    from mlst_exact.problem.plan import Plan
    from mlst_exact.problem.result import Result
    from mlst_exact.problem.trade_off import TradeOff
    from mlst_exact.reports.writing import write_result
    from mlst_exact.solving.cheapest import cheapest_tree
    from mlst_exact.solving.lp_bound import lp_bound
    from mlst_exact.solving.pyomo_models import pyomo_model, solve_model
    from mlst_exact.stored.result_file import read_result
    from mlst_exact.stored.tree_file import write_tree

__version__ = "0.3.0"
__all__ = [
    "Audit",
    "InputError",
    "InputWarning",
    "Plan",
    "Result",
    "TradeOff",
    "VerificationError",
    "audit",
    "batch",
    "cheapest_tree",
    "generate",
    "lp_bound",
    "min_connected_dominating_set",
    "optimal_backbones",
    "plan",
    "plot_lp",
    "plot_plan",
    "plot_profile",
    "plot_trace",
    "plot_trade_off",
    "plot_tree",
    "pyomo_model",
    "read_batch",
    "read_graph",
    "read_graphs",
    "read_result",
    "solve",
    "solve_model",
    "summary_table",
    "trade_off",
    "verify",
    "write_result",
    "write_tree",
]

# Names load on first use, so that importing is quick and the checker runs without any engine.
_HOMES = {
    "Audit": "problem.audit",
    "InputError": "problem.errors",
    "InputWarning": "problem.errors",
    "Plan": "problem.plan",
    "Result": "problem.result",
    "TradeOff": "problem.trade_off",
    "VerificationError": "problem.errors",
    "audit": "api",
    "batch": "experiments.batch",
    "cheapest_tree": "solving.cheapest",
    "generate": "experiments.generators",
    "lp_bound": "solving.lp_bound",
    "min_connected_dominating_set": "api",
    "optimal_backbones": "api",
    "plan": "api",
    "plot_lp": "pictures.plots",
    "plot_plan": "pictures.maps",
    "plot_profile": "pictures.plots",
    "plot_trace": "pictures.plots",
    "plot_trade_off": "pictures.curves",
    "plot_tree": "pictures.plots",
    "pyomo_model": "solving.pyomo_models",
    "read_batch": "experiments.batch",
    "read_graph": "formats.reading",
    "read_graphs": "formats.streams",
    "read_result": "stored.result_file",
    "solve": "api",
    "solve_model": "solving.pyomo_models",
    "summary_table": "experiments.tables",
    "trade_off": "api",
    "verify": "certify.verify",
    "write_result": "reports.writing",
    "write_tree": "stored.tree_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
