"""How SCIP is set: what keeps its answers right, what makes it fast, and what a caller may change."""

import re
from dataclasses import dataclass
from typing import Any

from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import Natural, Parameters, checked_value

TOLERANCE = 1e-7
GUARDS = {
    # Symmetry handling does not know of the lazy rows, and would cut off optima.
    "misc/usesymmetry": 0,
    "misc/catchctrlc": False,
    # Rescaling takes 10^9 and 10^9 + 1 for the same weight, and then prunes by that.
    "misc/scaleobj": False,
    "presolving/maxrestarts": 0,
    "conflict/enable": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "numerics/feastol": TOLERANCE,
    "numerics/dualfeastol": TOLERANCE,
}
TUNING = {
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
    "separating/maxcuts": 500,
    "separating/maxrounds": 3,
    "separating/maxstallroundsroot": 30,
    "separating/poolfreq": 1,
    "separating/maxbounddist": 1,
    "constraints/lazy/sepafreq": 1,
}
# The warm start is nearly always optimal, so node order is free to favour warm LP solves.
LARGE_LPS = {"nodeselection/dfs/stdpriority": 10**6}
# Where an LP has only the vertices, strong branching costs more than it saves.
CHEAP_NODES = LARGE_LPS | {
    "branching/pscost/priority": 10**5,
    "lp/pricing": "d",
    "separating/maxrounds": 1,
}
# On dense graphs the Steiner cuts go on for a hundred rounds after the bound has stopped moving.
TAILING_OFF = {"separating/maxstallroundsroot": 6}
# Rows that need several relays have much to gain from rounding.
GENERAL_CUTS = {"separating/zerohalf/freq": 5, "separating/gomory/freq": 0}
# With no warm start, SCIP must dive for its first tree.
DIVING = {
    f"heuristics/{name}/{setting}": value
    for name in ("pscostdiving", "fracdiving", "feaspump")
    for setting, value in (("freq", 10), ("freqofs", 0), ("maxlpiterofs", 20_000))
}
# The parameters that steer the search, and cannot change what it proves.
FREE = re.compile(
    "(branching|nodeselection|heuristics|separating|cutselection|limits|display|randomization|timing"
    "|visual|propagating(?!/symmetry)|presolving(?!/.*restart))/"
    "|lp/(pricing|initalgorithm|resolvealgorithm|scaling|presolving|(row|col)agelimit|cleanup)"
)


def _checked_parameters(given: dict[str, Any]) -> dict[str, Any]:
    """Text is converted, as the command line gives only that."""
    from pyscipopt import Model

    model, checked = Model(), {}
    model.hideOutput()
    defaults = model.getParams()
    for name, value in given.items():
        if name not in defaults:
            raise InputError(f"SCIP has no parameter {name!r}")
        if not FREE.match(name):
            raise InputError(f"SCIP's {name} is not yours to set: it could make an optimum wrong")
        kind = type(defaults[name])
        try:
            checked[name] = checked_value(name, value, bool) if kind is bool else kind(value)
            model.setParam(name, checked[name])
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"SCIP's {name} cannot be {value!r}") from None
    return checked


@dataclass(kw_only=True)
class Controls:
    """The options of every search on SCIP."""

    cold_start: bool = False
    node_limit: Natural = 0  # none
    log: bool = False
    scip: Parameters = None

    def __post_init__(self) -> None:
        self.scip = _checked_parameters(self.scip) if self.scip else {}

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self.scip) | ({"limits/nodes": self.node_limit} if self.node_limit else {})
