"""How to solve, checked before any work is done."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from mlst_exact.formats.text.source import PathLike
from mlst_exact.methods import Method, given_tree, heuristic_named, method_named
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import Probability, Range, checked_value
from mlst_exact.solving.own_function import OwnFunction, checked_start

Seed = Annotated[int, Range(-math.inf)]
Threads = Annotated[int, Range(1, 1024)]
Seconds = Annotated[float, Range(0)]


def checked_time_limit(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    return float(checked_value("time_limit", time_limit, Seconds))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Settings:
    method: Method
    options: dict[str, Any]
    preprocess: bool
    warm_start: Any
    time_limit: float
    threads: int
    seed: int
    gap: float
    repeatable: bool
    scheduler: Any
    store: PathLike | None
    function: OwnFunction | None  # that stands for the method
    is_plain: bool  # whether it is `auto`, and nothing is asked of how it works

    @property
    def runs_a_function(self) -> bool:
        return self.function is not None or isinstance(self.warm_start, OwnFunction)

    @property
    def start_method(self) -> Method | None:
        return heuristic_named(self.warm_start) if isinstance(self.warm_start, str) else None

    @property
    def is_split(self) -> bool:
        return self.scheduler is not None or self.store is not None

    @classmethod
    def of(
        cls,
        method: str | Callable[..., Any] = "auto",
        options: Mapping[str, Any] | None = None,
        warm_start: Any = None,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        gap: float | None = None,
        repeatable: bool = False,
        scheduler: Any = None,
        store: PathLike | None = None,
    ) -> Self:
        if options is not None and not isinstance(options, Mapping):
            raise InputError(f"options must be a mapping, not {type(options).__name__}")
        function = OwnFunction(method, options or {}) if callable(method) else None
        if function and warm_start is not None:
            raise InputError(f"the function {function.name} takes no warm start")
        chosen = given_tree(function.name) if function else method_named(method)
        checked = chosen.checked(options) if options and not function else {}
        # A root names a vertex of the graph as it was given.
        has_root = checked.get("root") is not None
        preprocess = checked.pop("preprocess", chosen.reduces and not has_root)
        if has_root and preprocess:
            raise InputError("a root needs preprocess=false, as preprocessing changes the vertices")
        if checked.get("cold_start") and warm_start is not None:
            raise InputError("cold_start and a warm start exclude each other")
        is_guided = (
            options or repeatable or any(own is not None for own in (warm_start, scheduler, store))
        )
        return cls(
            chosen,
            checked,
            preprocess,
            checked_start(warm_start),
            checked_time_limit(time_limit),
            min(available_cores(), 1024)
            if threads is None
            else checked_value("threads", threads, Threads),
            checked_value("seed", seed, Seed) % 2**63,
            0.0 if gap is None else checked_value("gap", gap, Probability),
            checked_value("repeatable", repeatable, bool),
            scheduler,
            store,
            function,
            method == "auto" and not is_guided,
        )
