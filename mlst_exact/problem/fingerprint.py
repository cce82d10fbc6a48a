"""Tells graphs apart by their labels' text and their edges, in whatever order they came.

Stored results hold this value, so its definition cannot change.
"""

import hashlib
from collections.abc import Hashable, Iterable
from itertools import pairwise

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, Mask


def _scrambled(words: Ints) -> Ints:
    """The finaliser of SplitMix64."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        words = (words ^ words >> np.uint64(shift)) * np.uint64(factor)
    return words ^ words >> np.uint64(31)


def _hashes(labels: Iterable[Hashable], edges: Edges) -> tuple[bytes, Ints]:
    """The vertices' part of the digest, and a word for each edge."""
    texts = [f"{label}\0".encode(errors="surrogatepass") for label in labels]
    lengths = np.fromiter(map(len, texts), np.int64)
    starts = np.cumsum(lengths) - lengths
    letters = np.frombuffer(b"".join(texts), dtype=np.uint8)
    places = np.arange(1, len(letters) + 1) - np.repeat(starts, lengths)
    names = _scrambled(
        np.add.reduceat(_scrambled((places << 8 | letters).astype(np.uint64)), starts)
    )
    first, second = names[edges[:, 0]], names[edges[:, 1]]
    words = np.minimum(first, second) * np.uint64(0x9E3779B97F4A7C15) + np.maximum(first, second)
    return np.sort(names).astype("<u8").tobytes(), words


def _digest(vertices: bytes, edges: bytes) -> str:
    return hashlib.blake2b(vertices + edges, digest_size=16).hexdigest()


def fingerprint(labels: Iterable[Hashable], simple_edges: Edges) -> str:
    vertices, words = _hashes(labels, simple_edges)
    return _digest(vertices, np.sort(words).astype("<u8").tobytes())


def fingerprints(labels: Iterable[Hashable], pairs: Edges, are_edges: Mask) -> list[str]:
    """Of many graphs on the same labels. Each has a row that says which pairs are its edges."""
    vertices, words = _hashes(labels, pairs)
    order = np.argsort(words)
    edges = words[order][np.nonzero(are_edges[:, order])[1]].astype("<u8").tobytes()
    ends = (8 * np.cumsum(are_edges.sum(axis=1))).tolist()
    return [_digest(vertices, edges[start:end]) for start, end in pairwise([0, *ends])]
