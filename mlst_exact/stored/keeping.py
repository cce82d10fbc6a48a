"""Keeps a better answer or proof beside the file that a worse one of the same problem replaces."""

import gzip
import json
import os
import shutil
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from math import inf
from pathlib import Path
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import MAXIMISED
from mlst_exact.stored.atomic import copy_permissions, is_stream, writing

Record = dict[str, Any]
# The fields of a result or a plan that state its question.
TERMS = (
    *("format", "fingerprint", "objective", "components", "cost_attribute", "leaf_range"),
    *(
        "connectivity",
        "coverage",
        "max_hops",
        "side_constraints",
        "access",
        "unreachable",
        "max_stretch",
        "survive",
        "share",
    ),
)
SETS_OF_TERMS = (
    "forced_leaves",
    "weights",
    "force_relays",
    "force_leaves",
    "costs",
    "serve",
    "candidates",
    "gateways",
    "existing",
    "demands",
    "worths",
)
MOST_HEADER_BYTES = 1 << 28
UNREADABLE = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError)


@dataclass(frozen=True)
class Merit:
    question: object
    scores: tuple[float, ...]  # greater is better in each
    description: str

    def has_more_than(self, other: "Merit") -> bool:
        pairs = zip(self.scores, other.scores, strict=False)
        return self.question == other.question and any(own > its for own, its in pairs)


def answer_merit(record: Record) -> Merit:
    def as_text(item: Any) -> str:
        """A label may be 7 in one run and "7" in the next."""
        return str([*map(str, item)] if isinstance(item, list | tuple) else item)

    question = [json.dumps(record.get(name) or None) for name in TERMS]
    question += [str(sorted(map(as_text, record.get(name) or ()))) for name in SETS_OF_TERMS]
    name = "value" if "value" in record else "cost"
    sign = 1 if record.get("objective") in MAXIMISED else -1
    value, bound, status = record[name], record["bound"], record["status"]
    if (budget := record.get("budget")) is not None:
        question.append(f"budget {float(budget)}")
        name, sign, value, bound = "worth", 1, record["worth"], record["worth_bound"]
    is_proved = status in ("optimal", "infeasible")
    scores = -inf if value is None else sign * value, inf if is_proved else -sign * bound
    return Merit(question, scores, f"answer ({status}, {name} {value}, bound {bound})")


def proof_merit(header: Record) -> Merit:
    """A header without `claims` may be that of a complete proof."""
    names = header["vertices"]
    forced = {names[vertex] for vertex in header["forced_leaves"]}
    question = (
        header["fingerprint"],
        dict(zip(names, header["weights"], strict=True)),
        forced,
        header.get("service"),
    )
    if "claims" not in header:
        return Merit(question, (inf,), "proof (which may show more)")
    claims = header["claims"]
    shown = inf if claims["complete"] else claims["least_cost"]
    return Merit(question, (shown,), "proof (which shows more)")


def stored_answer(path: Path) -> Merit:
    with path.open("rb") as stream:
        if not stream.peek(100)[:100].lstrip().startswith(b"{"):
            raise ValueError("no record")
        return answer_merit(json.load(stream))


def stored_proof(path: Path) -> Merit:
    with gzip.open(path) as stream:
        return proof_merit(json.loads(stream.readline(MOST_HEADER_BYTES)))


class Keeper:
    """Guards one path through a run, which may write it many times."""

    def __init__(self, path: PathLike, merit_of: Callable[[Path], Merit]) -> None:
        self._path, self._merit_of = Path(path), merit_of
        self._earlier = None if is_stream(path) else self._read(self._path)
        self._kept: Path | None = None
        self._made_it = False

    def _read(self, path: Path) -> Merit | None:
        try:
            return self._merit_of(path) if path.is_file() else None
        except (*UNREADABLE, RecursionError):
            return None

    def before_writing(self, merit: Callable[[], Merit]) -> None:
        if not self._earlier or self._kept:
            return
        if not self._earlier.has_more_than(merit()):
            self._earlier = None
            return
        path = self._path
        for number in count(1):
            kept = path.with_name(f"{path.stem}.better{number if number > 1 else ''}{path.suffix}")
            if not os.path.lexists(kept):
                self._copy_to(kept)
                self._made_it = True
                break
            other = self._read(kept)
            is_same = other and other.question == self._earlier.question
            if other and is_same and not self._earlier.has_more_than(other):
                self._earlier = other
                break
        self._kept = kept

    def _copy_to(self, kept: Path) -> None:
        try:
            os.link(self._path.resolve(), kept)  # which needs no room on the disk
        except OSError:
            try:
                with writing(kept) as copy, self._path.open("rb") as original:
                    shutil.copyfileobj(original, copy)
                copy_permissions(self._path, kept)
            except InputError as error:
                raise InputError(f"{self._path} holds a better answer, and {error}") from None

    def after_last_writing(self, merit: Callable[[], Merit]) -> list[str]:
        """A note, if the earlier file is still the better one."""
        if not (self._earlier and self._kept):
            return []
        if self._earlier.has_more_than(merit()):
            earlier = self._earlier.description
            return [f"{self._path} was replaced; the earlier {earlier} is kept as {self._kept}"]
        if self._made_it:
            self._kept.unlink(missing_ok=True)
        return []
