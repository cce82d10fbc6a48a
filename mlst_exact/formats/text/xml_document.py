"""XML, within our limits and without its namespaces, which differ from version to version."""

import re
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from mlst_exact.formats.text.evidence import Evidence
from mlst_exact.formats.text.source import Source

PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+"


def root_name(source: Source) -> str | None:
    found = re.match(PROLOG + r"<(?:[\w.-]+:)?([\w.-]+)(?:\s[^<>]*)?>", source.head, re.DOTALL)
    # An edge list may begin with a label such as <a>.
    is_xml = found and re.search(r"\A\s*<[?!]|</|/>|><", source.head)
    return found[1] if found and is_xml else None


def rooted_at(tag: str) -> Callable[[Source], Evidence]:
    return lambda source: Evidence.SIGNED if root_name(source) == tag else Evidence.NONE


def parse_xml(source: Source, document: bytes, builder: TreeBuilder | None = None) -> None:
    """Without a builder, it only checks the limits."""
    parser, depth = expat.ParserCreate(), 0

    def refuse_entity(*declaration: Any) -> None:
        raise source.error("XML entities are not expanded", parser.CurrentLineNumber)

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        source.check_depth(depth)
        if builder:
            builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        if builder:
            builder.end(name.rpartition(":")[2])

    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler, parser.EndElementHandler = start, end
    if builder:
        parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        cause = expat.errors.messages[error.code]
        raise source.error(f"this is not valid XML, or is cut off: {cause}", error.lineno) from None


def xml_root(source: Source) -> Element:
    """The text is parsed as UTF-8, whatever it was saved in and whatever it still declares."""
    builder = TreeBuilder()
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", source.text, count=1)
    parse_xml(source, text.encode(errors="replace"), builder)
    return builder.close()


def required(source: Source, element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise source.error(f"a <{element.tag}> has no {attribute}")
    return element.attrib[attribute]


def typed(text: str, kind: str | None) -> Any:
    """A value that is not of its declared type keeps what it has, since it may never be used."""
    kind = (kind or "").lower()
    if kind == "boolean":
        truth = {"true": True, "1": True, "false": False, "0": False}
        return truth.get(text.strip().lower(), text)
    is_whole = kind in ("int", "integer", "long", "short", "byte", "biginteger")
    is_real = kind in ("float", "double", "bigdecimal")
    for convert in (int, float) if is_whole else (float,) if is_real else ():
        try:
            return convert(text)
        except ValueError:
            continue
    return text
