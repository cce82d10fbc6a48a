"""Labels as written: numbers only if every one of them would be written the same way again."""

import re
from collections.abc import Sequence

import numpy as np

from mlst_exact.problem.arrays import Edges, sorted_unique
from mlst_exact.problem.network import Network

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def network_from_numbers(ends: Edges) -> Network:
    """Vertices are in ascending order."""
    labels = sorted_unique(ends)
    if len(labels) and labels[0] >= 0 and labels[-1] < 8 * len(labels):
        position = np.zeros(labels[-1] + 1, dtype=np.int32)
        position[labels] = np.arange(len(labels))
        return Network(labels.tolist(), position[ends])
    return Network(labels.tolist(), np.searchsorted(labels, ends).astype(np.int32))


def network_from_text(pairs: Sequence[Sequence[str]], lone: Sequence[str] = ()) -> Network:
    network = Network.from_pairs([*pairs, *((label, label) for label in lone)])
    if all(PLAIN_INTEGER.fullmatch(str(label)) for label in network.labels):
        network = network_from_numbers(np.array(network.labels, dtype=np.int64)[network.edges])
    network.edges = network.edges[: len(pairs)]
    return network
