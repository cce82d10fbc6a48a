"""Finds the two columns that hold an edge's ends, from their names and from their content."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from mlst_exact.formats.geometry.encodings import from_text
from mlst_exact.formats.tables.names import PARENT, ROW_NAME, VERTEX, is_measure, named_ends
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_grouped, is_numeric, is_whole
from mlst_exact.problem.angles import angle_of, two_angles
from mlst_exact.problem.arrays import component_leaders
from mlst_exact.problem.geography import EITHER_FIRST, coordinate_names, names_like, squashed
from mlst_exact.problem.network import Network

Pair = tuple[int, int]
MOST_CANDIDATES = 12


@dataclass(frozen=True)
class Fit:
    """What two columns look like as a graph."""

    rows: int
    vertices: int
    shared: int  # labels that stand in both columns
    loops: int
    repeats: int
    components: int
    largest: int

    @classmethod
    def of(cls, first: Sequence[str], second: Sequence[str]) -> "Fit":
        first, second = ([text.removesuffix(".0") for text in ends] for ends in (first, second))
        graph = Network.from_pairs(zip(first, second, strict=True))
        sizes = np.bincount(component_leaders(graph.size, graph.edges), minlength=1)
        loops = int((graph.edges[:, 0] == graph.edges[:, 1]).sum())
        repeats = len(first) - loops - len(graph.simple_keys)
        shared = len(set(first) & set(second))
        parts = int(np.count_nonzero(sizes))
        return cls(len(first), graph.size, shared, loops, repeats, parts, int(sizes.max()))

    @property
    def faults(self) -> int:
        """What a list of one network's links would seldom have."""
        return self.loops + self.repeats + self.components - 1

    @property
    def overlap(self) -> float:
        return self.shared / max(self.vertices, 1)

    @property
    def draws_on_same_labels(self) -> bool:
        return (
            self.overlap >= 0.05
            and 4 * self.loops <= self.rows
            and 2 * self.largest > self.vertices
        )


class Columns:
    """A table's content as text. `names` is empty if it has no header."""

    def __init__(self, names: list[str], width: int, text_of: Callable[[int], list[str]]) -> None:
        self.names, self.width = names, width
        self.text = cache(text_of)
        self.fit = cache(lambda pair: Fit.of(self.text(pair[0]), self.text(pair[1])))

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def shown(self, pair: Pair) -> str:
        first, second = (self.name(i) or str(i + 1) for i in pair)
        return f"{first} and {second}"

    def is_numeric(self, column: int) -> bool:
        return all(is_numeric(text) or is_grouped(text) for text in self.text(column) if text)

    @cached_property
    def placing(self) -> list[int]:
        """The columns that give each row a position or a line."""
        found = [i for i in range(self.width) if from_text(next(filter(None, self.text(i)), ""))]
        axes = coordinate_names(self.names)
        pair = [self.names.index(name) for name in axes[:2]] if axes else []
        if all(self._holds(i, angle_of if len(set(pair)) > 1 else two_angles) for i in pair):
            found += pair
        cells = map(self.names.index, names_like(EITHER_FIRST, self.names))
        return found or [i for i in cells if any(self.text(i)) and self._holds(i, two_angles)]

    def _holds(self, column: int, parse: Callable[[str], object]) -> bool:
        return all(is_numeric(text) or parse(text) for text in self.text(column) if text)

    def may_link_sites(self, pair: Pair) -> bool:
        """In a table with positions, where ids and small numbers overlap by chance."""
        fit = self.fit(pair)
        if any(PARENT.fullmatch(squashed(self.name(i))) for i in pair):
            return True
        is_text = not any(map(self.is_numeric, pair))
        is_simple = not any(map(self.is_key, pair)) and 4 * fit.repeats <= fit.rows
        return not fit.loops and (is_text or is_simple or not fit.faults)

    def has_fractions(self, column: int) -> bool:
        return not all(map(is_whole, self.text(column))) and self.is_numeric(column)

    def is_key(self, column: int) -> bool:
        return len(set(self.text(column))) == len(self.text(column))

    def counts_rows(self, column: int) -> bool:
        texts = self.text(column)
        start = int(texts[0]) if texts[0].isdecimal() and len(texts[0]) < 18 else 0
        return all(text == str(number) for number, text in enumerate(texts, start))

    def pairs_on_same_labels(self, among: Sequence[int]) -> list[Pair]:
        """The likeliest first."""
        labels = {
            i: {text.removesuffix(".0") for text in self.text(i)} for i in among[:MOST_CANDIDATES]
        }
        pairs = [
            (i, j)
            for i, j in combinations(labels, 2)
            if labels[i] & labels[j] and self.fit((i, j)).draws_on_same_labels
        ]
        return sorted(pairs, key=lambda pair: (self.fit(pair).faults, -self.fit(pair).overlap))


