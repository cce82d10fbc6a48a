"""Each site's nearest relay."""

from typing import NamedTuple

import numpy as np

from mlst_exact.problem.arrays import Ints, Mask, Reals, edge_keys
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.lengths import link_lengths, measure_of_links
from mlst_exact.problem.positions import positions_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import length_matrix


class Nearest(NamedTuple):
    """By site. A relay is its own nearest."""

    heard: Ints  # the number of other relays in its range, whether or not it needs them
    relay: Ints  # or -1
    away: Reals  # not a number if there is no such relay, or no measure


def plain_link_lengths(request: Request, pairs: Ints) -> Reals:
    """Of linked pairs under neither reach nor radius: what the network states, if anything."""
    network = request.network
    try:
        links, lengths = link_lengths(network, measure_of_links(network, None)[0])
    except InputError:
        return np.full(len(pairs), np.nan)
    order = np.argsort(keys := edge_keys(network.size, links))
    return lengths[order[np.searchsorted(keys[order], edge_keys(network.size, pairs))]]


def nearest_relays(request: Request, relays: Mask) -> Nearest:
    """The gateways are among the relays."""
    network, terms, size = request.network, request.terms, len(relays)
    relay, away = np.full(size, -1), np.full(size, np.nan)
    pairs = request.pairs((np.ones(size, dtype=bool), relays), terms.access)
    inner = pairs if terms.access is None else request.pairs((relays, relays))
    keys = np.unique(np.concatenate([pairs, inner]) @ np.array([size, 1]))
    if terms.reach is not None and len(pairs):
        from scipy.sparse.csgraph import dijkstra

        matrix = length_matrix(size, *link_lengths(network, terms.length))
        lengths, _, sources = dijkstra(
            matrix, indices=np.flatnonzero(relays), min_only=True, return_predecessors=True
        )
        sites = pairs[:, 0]
        relay[sites], away[sites] = sources[sites], np.where(lengths > 1e-280, lengths, 0)[sites]
    elif len(pairs):
        lengths = (
            plain_link_lengths(request, pairs)
            if terms.radius is None
            else positions_of(network).distances(pairs)
        )
        order = np.lexsort((pairs[:, 1], lengths))
        sites, first = np.unique(pairs[order, 0], return_index=True)
        relay[sites], away[sites] = pairs[order[first], 1], lengths[order[first]]
    relay[relays], away[relays] = np.flatnonzero(relays), 0
    return Nearest(np.bincount(keys // size, minlength=size), relay, away)
