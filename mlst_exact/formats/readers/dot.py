"""Graphviz DOT. pydot takes milliseconds an edge, and networkx loses the edges in subgraphs."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric, numbers_where_possible
from mlst_exact.problem.network import Network

SKIPPED = r"\s+|//.*|/\*(?s:.*?)(?:\*/|\Z)|\#.*"
TOKEN = re.compile(
    rf"""(?P<skip>{SKIPPED})
    |"(?P<quoted>(?:[^"\\]|\\(?s:.))*+)"
    |<(?P<html>(?:[^<>]|<[^<>]*+>)*+)>
    |(?P<mark>--|->|[{{}}\[\];,=:+])
    |(?P<name>-?[0-9.]+[eE][-+][0-9]+|-?[\w.\x80-\U0010ffff]+)
    |(?P<stray>.)""",
    re.VERBOSE,
)
KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
# The end rules out an edge list whose first vertex is called graph, with networkx's attributes.
OPENING = (
    rf'\A(?:{SKIPPED})*+(strict\s+)?(di)?graph\s*([-\w.]+|"[^"]*")?(?:{SKIPPED})*+'
    r"\{(?!'|\}\n\S+ \S+ \{)"
)
Attributes = dict[str, str]


@dataclass
class _Token:
    kind: str  # "id", a keyword, a mark or "end"
    text: str
    offset: int

    @classmethod
    def of(cls, match: re.Match[str]) -> "_Token":
        kind, text = match.lastgroup, match[match.lastgroup or 0]
        if kind == "quoted":
            text = re.sub(r'(\\\\)|\\(")|\\\n', lambda found: found[1] or found[2] or "", text)
        is_id = kind in ("quoted", "html") or (kind == "name" and text.lower() not in KEYWORDS)
        return cls("id" if is_id else text.lower(), text, match.start())


@dataclass
class _Scope:
    """A graph or a subgraph, which a later block of the same name continues."""

    defaults: dict[str, Attributes]  # for "node" and for "edge"
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def _values(attributes: Attributes) -> dict[str, Any]:
    position = attributes.get("pos", "").rstrip("!").split(",")[:2]
    if len(position) == 2 and all(is_numeric(text.strip()) for text in position):
        attributes = {"x": position[0].strip(), "y": position[1].strip()} | attributes
    return {
        name: text if "," in text else numbers_where_possible([text])[0]
        for name, text in attributes.items()
        if text
    }


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        found = (match for match in TOKEN.finditer(source.text) if match.lastgroup != "skip")
        end = _Token("end", "the end of the file", len(source.text))
        self.tokens = [*map(_Token.of, found), end][::-1]
        self.vertices: dict[str, Attributes] = {}
        self.edges: dict[object, tuple[str, str, Attributes]] = {}
        self.is_strict = self.is_directed = False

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

    def graph(self) -> Assembly:
        self.vertices, self.edges = {}, {}
        self.is_strict = bool(self.accept("strict"))
        self.is_directed = self.expect("graph", "digraph").lower() == "digraph"
        self.accept("id")
        self.block(_Scope({"node": {}, "edge": {}}), 1)
        # Writers double a backslash, but Graphviz keeps a\\b and a\b apart.
        names = {label: label.replace("\\\\", "\\") for label in self.vertices}
        if len(set(names.values())) < len(names):
            names = {label: label for label in names}
        graph = Assembly(self.source)
        graph.is_directed = self.is_directed
        for label, attributes in self.vertices.items():
            graph.vertex(names[label], _values(attributes))
        for tail, head, attributes in self.edges.values():
            graph.link(names[tail], names[head], _values(attributes))
        return graph

    def block(self, scope: _Scope, depth: int) -> None:
        self.source.check_depth(depth)
        self.expect("{")
        while not self.accept("}"):
            if keyword := self.accept("graph", "node", "edge"):
                scope.defaults.get(keyword.kind, {}).update(self.attributes())
            elif self.tokens[-1].kind == "id" and self.tokens[-2].kind == "=":
                del self.tokens[-2:]
                self.expect("id")
            elif not self.accept(";", ","):
                self.statement(scope, depth)

    def statement(self, scope: _Scope, depth: int) -> None:
        groups = [self.operand(scope, depth)]
        while self.accept("--", "->"):
            groups.append(self.operand(scope, depth))
        attributes = self.attributes()
        for tails, heads in pairwise(groups):
            self.source.check_size(0, len(self.edges) + len(tails) * len(heads))
            for tail, head in product(tails, heads):
                ends = (tail, head) if self.is_directed else frozenset((tail, head))
                key = ends if self.is_strict else len(self.edges)
                edge = self.edges.setdefault(key, (tail, head, dict(scope.defaults["edge"])))
                edge[2].update(attributes)
        for label in groups[0] if len(groups) == 1 else ():
            self.vertices[label].update(attributes)
        scope.members.update((label, None) for group in groups for label in group)

    def operand(self, scope: _Scope, depth: int) -> list[str]:
        name = self.accept("subgraph") and self.accept("id")
        if name or self.tokens[-1].kind == "{":
            inner = _Scope({kind: dict(values) for kind, values in scope.defaults.items()})
            inner = scope.subgraphs.setdefault(name.text, inner) if name else inner
            if self.tokens[-1].kind == "{":
                self.block(inner, depth + 1)
            return list(inner.members)
        labels: list[str] = []
        while not labels or (
            self.tokens[-1].kind == "," and self.tokens[-2].kind == "id" and self.accept(",")
        ):
            labels.append(self.expect("id"))
            if labels[-1] not in self.vertices:
                self.vertices[labels[-1]] = dict(scope.defaults["node"])
            while self.accept(":"):  # a port
                self.expect("id")
        return labels

    def attributes(self) -> Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.expect("id")
                found[name] = self.expect("id") if self.accept("=") else "true"
                self.accept(",", ";")
        return found


def _read(source: Source) -> Network:
    parser, graphs = _Parser(source), []
    while parser.tokens[-1].kind != "end":
        graphs.append(parser.graph())
        parser.accept(";")
    return source.one_of(graphs).network()


EXAMPLE = "graph { a -- b -- c -- a; c -- d }\n"
FORMAT = Format(("dot",), "Graphviz DOT", ("dot", "gv"), matching(OPENING), _read, EXAMPLE)