def ends_by_name(columns: Columns) -> Pair | None:
    named = named_ends(columns.names)
    plain = [ends.columns for ends in named if ends.is_plain]
    if len(set(plain)) > 1:
        plain.sort(key=lambda pair: not columns.fit(pair).shared or "" in columns.text(pair[1]))
    if plain:
        return plain[0]
    likely = [ends for ends in named if columns.fit(ends.columns).draws_on_same_labels]
    if likely:
        # Sites are finer than the regions or the voltages that stand beside them.
        is_bare = {ends: not ends.stem and ends.rank > 0 for ends in likely}
        return max(likely, key=lambda e: (is_bare[e], columns.fit(e.columns).vertices)).columns
    unmatched = [
        ends.columns for ends in named if not ends.stem and columns.fit(ends.columns).faults == 0
    ]
    return unmatched[0] if unmatched else None


def _between(source: Source, columns: Columns, first: Pair, second: Pair) -> None:
    source.doubt(
        f"an edge's ends could be the columns {columns.shown(first)}, or {columns.shown(second)}; "
        f"{source.way_to_name_ends}"
    )


def _under_unknown_names(source: Source, columns: Columns) -> Pair | None:
    """None for a table of nodes."""
    names = [squashed(columns.name(i)) for i in range(columns.width)]
    axes, placed = coordinate_names(columns.names), columns.placing
    if placed == [0, 1] and not any(map(columns.has_fractions, placed)):
        fit = columns.fit((0, 1))
        if axes and not axes[2] and fit.faults == 0 and fit.shared:
            source.note(f"the columns {columns.shown((0, 1))} were read as ends, not as positions")
            return 0, 1
    usable = [
        i
        for i, name in enumerate(names)
        if i not in placed and not is_measure(name) and all(columns.text(i))
    ]
    if len(usable) > 2 and ROW_NAME.fullmatch(names[usable[0]]) and columns.is_key(usable[0]):
        usable = (
            usable[1:]
            if not names[usable[0]] or columns.pairs_on_same_labels(usable[1:])
            else usable
        )
    pairs = columns.pairs_on_same_labels(usable)
    pairs = [pair for pair in pairs if not placed or columns.may_link_sites(pair)]
    if pairs:
        best, rivals = pairs[0], pairs[1:]
        usual = usable[0], usable[1]
        if usual in pairs and columns.fit(usual).faults <= columns.fit(best).faults:
            best = usual
            # Row numbers beside any column of small numbers look like a tree.
            rivals = [
                pair for pair in pairs if usable[0] not in pair and columns.counts_rows(usable[0])
            ]
        for rival in rivals:
            ours, theirs = columns.fit(best), columns.fit(rival)
            if theirs.faults <= 1.5 * ours.faults and theirs.overlap >= 0.6 * ours.overlap:
                _between(source, columns, best, rival)
        return best
    if placed or len(usable) < 2:
        is_two_sided = not placed and not columns.is_key(0) and len(names) <= 3
        has_gaps = not placed and len(names) > 1 and not all(columns.text(1) + columns.text(0))
        return (0, 1) if is_two_sided or (has_gaps and not is_measure(names[1])) else None
    pair = usable[0], usable[1]
    fit = columns.fit(pair)
    is_list = columns.is_key(pair[0]) and (fit.components > 1 or VERTEX.fullmatch(names[pair[1]]))
    is_named = bool(names[pair[0]] and VERTEX.fullmatch(names[pair[0]])) and len(names) > 2
    is_list = is_list or (columns.is_key(pair[0]) and is_named)
    if (is_list and not fit.shared) or (any(map(columns.has_fractions, pair)) and not fit.shared):
        return None
    return pair


