"""How to solve, checked before any work is done."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from mlst_exact.formats.text.source import PathLike
from mlst_exact.methods import Method, heuristic_named, method_named
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import Range, checked_value

Seed = Annotated[int, Range(-math.inf)]


def checked_time_limit(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    return float(checked_value("time_limit", time_limit, Annotated[float, Range(0)]))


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

    @property
    def start_method(self) -> Method | None:
        return heuristic_named(self.warm_start) if isinstance(self.warm_start, str) else None

    @property
    def is_split(self) -> bool:
        return self.scheduler is not None or self.store is not None

    @classmethod
    def of(
        cls,
        method: str = "auto",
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
        chosen = method_named(method)
        if options is not None and not isinstance(options, Mapping):
            raise InputError(f"options must be a mapping, not {type(options).__name__}")
        checked = chosen.checked(options or {})
        preprocess = checked.pop("preprocess", chosen.reduces)
        if threads is None:
            threads = min(available_cores(), 1024)
        return cls(
            chosen,
            checked,
            preprocess,
            warm_start,
            checked_time_limit(time_limit),
            checked_value("threads", threads, Annotated[int, Range(1, 1024)]),
            checked_value("seed", seed, Seed) % 2**63,
            checked_value("gap", 0 if gap is None else gap, Annotated[float, Range(0, 1)]),
            checked_value("repeatable", repeatable, bool),
            scheduler,
            store,
        )
