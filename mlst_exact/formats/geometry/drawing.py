"""The points and lines of one file, as sites and links."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mlst_exact.formats.geometry.encodings import Geometry
from mlst_exact.formats.geometry.junctions import Junctions, Stretch, unwrapped
from mlst_exact.formats.geometry.snapping import near_miss, snapped
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.arrays import component_leaders
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.geography import UNITS, Points, is_length, unit_of_column
from mlst_exact.problem.reference import Reference, is_planar, reference_of
from mlst_exact.problem.statement import is_number

# As shares of the network's extent: what may be a slip, and what is one end in a table of links.
NEAR_MISS, ONE_END = 1e-4, 1e-3
# A stated length in the unit of the drawing is within these multiples of the drawn one.
PLAUSIBLE = (0.8, 1.5)


@dataclass
class Feature:
    properties: dict[str, Any]
    geometry: Geometry


class Drawing:
    def __init__(self, source: Source, geometries: Sequence[Geometry], crs: str | None) -> None:
        """`crs` is what the file declares."""
        self.source = source
        parts = [part for own in geometries for part in own.points + own.lines]
        self._points = np.concatenate([np.zeros((0, 2)), *parts])
        srids = {own.srid for own in geometries} - {None, "0"}
        if len(srids) > 1 and not source.crs:
            raise source.error("its geometries have different SRIDs; save them in one")
        crs = source.crs or (f"EPSG:{srids.pop()}" if srids else crs)
        self.reference: Reference = reference_of(crs, self._points)
        self.are_degrees = self.reference.is_geographic and not is_planar(crs or "planar")
        self.axes = ("lon", "lat") if self.are_degrees else ("x", "y")
        self.declared = Declared(crs, *self.axes)

    def place(self, point: Points) -> dict[str, float]:
        return dict(zip(self.axes, point.ravel().tolist(), strict=True))

    def steps(self, lines: Sequence[Points]) -> list[Points]:
        """For each line, the length of each of its segments."""
        if not lines:
            return []
        points = self.reference.measured(np.concatenate(lines))
        lengths = self.reference.distances(points[:-1], points[1:])
        cuts = np.cumsum([len(line) for line in lines])[:-1]
        return [
            own[: len(line) - 1] for own, line in zip(np.split(lengths, cuts), lines, strict=True)
        ]

    def lengths(self, geometries: Sequence[Geometry]) -> list[float | None]:
        steps = iter(self.steps([line for own in geometries for line in own.lines]))
        return [
            sum(float(next(steps).sum()) for _ in own.lines) if own.lines else None
            for own in geometries
        ]

    def with_lengths(self, data: dict[str, Sequence[Any]], drawn: Sequence[float | None]) -> None:
        """Adds the drawn lengths to the links' data, and fills gaps in the stated ones."""
        for name in filter(is_length, list(data)):
            data[name] = self._completed(name, data[name], drawn)
        if all(value is None for value in data.get("length", ())) and any(
            x is not None for x in drawn
        ):
            data["length"] = drawn
            self.declared.length_unit, self.declared.drawn_as = (
                self.reference.unit,
                self.reference.how,
            )
            self.declared.drawn_doubt = self.reference.doubt

    def _completed(
        self, name: str, stated: Sequence[Any], drawn: Sequence[float | None]
    ) -> Sequence[Any]:
        pairs = list(zip(stated, drawn, strict=True))
        gaps = sum(value is None and length is not None for value, length in pairs)
        ratios = [
            float(value) / length for value, length in pairs if gaps and length and is_number(value)
        ]
        if not ratios:
            return stated
        units = self.reference.unit or "", unit_of_column(name) or ""
        is_known = all(unit in UNITS for unit in units)
        factor = UNITS[units[0]][1] / UNITS[units[1]][1] if is_known else 1
        if not is_known and not PLAUSIBLE[0] <= np.median(ratios) <= PLAUSIBLE[1]:
            return stated
        self.source.note(f"{gaps} of its lines state no {name}, and were measured as drawn")
        return [
            length * factor if value is None and length is not None else value
            for value, length in pairs
        ]

    def agreed_ends(self, stated: dict[Any, list[Points]]) -> dict[Any, dict[str, float]]:
        """The position of each site, if the lines that name it end in one place."""
        extent = np.ptp(unwrapped(self._points, self.are_degrees), axis=0).max() if stated else 0
        spreads = (
            np.ptp(unwrapped(np.array(own), self.are_degrees), axis=0).max()
            for own in stated.values()
            if len(own) > 1
        )
        if any(spread > ONE_END * extent for spread in spreads):
            return {}
        return {label: self.place(points[0]) for label, points in stated.items()}

    def _snap_distance(self) -> float:
        assert self.source.snap is not None
        distance, unit = self.source.snap
        if unit and self.reference.unit not in UNITS:
            raise self.source.error(
                f"its coordinates have no known unit, so give --snap without {unit}"
            )
        return distance * UNITS[unit][1] / UNITS[self.reference.unit or ""][1] if unit else distance

    def join(
        self, graph: Assembly, labels: Sequence[Hashable], sites: Points, features: list[Feature]
    ) -> list[float]:
        """Links the sites along the lines, adding one wherever lines end or meet. Returns the
        drawn lengths."""
        lines = [line for own in features for line in own.geometry.lines]
        feature_of = [at for at, own in enumerate(features) for _ in own.geometry.lines]
        if self.source.snap is not None:
            lines = snapped(sites, lines, self.reference, self._snap_distance())
        junctions = Junctions(sites, lines, self.are_degrees)
        ends = {end for stretch in junctions.stretches() for end in stretch.ends}
        shared = junctions.shared_inner_points()
        # Where every line runs from site to site, a common point is only a common trench.
        if shared and (max(ends) >= len(sites) or self.source.snap is not None):
            junctions.join_at(shared)
            self.source.note(f"lines were joined at {len(shared)} inner points that they share")
        elif shared:
            self.source.note(
                "lines share inner points that are no sites; --snap 0 joins them there"
            )
        is_all = (
            len(features) == 1
            and not len(sites)
            and not any(map(is_length, features[0].properties))
        )
        stretches = junctions.without_seams(feature_of, keeps_parts=is_all)
        names: dict[int, Hashable] = dict(enumerate(labels))
        for end in (end for stretch in stretches for end in stretch.ends if end not in names):
            names[end] = " ".join(f"{x:.12g}" for x in junctions.places[end])
            graph.vertex(names[end], self.place(junctions.places[end]))
        self._mind_gaps(junctions.places, len(sites), lines, stretches)
        steps = self.steps(lines)
        wholes = np.bincount(feature_of, [own.sum() for own in steps]).tolist()
        drawn = []
        for stretch in stretches:
            parts: dict[int, float] = defaultdict(float)
            for line, start, stop in stretch.pieces:
                parts[feature_of[line]] += float(steps[line][start:stop].sum())
            shares = [
                (features[at].properties, part / wholes[at] if wholes[at] else 1)
                for at, part in parts.items()
            ]
            graph.link(names[stretch.ends[0]], names[stretch.ends[1]], _shared_out(shares))
            drawn.append(sum(parts.values()))
        return drawn

    def _mind_gaps(
        self, places: Points, sites: int, lines: list[Points], stretches: list[Stretch]
    ) -> None:
        passing: dict[int, set[int]] = {site: set() for site in range(sites)}
        for stretch in stretches:
            for end in stretch.ends:
                passing.setdefault(end, set()).update(line for line, _, _ in stretch.pieces)
        loose = [at for at, own in passing.items() if at >= sites or not own]
        own = [passing[at] for at in loose]
        if loose and (found := near_miss(places, loose, lines, own, self.reference, NEAR_MISS)):
            (x, y), gap = found
            enough = 10.0 ** math.ceil(math.log10(max(1.5 * gap, 1e-6)))
            self.source.note(
                f"lines come close without meeting, as at {x:.9g} {y:.9g}, and were kept apart; "
                f"--snap {enough:g} joins what is that close"
                + f", in {self.reference.unit}"
                * bool(self.reference.unit)
            )
            return
        pairs = np.array([stretch.ends for stretch in stretches], dtype=int).reshape(-1, 2)
        if len(set(component_leaders(len(places), pairs)[list(passing)].tolist())) > 1:
            self.source.note(
                "lines were joined where they end or share a point, and not where they only "
                "cross; --snap DISTANCE closes gaps"
            )


def _shared_out(shares: list[tuple[dict[str, Any], float]]) -> dict[str, Any]:
    """The properties of a link that is these shares of these features, whose lengths it sums."""
    data = dict(shares[0][0])
    for name in (
        filter(is_length, data) if len(shares) > 1 or not math.isclose(shares[0][1], 1) else ()
    ):
        if all(is_number(own.get(name)) for own, _ in shares):
            data[name] = sum(float(own[name]) * share for own, share in shares)
        elif data[name] is not None:
            data[name] = None
    return data
