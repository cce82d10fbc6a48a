"""How an answer shows itself, in a terminal and in a notebook."""

import html
from collections.abc import Hashable, Sequence


def listed(labels: Sequence[Hashable], most: int = 40) -> str:
    more = f", and {len(labels) - most} more" if len(labels) > most else ""
    return ", ".join(map(str, labels[:most])) + more


def as_text(rows: dict[str, str]) -> str:
    return "\n".join(f"{name:<9}{text}" for name, text in rows.items())


def as_html(rows: dict[str, str]) -> str:
    cells = (
        f'<tr><th>{name}</th><td style="text-align: left">{html.escape(text)}</td></tr>'
        for name, text in rows.items()
    )
    # The class stops MathJax from reading a label's dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(cells)}</table>'
