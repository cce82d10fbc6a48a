"""Ends of lines that nearly meet a site, another end or another line."""

from collections import defaultdict

import numpy as np

from mlst_exact.problem.arrays import Ints, Reals, component_leaders
from mlst_exact.problem.geography import Points
from mlst_exact.problem.reference import Reference


def _in_space(reference: Reference, points: Points) -> Reals:
    return reference.in_space(reference.measured(points))


def _apart(reference: Reference, first: Points, second: Points) -> Reals:
    return reference.distances(reference.measured(first), reference.measured(second))


def _beside_lines(
    places: Points, own: list[set[int]], lines: list[Points], reference: Reference, distance: float
) -> dict[int, tuple[float, int, float]]:
    """For each place, the nearest line within this distance that is not its own: how far it is,
    its number, and how far along its points. A segment is straight in the file's coordinates."""
    from scipy.spatial import KDTree

    if not len(places):
        return {}
    starts, stops = (
        np.concatenate([line[cut] for line in lines]) for cut in (np.s_[:-1], np.s_[1:])
    )
    counts = [len(line) - 1 for line in lines]
    owner, first = np.repeat(np.arange(len(lines)), counts), np.cumsum([0, *counts])
    # How long a step of each coordinate is, at each place.
    small = 1e-6 * max(float(np.ptp(np.concatenate([starts, stops]), axis=0).max()), 1e-3)
    scales = np.column_stack(
        [_apart(reference, places, places - step) for step in small * np.eye(2)]
    )
    scales = np.maximum(scales, 1e-3 * scales.max()) / small
    radii = np.hypot(*(stops - starts).T) / 2 + distance / scales.min()
    near = KDTree(places).query_ball_point((starts + stops) / 2, radii)
    segment = np.repeat(np.arange(len(near)), list(map(len, near)))
    place = np.fromiter((at for found in near for at in found), int)
    offsets = (places[place] - starts[segment]) * scales[place]
    steps = (stops - starts)[segment] * scales[place]
    squares = np.maximum((steps**2).sum(axis=1), np.finfo(float).tiny)
    along = np.clip((offsets * steps).sum(axis=1), 0, squares) / squares
    gaps = np.hypot(*(offsets - along[:, None] * steps).T)
    nearest: dict[int, tuple[float, int, float]] = {}
    for i in np.flatnonzero(gaps <= distance)[np.argsort(gaps[gaps <= distance])].tolist():
        if (line := int(owner[segment[i]])) not in own[place[i]]:
            nearest.setdefault(int(place[i]), (gaps[i], line, segment[i] - first[line] + along[i]))
    return nearest


def _targets(space: Reals, sites: int, distance: float) -> Ints:
    """For the sites and then the ends, the one that each moves to. No site moves."""
    from scipy.spatial import KDTree

    target = np.arange(len(space))
    if sites:
        gaps, nearest = KDTree(space[:sites]).query(space[sites:])
        target[sites:] = np.where(gaps <= distance, nearest, target[sites:])
    loose = np.flatnonzero(target >= sites)
    if len(loose):
        pairs = KDTree(space[loose]).query_pairs(distance, output_type="ndarray")
        target[loose] = loose[component_leaders(len(loose), pairs)]
    return target


def snapped(
    sites: Points, lines: list[Points], reference: Reference, distance: float
) -> list[Points]:
    """Each end moves to the nearest site within the distance, or else to the ends near it. A line
    then bends to pass each site that no line ends at, and each end that meets nothing."""
    places = np.concatenate([sites, *(line[[0, -1]] for line in lines)])
    space = _in_space(reference, places)
    target = _targets(space, len(sites), distance)
    ends = target[len(sites) :].reshape(-1, 2)
    moved = [
        np.concatenate([places[[first]], line[1:-1], places[[last]]])
        for line, (first, last) in zip(lines, ends.tolist(), strict=True)
    ]
    ending_at: dict[int, set[int]] = defaultdict(set)
    for line, end in enumerate(ends.ravel().tolist()):
        ending_at[end].add(line // 2)
    loose = [at for at in np.unique(target).tolist() if len(ending_at[at]) < 2]
    found = _beside_lines(
        places[loose], [ending_at[at] for at in loose], moved, reference, distance
    )
    # From the far end of each line, so that the positions of the earlier ones hold.
    for i, (_, line, along) in sorted(found.items(), key=lambda item: -item[1][2]):
        before = min(int(along) + 1, len(lines[line]) - 1)
        moved[line] = np.insert(moved[line], before, places[loose[i]], axis=0)
    return moved


def near_miss(
    places: Points,
    loose: list[int],
    lines: list[Points],
    own: list[set[int]],
    reference: Reference,
    share: float,
) -> tuple[Points, float] | None:
    """The loose place that is furthest from a line which it comes close to, and that distance.
    Close is this share of the network's extent."""
    distance = share * float(np.ptp(_in_space(reference, np.concatenate(lines)), axis=0).max())
    found = _beside_lines(places[loose], own, lines, reference, distance)
    if not found:
        return None
    furthest = max(found, key=lambda at: found[at][0])
    return places[loose[furthest]], found[furthest][0]
