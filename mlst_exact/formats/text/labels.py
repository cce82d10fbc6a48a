"""Labels as written: numbers only if every one of them would be written the same way again."""

import html.entities
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from mlst_exact.problem.arrays import Edges, sorted_unique
from mlst_exact.problem.network import Network

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def network_from_numbers(ends: Edges) -> Network:
    """Vertices are in order of first appearance, as in every other table."""
    flat = ends.ravel()
    if len(flat) and flat.min() >= 0 and flat.max() < 4 * len(flat):
        codes, labels = flat, np.arange(flat.max() + 1)
    else:
        labels = sorted_unique(flat)
        codes = np.searchsorted(labels, flat)
    first_seen = np.full(len(labels), len(flat), dtype=np.int32)
    np.minimum.at(first_seen, codes, np.arange(len(flat), dtype=np.int32))
    used = np.flatnonzero(first_seen < len(flat))
    order = used[np.argsort(first_seen[used])]
    position = np.zeros(len(labels), dtype=np.int32)
    position[order] = np.arange(len(order))
    return Network(labels[order].tolist(), position[codes].reshape(-1, 2))


def as_written(labels: Sequence[Hashable]) -> list[Hashable]:
    texts = [str(label) for label in labels]
    return [*map(int, texts)] if all(map(PLAIN_INTEGER.fullmatch, texts)) else [*texts]


def network_from_text(pairs: Iterable[Sequence[str]], labels: Iterable[str] = ()) -> Network:
    network = Network.from_pairs(pairs, labels)
    network.labels = as_written(network.labels)
    return network


def with_entities_decoded(text: str, named: bool = True) -> str:
    """Stricter than `html.unescape`, which would also change the label R&D&copy."""

    def decode(found: re.Match[str]) -> str:
        decimal, hexadecimal, name = found.groups()
        code = html.entities.name2codepoint.get(name, 0) if named else 0
        code = int(decimal) if decimal else int(hexadecimal, 16) if hexadecimal else code
        return chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else found[0]

    return re.sub(r"&(?:#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6})|(\w+));", decode, text)


def plain_form(label: Hashable) -> str:
    """Equal for labels that differ only in how their accents and spaces are encoded."""
    return " ".join(unicodedata.normalize("NFKC", str(label)).split())


def look_alikes(labels: Sequence[Hashable]) -> tuple[Hashable, Hashable] | None:
    """Two labels that were probably meant as one. They stay two vertices, as written."""
    seen: dict[str, Hashable] = {}
    for label in labels:
        key = plain_form(label).casefold().rstrip(".")
        if len(key) > 1 and seen.setdefault(key, label) != label:
            return seen[key], label
    return None
