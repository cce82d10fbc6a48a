"""A method's options are its keyword-only parameters. Their annotations say what is allowed."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Any, Literal, get_args, get_origin

from mlst_exact.problem.errors import InputError, unknown_choice


@dataclass(frozen=True)
class Range:
    least: float
    most: float = math.inf


Count = Annotated[int, Range(1, 10**12)]
Natural = Annotated[int, Range(0, 10**12)]
Probability = Annotated[float, Range(0, 1)]
Positive = Annotated[float, Range(1e-12, 1e12)]
Vertex = Annotated[Any, "a vertex's label"]
Parameters = Annotated[Any, "names and values"]


@cache
def option_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: p for name, p in parameters.items() if p.kind is p.KEYWORD_ONLY}


def chosen_names(kind: str, given: Any, choices: Iterable[str]) -> tuple[str, ...]:
    """Some of the choices, from a collection or from text such as "a,b" or "none"."""
    if isinstance(given, str):
        given = [] if given.strip() in ("", "none") else [part.strip() for part in given.split(",")]
    if not isinstance(given, Iterable):
        raise InputError(f"expected {kind} names, not {given!r}")
    names, choices = tuple(given), list(choices)
    for name in names:
        if name not in choices:
            raise unknown_choice(kind, name, choices)
    return names


def _named_values(name: str, given: Any) -> dict[str, Any]:
    """From a mapping, or from text such as "a=1,b=2"."""
    given = None if given == "none" else given
    parts = [part for part in given.split(",") if part] if isinstance(given, str) else []
    if isinstance(given, str) and all("=" in part for part in parts):
        return dict(part.strip().split("=", 1) for part in parts)
    if not isinstance(given, Mapping | None):
        raise InputError(f"{name} takes a mapping, or NAME=VALUE,NAME=VALUE; not {given!r}")
    return dict(given or {})


def checked_value(name: str, value: Any, annotation: Any) -> Any:
    """The value in the annotated type. Text is converted, as the command line gives only that."""
    if annotation is Any or annotation is Vertex or (annotation is bool and type(value) is bool):
        return value
    if annotation is Parameters:
        return _named_values(name, value)
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        if value not in arguments:
            raise unknown_choice(name, value, arguments)
        return value
    if origin is tuple:
        return chosen_names(name, value, get_args(arguments[0]))
    if annotation is bool:
        word = str(value).lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise InputError(f"{name} must be true or false, not {value!r}")
        return word in ("true", "yes", "on", "1")
    kind, limits = arguments
    acceptable = isinstance(value, (str, Integral if kind is int else Real))
    try:
        if (
            acceptable
            and not isinstance(value, bool)
            and limits.least <= kind(value) <= limits.most
        ):
            return kind(value)
    except ValueError:
        pass
    noun = "an integer" if kind is int else "a number"
    raise InputError(
        f"{name} must be {noun} from {limits.least:g} to {limits.most:g}, not {value!r}"
    )


def checked_options(given: Mapping[str, Any], annotations: Mapping[str, Any]) -> dict[str, Any]:
    for name in given:
        if name not in annotations:
            raise unknown_choice("option", name, annotations)
    return {name: checked_value(name, value, annotations[name]) for name, value in given.items()}
