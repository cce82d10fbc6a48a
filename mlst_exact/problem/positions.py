"""Where the sites are, from their attributes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import EARTH_RADIUS_KM, Points, coordinate_names, great_circle_km
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import as_number

DEGREES = {"longitude": (-180, 360), "latitude": (-90, 90)}


@dataclass(frozen=True)
class Positions:
    points: Points
    is_geographic: bool

    def distances(self, pairs: Edges) -> Reals:
        first, second = self.points[pairs[:, 0]], self.points[pairs[:, 1]]
        if self.is_geographic:
            return great_circle_km(first, second)
        return np.asarray(np.hypot(*(first - second).T))

    @property
    def in_space(self) -> Reals:
        """Points whose straight distances are ordered as the true ones are, and no greater."""
        if not self.is_geographic:
            return self.points
        lon, lat = np.radians(self.points).T
        axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        return np.column_stack([EARTH_RADIUS_KM * axis for axis in axes])

    @property
    def noise(self) -> float:
        """What writing the coordinates in binary can add to a distance."""
        extent = EARTH_RADIUS_KM * np.pi if self.is_geographic else np.abs(self.points).max()
        return 4 * float(np.spacing(extent))


def has_positions(network: Network) -> bool:
    return "pos" in network.vertex_data or coordinate_names(network.vertex_data) is not None


def _coordinates(network: Network, values: list[Any], name: str) -> Reals:
    if all(type(value) is float for value in values) and np.isfinite(values).all():
        return np.array(values)
    numbers = []
    for label, value in zip(network.labels, values, strict=True):
        if value is None:
            raise InputError(f"site {label!r} has no {name}")
        numbers.append(float(as_number(value, f"the {name} of site {label!r}")))
    return np.array(numbers)


def _split_pos(network: Network) -> list[list[Any]]:
    pairs = []
    for site, label in enumerate(network.labels):
        value = network.vertex_data["pos"].get(site)
        pair: Any = value.strip('"!()[]').split(",") if isinstance(value, str) else value
        if not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"the pos of site {label!r} is {value!r}, not two coordinates")
        pairs.append(list(pair))
    return [list(axis) for axis in zip(*pairs, strict=True)]


def positions_of(network: Network) -> Positions:
    if not has_positions(network):
        known = ", ".join(map(str, network.vertex_data)) or "none"
        raise InputError(
            "the sites have no positions: give them the attributes x and y, lon and lat, or pos "
            f"(they have: {known})"
        )
    if found := coordinate_names(network.vertex_data):
        columns = [
            list(map(network.vertex_data[name].get, range(network.size))) for name in found[:2]
        ]
    else:
        columns = _split_pos(network)
    is_geographic = bool(found and found[2])
    names = list(DEGREES) if is_geographic else ["x coordinate", "y coordinate"]
    axes = [_coordinates(network, *pair) for pair in zip(columns, names, strict=True)]
    for name, axis in zip(names, axes, strict=True):
        least, most = DEGREES.get(name, (-1e150, 1e150))
        for site in np.flatnonzero((axis < least) | (axis > most))[:1]:
            raise InputError(
                f"the {name} of site {network.labels[site]!r} is {axis[site]:.12g}, outside "
                f"{least:g} to {most:g}" + "; planar coordinates go by x and y" * is_geographic
            )
    return Positions(np.column_stack(axes), is_geographic)
