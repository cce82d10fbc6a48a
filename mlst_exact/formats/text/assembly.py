"""Collects the vertices and links of a format that lists both, with their attributes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from mlst_exact.formats.text.labels import as_written
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.network import Network


class Assembly:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.vertices: dict[Hashable, dict[str, Any]] = {}
        self.pairs: list[tuple[Hashable, Hashable]] = []
        self.link_data: list[Mapping[str, Any]] = []
        self.is_directed = False
        self.declared = Declared()

    def vertex(self, label: Hashable, data: Mapping[str, Any], line: int | None = None) -> None:
        if label in self.vertices:
            raise self.source.error(f"the node {label!r} is listed twice", line)
        self.vertices[label] = dict(data)

    def link(self, first: Hashable, second: Hashable, data: Mapping[str, Any]) -> None:
        self.pairs.append((first, second))
        self.link_data.append(data)

    def admit_unlisted(self) -> None:
        """For the formats whose other readers take a link's end for a vertex."""
        unlisted = [end for pair in self.pairs for end in pair if end not in self.vertices]
        if unlisted and self.vertices:
            self.source.note(f"links name nodes that are not listed, such as {unlisted[0]!r}")
        self.vertices |= {end: {} for end in unlisted}

    def drop_unlinked(self, groups: Iterable[Hashable]) -> None:
        """A node that only holds other nodes is a frame in a drawing."""
        linked = {end for pair in self.pairs for end in pair}
        frames = [label for label in groups if label not in linked]
        for label in frames:
            del self.vertices[label]
        if frames:
            self.source.note(f"groups that no link ends at were left out, such as {frames[0]!r}")

    def network(self, labels_are_text: bool = True) -> Network:
        network = Network.from_pairs(self.pairs, self.vertices)
        if network.size > len(self.vertices):
            unknown = network.labels[len(self.vertices)]
            raise self.source.error(f"a link names {unknown!r}, which is not among the nodes")
        if labels_are_text:
            network.labels = as_written(network.labels)
            if len(set(network.labels)) < network.size:
                raise self.source.error("two vertices are written the same way")
        for vertex, data in enumerate(self.vertices.values()):
            for name, value in data.items():
                network.vertex_data.setdefault(name, {})[vertex] = value
        names = dict.fromkeys(name for data in self.link_data for name in data)
        self.source.check_cells(len(names) * len(self.pairs))
        network.edge_data = {name: [data.get(name) for data in self.link_data] for name in names}
        network.declared = self.declared
        if self.is_directed:
            self.source.note_directions(network)
        return network
