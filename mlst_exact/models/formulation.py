"""A formulation as variables, rows and separators, written for no solver in particular."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from mlst_exact.kernels._native import Budget, Graph
from mlst_exact.problem.arrays import Edges, Ints, Reals
from mlst_exact.problem.instance import Instance

if TYPE_CHECKING:
    from mlst_exact.models.vertex_rows import VertexRows

# A row is violated when it fails by more than this. Solvers' own tolerances are 1e-6 or finer.
VIOLATION = 1e-5
ABSENT = -1  # the column of a variable that does not exist


@dataclass(frozen=True)
class Row:
    columns: list[int]
    coefficients: list[float]
    lower: float
    upper: float

    def terms(self) -> Iterator[tuple[int, float]]:
        return zip(self.columns, self.coefficients, strict=True)

    def is_violated(self, values: Reals) -> bool:
        total = float(values[self.columns] @ np.array(self.coefficients))
        return not self.lower - VIOLATION <= total <= self.upper + VIOLATION


def row(*terms: tuple[float, ArrayLike], lower: float = -math.inf, upper: float = math.inf) -> Row:
    """Each term is a coefficient and the columns that share it."""
    summed: dict[int, float] = {}
    for coefficient, columns in terms:
        for column in np.ravel(columns).tolist():
            summed[column] = summed.get(column, 0) + float(coefficient)
    kept = {column: value for column, value in summed.items() if column != ABSENT and value}
    return Row(list(kept), list(kept.values()), float(lower), float(upper))


def equation(*terms: tuple[float, ArrayLike], equals: float) -> Row:
    return row(*terms, lower=equals, upper=equals)


Separator = Callable[[Reals], Iterator[Row]]


@dataclass(frozen=True)
class Block:
    """Variables that share a name. Each is indexed by a vertex, or by several."""

    keys: Ints
    columns: Ints

    def labelled_keys(self, labels: Sequence[Hashable]) -> list[Hashable]:
        if self.keys.ndim == 1:
            return [labels[vertex] for vertex in self.keys.tolist()]
        return [tuple(labels[vertex] for vertex in key) for key in self.keys.tolist()]


Layout = dict[str, tuple[Sequence[Hashable], Any]]  # of each variable, its indices and its columns


class Point(Mapping[str, dict[Any, float]]):
    """The values of each variable by index. Only those that are asked for are looked up."""

    def __init__(self, layout: Layout, values: Reals) -> None:
        self._layout, self._values = layout, values
        self._known: dict[str, dict[Any, float]] = {}

    def __getitem__(self, name: str) -> dict[Any, float]:
        if not isinstance(name, str) or name not in self._layout:
            raise KeyError(f"{name}: a point has the variables {', '.join(self._layout)}, by name")
        if name not in self._known:
            keys, columns = self._layout[name]
            self._known[name] = dict(zip(keys, self._values[columns].tolist(), strict=True))
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout)

    def __len__(self) -> int:
        return len(self._layout)


class Formulation(ABC):
    """Maximise `constant + objective . values` over the rows, lazy ones included."""

    name: ClassVar[str]
    lazy_families: ClassVar[tuple[str, ...]] = ("connectivity",)
    # The families that can be switched off: those of the paper, and those that we add.
    cut_families: ClassVar[tuple[str, ...]] = ()
    added_families: ClassVar[tuple[str, ...]] = ()
    vertex_rows: "VertexRows"  # if it has those families

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.blocks: dict[str, Block] = {}
        self.lower, self.upper = np.zeros(0), np.zeros(0)
        self.objective: Ints = np.zeros(0, dtype=np.int64)  # a float would round large weights
        self.integer = np.zeros(0, dtype=bool)
        self.constant = 0
        # Lazy rows define the problem; cuts only strengthen its relaxation.
        self.lazy: dict[str, Separator] = {}
        self.cuts: dict[str, Separator] = {}
        self.quick: dict[str, Separator] = {}  # for a search, in place of exact ones among the cuts
        self.stated: dict[str, Callable[[], Iterator[Row]]] = {}  # cuts too few to be separated

    def add_variables(
        self,
        name: str,
        keys: Ints,
        *,
        integer: bool,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        objective: ArrayLike = 0,
    ) -> Ints:
        count = len(keys)
        columns = np.arange(len(self.lower), len(self.lower) + count)
        self.lower = np.append(self.lower, np.broadcast_to(lower, count))
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        self.objective = np.append(self.objective, np.broadcast_to(objective, count))
        self.integer = np.append(self.integer, np.full(count, integer))
        self.blocks[name] = Block(keys, columns)
        return columns

    def enable_cuts(self, chosen: Sequence[str], separators: dict[str, Separator]) -> None:
        self.cuts |= {name: separator for name, separator in separators.items() if name in chosen}

    def enable_vertex_rows(self, chosen: Sequence[str], rows: "VertexRows") -> None:
        self.enable_cuts(chosen, {"vertex-cuts": rows.minimum_cuts})
        if "vertex-cuts" in chosen:
            self.quick["vertex-cuts"] = rows.likely_cuts
        self.vertex_rows = rows
        if "neighbourhoods" in chosen:
            self.stated["neighbourhoods"] = rows.neighbourhoods

    @property
    def families(self) -> list[str]:
        return list(self.lazy | self.cuts | self.stated)

    def stated_rows(self, counts: Counter[str] | None = None) -> Iterator[Row]:
        """Its own rows and the stated cuts, which are counted by family."""
        yield from self.rows()
        for family, rows in self.stated.items():
            for own in rows():
                if counts is not None:
                    counts[family] += 1
                yield own

    def layout(self, labels: Sequence[Hashable]) -> Layout:
        return {name: (own.labelled_keys(labels), own.columns) for name, own in self.blocks.items()}

    def objective_unit(self, largest: float) -> float:
        """The power of two that divides the objective down to coefficients of at most `largest`."""
        excess = int(np.abs(self.objective).max()) / largest
        return 2.0 ** math.ceil(math.log2(max(excess, 1)))

    @property
    def trivial_bound(self) -> int:
        """Only variables between 0 and 1 are in the objective."""
        return self.constant + int(self.objective.clip(min=0).sum())

    def spanning_tree(self, edges: Edges) -> Edges | None:
        """These edges, if they are one."""
        size, tree = self.instance.size, edges.astype(np.int32)
        labels = Graph(size, tree).components(np.ones(size, dtype=bool))
        return tree if len(tree) == size - 1 and labels.max() == 0 else None

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows that define the problem, but for the lazy ones."""

    def likely_rows(self, budget: Budget) -> Iterator[Row]:
        """Rows that the lazy ones imply, and that the LP's optimum is likely to need."""
        return iter(())

    def completed(self, values: Reals) -> Reals:
        """An LP point, followed by the variables that its LP has done without."""
        return values

    @abstractmethod
    def decode(self, values: Reals) -> Edges | None:
        """A tree worth at least as much as an integral point, or None if a lazy row forbids it."""
