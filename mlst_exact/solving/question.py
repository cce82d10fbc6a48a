"""What a Job is asked, and how it answers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.problem.arrays import Edges, Ints, Mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.result import Result
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.settings import Settings

Answer = TypeVar("Answer", Result, Plan)


@dataclass
class Choice:
    instance: Instance
    vertices: Ints  # as the question and its proof number them
    offset: int  # the weight of the question's other vertices, which never relay
    ends: Mask  # of the question's vertices, those that it serves
    start: Mask | None = None  # an answer that the caller has


@dataclass
class Outcome:
    """In the instance's terms."""

    relays: Mask
    tree: Edges  # none for a plan
    value: int
    bound: int
    is_proved: bool
    reason: str | None
    stats: dict[str, Any]
    choice: int = 0  # whose relays they are


class Question(ABC, Generic[Answer]):
    """A subclass poses its instance when it is made, which counts against the time limit."""

    statement: Statement  # as a proof or a store knows it
    scaling: Scaling
    instance: Instance | None = None  # None if the answer needs no search
    choices: Sequence[Choice] = ()  # if given, the answer is the best of their answers
    service: str | None = None  # for a proof: what is served, unless that is all vertices
    obstacle: str | None = None  # why there is no answer
    known: Answer | None = None  # an answer that needs no job
    start: Edges | None = None
    options: dict[str, Any]  # of the method, in the instance's terms

    def __init__(self, settings: Settings, proof: PathLike | None, budget: Budget | None) -> None:
        self.settings, self.proof, self.started = settings, proof, clock_seconds()
        self.options = settings.options
        self.budget = budget or Budget(settings.time_limit)

    @property
    def seconds(self) -> float:
        return clock_seconds() - self.started

    @abstractmethod
    def figure(self, steps: int) -> Number:
        """A value or a bound of the instance in the caller's terms."""

    @abstractmethod
    def answer(self, outcome: Outcome | None) -> Answer:
        """Checked, and in the caller's terms. There is no outcome if there is no instance."""

    def sharper(self, outcome: Outcome) -> "Question[Answer] | None":
        """The same question in finer steps, if this outcome shows how to pose it."""
        return None
