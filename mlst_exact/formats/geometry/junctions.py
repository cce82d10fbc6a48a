"""Where drawn lines meet, and the stretches between those places."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mlst_exact.problem.arrays import Ints, component_leaders
from mlst_exact.problem.geography import Points

# Of the network's extent, what rounding leaves of one place.
SAME_PLACE = 1e-7


@dataclass
class Stretch:
    ends: list[int]  # places
    pieces: list[tuple[int, int, int]]  # each a line, and its first and last point


def unwrapped(points: Points, are_degrees: bool) -> Points:
    """So that both sides of the date line lie together."""
    if not are_degrees or not len(points):
        return points
    lon = np.where(points[:, 0] == -180, 180, points[:, 0])
    return np.column_stack(
        [lon % 360 if np.ptp(lon % 360) < np.ptp(lon) - 1 else lon, points[:, 1]]
    )


class Junctions:
    """Places are numbered: the sites, both ends of each line, and then inner points."""

    def __init__(self, sites: Points, lines: list[Points], are_degrees: bool) -> None:
        self._site_count, self._lines = len(sites), lines
        self._are_degrees = are_degrees
        self.places = np.concatenate([sites, *(line[[0, -1]] for line in lines)])
        flat = unwrapped(np.concatenate([self.places, *lines]), are_degrees)
        self._flat = flat[len(self.places) :]
        self._starts = np.cumsum([0, *map(len, lines)])
        self._place_of = self._at_places(flat[: len(self.places)], np.ptp(flat, axis=0).max())

    def _at_places(self, places: Points, extent: float) -> Ints:
        """For each point of each line, the first place that it lies on, or -1."""
        from scipy.spatial import KDTree

        distinct, first_at = np.unique(places, axis=0, return_index=True)
        tree, tolerance = KDTree(distinct), SAME_PLACE * extent
        group = component_leaders(len(distinct), tree.query_pairs(tolerance, output_type="ndarray"))
        earliest = np.full(len(distinct), len(places))
        np.minimum.at(earliest, group, first_at)
        distances, nearest = tree.query(self._flat)
        return np.where(distances <= tolerance, earliest[group[nearest]], -1)

    def shared_inner_points(self) -> list[Ints]:
        """Each as the points of the lines that part there. Lines that run together do not."""
        _, spot, counts = np.unique(self._flat, axis=0, return_inverse=True, return_counts=True)
        shared = np.flatnonzero((counts[spot] > 1) & (self._place_of < 0))
        members: dict[int, list[int]] = defaultdict(list)
        for point in shared.tolist():
            members[int(spot[point])].append(point)
        return [
            np.array(points)
            for own, points in members.items()
            if len({int(spot[at + step]) for at in points for step in (-1, 1)} - {own}) > 2
        ]

    def join_at(self, shared: list[Ints]) -> None:
        everything = np.concatenate(self._lines)
        for number, points in enumerate(shared, len(self.places)):
            self._place_of[points] = number
        self.places = np.concatenate([self.places, everything[[points[0] for points in shared]]])

    def stretches(self) -> Iterator[Stretch]:
        for line, (first, after) in enumerate(pairwise(self._starts.tolist())):
            lies_on = self._place_of[first:after]
            stops = np.flatnonzero(lies_on >= 0).tolist()
            for start, stop in pairwise(stops):
                if lies_on[start] != lies_on[stop] or len(stops) == 2:
                    yield Stretch(lies_on[[start, stop]].tolist(), [(line, start, stop)])

    def without_seams(self, feature_of: list[int], keeps_parts: bool) -> list[Stretch]:
        """A seam is no site: there one line goes on across the date line, or in its next part."""
        stretches = list(self.stretches())
        meeting: dict[int, list[Stretch]] = defaultdict(list)
        degrees: dict[int, Counter[int]] = defaultdict(Counter)
        for stretch in stretches:
            degrees[feature_of[stretch.pieces[0][0]]].update(stretch.ends)
            for end in stretch.ends:
                meeting[end].append(stretch)
        # A feature that branches or closes is a whole network, whose corners are its sites.
        chains = {
            feature
            for feature, own in degrees.items()
            if max(own.values()) <= 2 and min(own.values()) == 1 and not keeps_parts
        }
        for place, pair in meeting.items():
            if place < self._site_count or len(pair) != 2 or pair[0] is pair[1]:
                continue
            one, other = (self._piece_at(stretch, place) for stretch in pair)
            is_cut = self._are_degrees and abs(one[1] - other[1]) == 360
            in_parts = one[0] != other[0] and feature_of[one[0]] == feature_of[other[0]] in chains
            if is_cut or in_parts:
                _merge(pair[0], pair[1], place, meeting)
        return [stretch for stretch in stretches if stretch.pieces]

    def _piece_at(self, stretch: Stretch, place: int) -> tuple[int, float]:
        """The line by which it reaches this end, and the x there."""
        return next(
            (line, float(self._lines[line][at, 0]))
            for line, *ends in stretch.pieces
            for at in ends
            if self._place_of[self._starts[line] + at] == place
        )


def _merge(kept: Stretch, gone: Stretch, seam: int, meeting: dict[int, list[Stretch]]) -> None:
    far = gone.ends[gone.ends[0] == seam]
    kept.ends[kept.ends.index(seam)] = far
    kept.pieces, gone.pieces = kept.pieces + gone.pieces, []
    meeting[far][:] = [kept if stretch is gone else stretch for stretch in meeting[far]]
