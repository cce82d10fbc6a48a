"""Graphviz DOT. pydot takes milliseconds an edge, and networkx loses the edges in subgraphs."""

import re
from dataclasses import dataclass
from itertools import pairwise, product

from mlst_exact.formats.labels import network_from_text
from mlst_exact.formats.limits import check_depth, check_size
from mlst_exact.formats.source import Source
from mlst_exact.formats.values import numbers_where_possible
from mlst_exact.problem.network import Network

TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|/\*(?s:.*?)(?:\*/|\Z)|^\#.*)
    |"(?P<quoted>(?:[^"\\]|\\(?s:.))*+)"
    |(?P<mark>--|->|[{}\[\];,=:+])
    |(?P<name>-?[\w.\x80-\U0010ffff]+|<(?:[^<>]|<[^<>]*+>)*+>)
    |(?P<stray>.)""",
    re.VERBOSE | re.MULTILINE,
)
KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


@dataclass
class _Token:
    kind: str  # "id", a keyword, a mark or "end"
    text: str
    offset: int


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = [
            self._token(match) for match in TOKEN.finditer(source.text) if match.lastgroup != "skip"
        ]
        self.tokens = [_Token("end", "the end of the file", len(source.text)), *self.tokens[::-1]]
        self.vertices: dict[str, dict[str, str]] = {}
        self.edges: list[tuple[str, str, str]] = []

    @staticmethod
    def _token(match: re.Match[str]) -> _Token:
        kind, text = match.lastgroup, match[match.lastgroup or 0]
        if kind == "quoted":
            return _Token(
                "id", re.sub(r'\\(["\\])|\\\n', lambda m: m[1] or "", text), match.start()
            )
        is_id = kind == "name" and text.lower() not in KEYWORDS
        return _Token("id" if is_id else text.lower(), text, match.start())

    def accept(self, *kinds: str) -> _Token | None:
        return self.tokens.pop() if self.tokens[-1].kind in kinds else None

    def expect(self, *kinds: str) -> str:
        if token := self.accept(*kinds):
            while token.kind == "id" and self.accept("+") and (more := self.accept("id")):
                token.text += more.text
            return token.text
        found = self.tokens[-1]
        line = self.source.text.count("\n", 0, found.offset) + 1
        raise self.source.error(
            f"expected {' or '.join(kinds)}, but found {found.text[:40]!r}", line
        )

    def graph(self) -> tuple[Network, bool]:
        self.vertices, self.edges = {}, []
        self.accept("strict")
        is_directed = self.expect("graph", "digraph").lower() == "digraph"
        self.accept("id")
        self.block(1)
        network = network_from_text((edge[:2] for edge in self.edges), self.vertices)
        for vertex, attributes in enumerate(self.vertices.values()):
            for name, text in attributes.items():
                network.vertex_data.setdefault(name, {})[vertex] = numbers_where_possible([text])[0]
        if any(edge[2] for edge in self.edges):
            network.edge_data["weight"] = numbers_where_possible([edge[2] for edge in self.edges])
        return network, is_directed

    def block(self, depth: int) -> list[str]:
        check_depth(self.source, depth)
        self.expect("{")
        named: list[str] = []
        while not self.accept("}"):
            if self.accept("graph", "node", "edge"):
                self.attributes()
            elif self.tokens[-1].kind == "id" and self.tokens[-2].kind == "=":
                del self.tokens[-2:]
                self.expect("id")
            elif not self.accept(";", ","):
                named += self.statement(depth)
        return list(dict.fromkeys(named))

    def statement(self, depth: int) -> list[str]:
        groups = [self.operand(depth)]
        while self.accept("--", "->"):
            groups.append(self.operand(depth))
        attributes = self.attributes()
        for tails, heads in pairwise(groups):
            check_size(self.source, 0, len(self.edges) + len(tails) * len(heads))
            self.edges += product(tails, heads, [attributes.get("weight", "")])
        for label in groups[0] if len(groups) == 1 else ():
            self.vertices[label].update(attributes)
        return [label for group in groups for label in group]

    def operand(self, depth: int) -> list[str]:
        if self.accept("subgraph"):
            self.accept("id")
        if self.tokens[-1].kind == "{":
            return self.block(depth + 1)
        labels: list[str] = []
        while not labels or (
            self.tokens[-1].kind == "," and self.tokens[-2].kind == "id" and self.accept(",")
        ):
            labels.append(self.expect("id"))
            self.vertices.setdefault(labels[-1], {})
            while self.accept(":"):  # a port
                self.expect("id")
        return labels

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.expect("id")
                found[name] = self.expect("id") if self.accept("=") else "true"
                self.accept(",", ";")
        return found


def read_dot(source: Source) -> Network:
    parser, graphs = _Parser(source), []
    while parser.tokens[-1].kind != "end":
        graphs.append(parser.graph())
        parser.accept(";")
    network, is_directed = source.one_of(graphs)
    if is_directed:
        source.note_directions(network)
    return network
