"""A graph as the caller gave it: their labels and attributes, over an array of edges."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from string import ascii_letters
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, edge_keys, sorted_unique
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.fingerprint import fingerprint
from mlst_exact.problem.geography import UNIT_COLUMN, squashed
from mlst_exact.problem.summary import nearest

if TYPE_CHECKING:
    import networkx as nx


def _of_parallel(known: Any, other: Any, is_unit: bool) -> Any:
    """Any number may be named as the length, so the least is kept. Units that differ stay seen."""
    if is_unit and known != other:
        return f"{known}, {other}"
    texts = str(known), str(other)
    sizes = [text.rstrip(ascii_letters + " ") for text in texts]
    try:
        first, second = map(float, sizes)
    except ValueError:
        return other
    if texts[0][len(sizes[0]) :].strip() != texts[1][len(sizes[1]) :].strip():
        return f"{known}, {other}"
    return known if first <= second else other


@dataclass
class Network:
    labels: Sequence[Hashable]
    edges: Edges  # positions in `labels`; may hold loops and repeats
    vertex_data: dict[str, dict[int, Any]] = field(default_factory=dict)
    edge_data: dict[str, Sequence[Any]] = field(default_factory=dict)  # None where an edge has none
    reading: dict[str, Any] = field(default_factory=dict)  # the options that its file was read with
    declared: Declared = field(default_factory=Declared)
    file_name: str | None = None

    @classmethod
    def from_pairs(
        cls, pairs: Iterable[Sequence[Hashable]], labels: Iterable[Hashable] = ()
    ) -> Self:
        """Vertices are numbered as in `labels`, then as they first appear."""
        index = {label: position for position, label in enumerate(dict.fromkeys(labels))}
        ends = [index.setdefault(label, len(index)) for pair in pairs for label in pair]
        return cls(list(index), np.array(ends, dtype=np.int32).reshape(-1, 2))

    @classmethod
    def from_networkx(cls, graph: "nx.Graph[Any]", with_edge_data: bool = False) -> Self:
        index = {label: position for position, label in enumerate(graph)}
        if with_edge_data or graph.is_directed():
            listed = list(graph.edges(data=True))
            network = cls.from_pairs((edge[:2] for edge in listed), index)
            for name in dict.fromkeys(chain.from_iterable(edge[2] for edge in listed)):
                network.edge_data[name] = [edge[2].get(name) for edge in listed]
        else:
            around = dict(graph.adjacency())
            rows = [around[label] for label in index]
            heads = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32)
            tails = np.repeat(
                np.arange(len(rows), dtype=np.int32), np.fromiter(map(len, rows), int)
            )
            once = tails < heads
            network = cls(list(index), np.column_stack([tails[once], heads[once]]))
        for label, attributes in graph.nodes(data=True):
            for name, value in attributes.items():
                network.vertex_data.setdefault(name, {})[index[label]] = value
        if graph.graph:
            network.declared = Declared.among(graph.graph)
        return network

    def to_networkx(self) -> "nx.Graph[Any]":
        import networkx as nx

        graph: nx.Graph[Any] = nx.Graph()
        graph.graph.update(self.declared.as_attributes())
        graph.add_nodes_from(self.labels)
        for name, values in self.vertex_data.items():
            for vertex, value in values.items():
                graph.nodes[self.labels[vertex]][name] = value
        pairs = self.label_pairs(self.edges)
        graph.add_edges_from(pair for pair in pairs if pair[0] != pair[1])
        # graph[u][v] would make two views for each link.
        around: dict[Any, Any] = dict(graph.adjacency()) if self.edge_data else {}
        for name, column in self.edge_data.items():
            is_unit = re.fullmatch(f".*{UNIT_COLUMN}", squashed(name)) is not None
            for (u, v), value in zip(pairs, column, strict=True):
                if value is not None and u != v:
                    known = around[u][v].get(name)
                    around[u][v][name] = (
                        value if known is None else _of_parallel(known, value, is_unit)
                    )
        return graph

    @contextmanager
    def naming_its_file(self) -> Iterator[None]:
        """For errors in what the file says."""
        try:
            yield
        except InputError as error:
            if not self.file_name or str(error).startswith(self.file_name):
                raise
            raise InputError(f"{self.file_name}: {error}") from None

    @property
    def size(self) -> int:
        return len(self.labels)

    @cached_property
    def index(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached_property
    def _index_by_text(self) -> dict[str, int]:
        return {str(label): position for position, label in enumerate(self.labels)}

    def vertex(self, label: object, role: str) -> int:
        try:
            return self.index[label]
        except (KeyError, TypeError):
            raise InputError(
                f"{role} names {label!r}, which is not a vertex of the graph{nearest(label, self.labels)}"
            ) from None

    def label_written_as(self, written: Hashable) -> Hashable:
        """The label that a file or a command line means, where 7, "7" and 7.0 look the same, as do the
        two ways of writing an accent."""
        if written not in self.index:
            plain = str(written)
            accented = (unicodedata.normalize(form, plain) for form in ("NFC", "NFD"))
            for text in (plain, f"{plain}.0", plain.removesuffix(".0"), *accented):
                if text in self._index_by_text:
                    return self.labels[self._index_by_text[text]]
        return written

    def label_pairs(self, edges: Edges) -> list[tuple[Hashable, Hashable]]:
        firsts, seconds = (map(self.labels.__getitem__, ends) for ends in edges.T.tolist())
        return list(zip(firsts, seconds, strict=True))

    def lists_both_directions(self) -> bool:
        first, second = self.edges.T.astype(np.int64)
        forward, backward = first * self.size + second, second * self.size + first
        return np.array_equal(sorted_unique(forward), sorted_unique(backward))

    def restricted_to(self, vertices: Ints) -> "Network":
        position = np.full(self.size, -1, dtype=np.int32)
        position[vertices] = np.arange(len(vertices))
        kept = np.flatnonzero((position[self.edges] >= 0).all(axis=1))
        return Network(
            [self.labels[vertex] for vertex in vertices.tolist()],
            position[self.edges[kept]],
            {
                name: {int(position[v]): value for v, value in values.items() if position[v] >= 0}
                for name, values in self.vertex_data.items()
            },
            {name: [column[i] for i in kept.tolist()] for name, column in self.edge_data.items()},
            self.reading,
            self.declared,
            self.file_name,
        )

    @cached_property
    def simple_keys(self) -> Ints:
        """The sorted `edge_keys` of the graph without its loops and repeats."""
        keys = edge_keys(self.size, self.edges)
        return sorted_unique(keys[self.edges[:, 0] != self.edges[:, 1]])

    @cached_property
    def simple_edges(self) -> Edges:
        return np.column_stack(np.divmod(self.simple_keys, max(self.size, 1))).astype(np.int32)

    @property
    def identity(self) -> tuple[str, int, int]:
        """What a stored file knows of its graph."""
        return self.fingerprint, self.size, len(self.simple_keys)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.labels, self.simple_edges)
