"""The pairs that need a route: from a table of pairs, a matrix, or an SNDlib file's own section."""

import os
from collections.abc import Hashable, Sequence, Set
from numbers import Real
from typing import Any

from mlst_exact.formats.objects import as_network
from mlst_exact.formats.readers import sndlib, sndlib_xml
from mlst_exact.formats.reading import network_in
from mlst_exact.formats.text.evidence import Evidence
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import names_like
from mlst_exact.problem.network import Network

Pairs = list[tuple[Hashable, Hashable]]
VOLUME = "(demand|traffic|volume|value|weight|bandwidth|flow)(value)?|[gm]bps"
# What a reader says of links, and is as it should be for demands.
USUAL = ("directions were ignored", "removed")


def _with_volume(table: Network, notes: list[str]) -> Pairs:
    pairs = table.label_pairs(table.edges)
    for name in names_like(VOLUME, table.edge_data)[:1]:
        kept = [
            pair
            for pair, x in zip(pairs, table.edge_data[name], strict=True)
            if not (isinstance(x, Real) and x == 0)
        ]
        notes += [f"{len(pairs) - len(kept)} demands whose {name} is 0 were left out"] * (
            len(kept) < len(pairs)
        )
        return kept
    return pairs


def _in_file(source: Source) -> tuple[Pairs, list[str]]:
    for reader in (sndlib, sndlib_xml) if source.data[:2] != b"PK" else ():
        if reader.FORMAT.evidence(source) >= Evidence.STRONG:
            pairs, notes = reader.demands(source), list[str]()
            break
    else:
        table, notes = network_in(source)
        notes = [note for note in notes if not note.endswith(USUAL) and "is 0" not in note]
        pairs = _with_volume(table, notes)
    if not pairs:
        raise source.error("it has no demand")
    return pairs, notes


def demands_of(given: Any, network: Network) -> tuple[Pairs, list[str]]:
    """By the network's own labels, and with the guesses that were made."""
    notes: list[str] = []
    if isinstance(given, str | os.PathLike):
        pairs, notes = _in_file(Source.load(given))
    elif isinstance(given, Sequence | Set) and all(
        isinstance(own, tuple | list | Set) and len(own) == 2 for own in given
    ):
        pairs = [(a, b) for a, b in given]
    else:
        pairs = _with_volume(as_network(given, with_edge_data=True), notes)
    return [(network.label_written_as(a), network.label_written_as(b)) for a, b in pairs], notes
