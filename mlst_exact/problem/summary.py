"""How an answer shows itself, in a terminal and in a notebook."""

import html
import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice

# Control codes, the marks that reorder or break a line, and what XML cannot hold.
UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
MOST_COMPARED = 200_000


def printable(text: str) -> str:
    """With each character that would steer a terminal or break a picture written as its escape."""
    return UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def storable(text: str) -> str:
    """With each character that XML or UTF-8 cannot hold written as its escape."""
    return NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def listed(labels: Sequence[Hashable], most: int = 40) -> str:
    more = f", and {len(labels) - most} more" if len(labels) > most else ""
    return printable(", ".join(map(str, labels[:most]))) + more


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def as_text(rows: dict[str, str]) -> str:
    return "\n".join(f"{name:<9}{printable(text)}" for name, text in rows.items())


def as_html(rows: dict[str, str]) -> str:
    cells = (
        f'<tr><th>{name}</th><td style="text-align: left">{html.escape(printable(text))}</td></tr>'
        for name, text in rows.items()
    )
    # The class stops MathJax from reading a label's dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(cells)}</table>'


def nearest(name: object, known: Iterable[object]) -> str:
    """The end of a message on a name that is not known."""
    import difflib

    by_text = {str(own).casefold(): own for own in islice(known, MOST_COMPARED)}
    near = difflib.get_close_matches(str(name).casefold()[:200], by_text, cutoff=0.5)
    names = listed([repr(by_text[text]) for text in near or list(by_text)[:3]])
    return f"; {'the nearest are' if near else 'some are'} {names}" if names else ""
