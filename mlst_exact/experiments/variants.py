"""What a batch runs on each graph: methods, the caller's functions and LP bounds, with settings."""

import hashlib
import inspect
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from mlst_exact.experiments.runs import LP_PREFIX, lp_options
from mlst_exact.experiments.store import Record
from mlst_exact.methods import heuristic_named, method_named
from mlst_exact.models.catalogue import cut_families_of
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.options import chosen_names
from mlst_exact.solving.own_function import OwnFunction, name_of
from mlst_exact.solving.settings import Settings

SETTINGS = ("warm_start", "time_limit", "threads")
FORMS = 'a method, a function, a pair (method, options), or a dict with the key "method"'


def _text_of(value: Any) -> str:
    return re.sub(" at 0x[0-9a-f]+", "", repr(value))


def _code_digest(function: Any) -> str:
    """It changes with the function's text and with the values that it was made with."""
    if isinstance(function, partial):
        parts: list[Any] = [_code_digest(function.func), function.args, function.keywords]
    elif code := getattr(function, "__code__", None):
        try:
            text: Any = inspect.getsource(function)
        except OSError:
            text = code.co_names
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        constants = [own for own in code.co_consts if not inspect.iscode(own)]
        parts = [
            text,
            code.co_code,
            constants,
            function.__defaults__,
            function.__kwdefaults__,
            cells,
        ]
    else:
        parts = [name_of(function), getattr(function, "__dict__", None)]
    return hashlib.sha256(_text_of(parts).encode(errors="replace")).hexdigest()[:12]


@dataclass(frozen=True)
class Variant:
    name: str | None  # as the caller gave it
    method: str | Callable[..., Any]
    options: dict[str, Any] = field(default_factory=dict)
    settings: Record = field(default_factory=dict)

    @property
    def formulation(self) -> str | None:
        """If it is an LP bound."""
        is_bound = isinstance(self.method, str) and self.method.startswith(LP_PREFIX)
        return str(self.method).removeprefix(LP_PREFIX) if is_bound else None

    @property
    def functions(self) -> list[Callable[..., Any]]:
        return [own for own in (self.method, self.settings.get("warm_start")) if callable(own)]

    @property
    def option_names(self) -> list[str]:
        if callable(self.method):
            return OwnFunction(self.method).option_names
        if self.formulation is not None:
            return list(lp_options(self.formulation))
        return list(method_named(self.method).defaults())

    @property
    def cut_families(self) -> tuple[str, ...] | None:
        if callable(self.method) or "cuts" not in self.option_names:
            return None
        return cut_families_of(self.formulation or self.method)

    def completed(self, options: Record, shared: Record) -> "Variant":
        """With what all variants share, and checked."""
        own = {name: value for name, value in options.items() if name in self.option_names}
        if "cuts" in own and (families := self.cut_families) is not None:
            own["cuts"] = tuple(name for name in own["cuts"] if name in families)
        own, settings = own | self.options, shared | self.settings
        if not callable(start := settings["warm_start"]) and start is not None:
            heuristic_named(start)
        if self.formulation is not None:
            own = lp_options(self.formulation, own)
            settings["warm_start"] = None
            checked = Settings.of(**settings)
        else:
            if not callable(self.method):
                own = method_named(self.method).checked(own)
            elif "warm_start" not in self.settings:
                settings["warm_start"] = None
            checked = Settings.of(self.method, own, **settings)
        limit = None if settings["time_limit"] is None else checked.time_limit
        settings |= {"time_limit": limit, "threads": checked.threads}
        return replace(self, options=own, settings=settings)

    def record(self, seed: int) -> Record:
        """What a store knows a run by, but for its graph."""
        method, start = (
            name_of(own) if callable(own) else own
            for own in (self.method, self.settings["warm_start"])
        )
        options = json.loads(json.dumps(self.options, default=_text_of))
        record = {"method": method, "seed": seed, **self.settings, "options": options}
        record |= {"warm_start": start} | ({} if self.name is None else {"name": self.name})
        digests = "+".join(map(_code_digest, self.functions))
        return record | ({"code": digests} if digests else {})


def _variant(name: str | None, given: Any) -> Variant:
    if name is not None and (
        given is None or (isinstance(given, Mapping) and "method" not in given)
    ):
        name, given = None, (name, given or {})
    if isinstance(given, tuple | list) and len(given) == 2:
        given = {"method": given[0], "options": given[1]}
    stated = dict(given) if isinstance(given, Mapping) else {"method": given}
    method, options = stated.pop("method", None), stated.pop("options", None) or {}
    if not (isinstance(method, str) or callable(method)) or not isinstance(options, Mapping):
        raise InputError(f"a batch runs {FORMS}; not {given!r}")
    for key in stated.keys() - set(SETTINGS):
        raise unknown_choice("key of a variant", key, ("method", "options", *SETTINGS))
    return Variant(name, method, dict(options), stated)


def variants_of(methods: Any, options: Mapping[str, Any], **shared: Any) -> list[Variant]:
    """Each shared option goes to the variants that have it, and so does each family of cuts."""
    if isinstance(methods, Mapping):
        given = [_variant(str(name), own) for name, own in methods.items()]
    else:
        is_single = isinstance(methods, str) or not isinstance(methods, Iterable)
        listed = [methods] if is_single else methods
        given = [own if isinstance(own, Variant) else _variant(None, own) for own in listed]
    offered = list(dict.fromkeys(name for own in given for name in own.option_names))
    for key in options.keys() - set(offered):
        raise unknown_choice("option", key, offered)
    options, families = dict(options), [own.cut_families for own in given]
    if "cuts" in options and any(families):
        known = dict.fromkeys(name for own in families for name in own or ())
        options["cuts"] = chosen_names("cuts", options["cuts"], known)
    variants: dict[str, Variant] = {}
    for variant in (own.completed(options, shared) for own in given):
        first = variants.setdefault(json.dumps(variant.record(0), sort_keys=True), variant)
        if first.functions != variant.functions:
            raise InputError("two functions look alike; give methods as a dict, which names them")
    return list(variants.values())
