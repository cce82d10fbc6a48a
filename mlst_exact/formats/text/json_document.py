"""JSON, within our limits, and parsed once for all the formats that are built on it."""

import json
import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from mlst_exact.formats.text.source import Source
from mlst_exact.problem.errors import InputError

COMMENTS = re.compile(r"(?:\s*+(?://.*+|#.*+|/\*(?s:.*?)\*/))*+")  # that people put at the top
OPENING = r'\s*(\{\s*("(?:[^"\\]|\\.)*+"\s*:|\}\s*\Z)|\[\s*[\[{]|\[[^\[\]]*,[^\[\]]*\]\s*(\[|\Z))'


def _start(source: Source) -> int:
    comments = COMMENTS.match(source.head)
    return comments.end() if comments else 0


def _parse(source: Source) -> Any:
    """Several values in a row, as in JSON Lines, are a list."""
    text, depth = source.text, 0
    for token in re.finditer(r'"(?:[^"\\]|\\.?)*+"?|[\[\]{}]', text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        source.check_depth(depth)
    decoder, content = json.JSONDecoder(), re.compile(r"\S")
    values, end = [], _start(source)
    try:
        while start := content.search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise source.error(f"this is not valid JSON: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise source.error(f"this is not valid JSON: {error}") from None
    return values[0] if len(values) == 1 else values


def looks_like_json(source: Source) -> bool:
    return re.match(OPENING, source.head[_start(source) :]) is not None


def json_document(source: Source) -> Any:
    return source.cached(_parse)


def top_level(source: Source) -> dict[str, Any]:
    """The file's outermost object, or nothing if it is no such JSON."""
    document = json_document(source) if looks_like_json(source) else None
    return document if isinstance(document, dict) else {}


@contextmanager
def expecting(source: Source, layout: str) -> Iterator[None]:
    """Any value may have any type, which is cheaper to find out than to ask each time."""
    try:
        yield
    except KeyError as error:
        raise source.error(f"expected {layout}, but {error} is missing") from None
    except InputError:
        raise
    except (TypeError, ValueError, AttributeError, IndexError, OverflowError):
        raise source.error(f"expected {layout}") from None


def label_from_json(written: Any) -> Hashable:
    if isinstance(written, dict):
        raise TypeError("a label cannot be an object")
    return tuple(map(label_from_json, written)) if isinstance(written, list) else written