def _without_names(source: Source, columns: Columns) -> Pair | None:
    """By custom the ends come first, so only the content can speak against that."""
    rows = len(columns.text(0))
    if rows >= 3 and columns.has_fractions(1) and not columns.fit((0, 1)).draws_on_same_labels:
        fit = columns.fit((0, 1))
        if (
            fit.components > 1
            and 10 * fit.shared < rows
            and (columns.is_key(0) or columns.has_fractions(0))
        ):
            return None
    is_keyed = columns.is_key(0)
    if is_keyed and rows >= 3 and columns.counts_rows(0) and columns.is_key(1):
        is_named = not any(map(is_numeric, columns.text(1)))
        if is_named and not columns.pairs_on_same_labels(range(1, columns.width)):
            return None
    is_numbered = columns.is_numeric(0) and columns.is_numeric(1)
    if columns.width < 3 or (is_numbered and not is_keyed):
        return 0, 1
    usual = columns.fit((0, 1))
    usable = [i for i in range(min(columns.width, MOST_CANDIDATES)) if all(columns.text(i))]
    rivals = [pair for pair in columns.pairs_on_same_labels(usable) if pair != (0, 1)]
    rivals = [pair for pair in rivals if not (is_keyed and is_numbered and 0 in pair)]
    if is_numbered and columns.is_numeric(2):
        is_numbering = rows >= 3 and columns.counts_rows(0) and 2 in usable
        is_weighted = columns.has_fractions(2) and not columns.has_fractions(1)
        if rivals and columns.fit(rivals[0]).faults < usual.faults and rows >= 3:
            _between(source, columns, (0, 1), rivals[0])
        elif is_numbering and not is_weighted and (usual.loops or (rows >= 5 and usual.faults > 1)):
            source.doubt(
                "the first column counts the rows, so this may be a table of nodes or positions; "
                f"if it lists links, {source.way_to_name_ends}"
            )
        elif is_numbering and rivals and columns.fit(rivals[0]).faults == usual.faults:
            source.note("the first column counts the rows, but was read as an end; see --columns")
        return 0, 1
    if not rivals or usual.shared:
        return 0, 1
    if usual.faults == 0 and columns.is_numeric(rivals[0][1]):
        return 0, 1  # a star with weights
    if len(rivals) > 1 or (columns.is_numeric(rivals[0][1]) and columns.fit(rivals[0]).faults):
        if usual.components > 1 or len(set(columns.text(0))) == 1:
            _between(source, columns, (0, 1), rivals[0])
        return 0, 1
    return rivals[0]


def find_ends(source: Source, columns: Columns) -> Pair | None:
    """None if the table lists nodes or positions, and no links."""
    if not columns.width or not columns.text(0) or (columns.width < 2 and not columns.placing):
        return 0, 1
    named, is_plain = ends_by_name(columns), any(e.is_plain for e in named_ends(columns.names))
    if named and (is_plain or not (source.coordinates or columns.placing)):
        return named
    if source.coordinates or (
        columns.width < 3 and columns.placing and not coordinate_names(columns.names)
    ):
        return None
    if named and columns.fit(named).shared and columns.may_link_sites(named):
        return named
    pair = (_under_unknown_names if columns.names else _without_names)(source, columns)
    if pair and (pair != (0, 1) or (columns.names and columns.width > 2)):
        source.note(f"the columns {columns.shown(pair)} were read as an edge's ends")
    return pair
