"""Joins a table of sites to a network, by their names."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mlst_exact.formats.site_table import SiteTable, read_site_table, site_table_of
from mlst_exact.formats.text.labels import as_written, plain_form
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import (
    Positions,
    apply_crs,
    axes_of,
    cell_of,
    has_positions,
    positions_of,
)
from mlst_exact.problem.summary import nearest


def _matched(network: Network, names: Sequence[Hashable]) -> list[Hashable]:
    by_form = {plain_form(label): label for label in network.labels if isinstance(label, str)}
    labels = map(network.label_written_as, names)
    return [own if own in network.index else by_form.get(plain_form(own), own) for own in labels]


def _labels(source: Source, network: Network, table: SiteTable, adds: bool) -> list[Hashable]:
    """By the column that names the most sites of the network."""
    tried = [_matched(network, names) for names in table.names]
    if not tried and adds:
        stem = Path(source.name).stem
        source.note(f"no column gives each site its own name, so they go by {stem} 1, 2 and so on")
        return [f"{stem} {row}" for row in range(1, table.rows.size + 1)]
    if not tried:
        raise source.error("no column gives each site a name of its own")
    labels = max(tried, key=lambda own: sum(label in network.index for label in own))
    new = [label for label in labels if label not in network.index]
    if new and not adds:
        raise source.error(
            f"{new[0]!r} is not a site of the network{nearest(new[0], network.labels)}. "
            "The table adds sites only under a radius"
        )
    if len(set(labels)) < len(labels):
        raise source.error("two of its rows name one site")
    if all(isinstance(label, str) for label in new):
        numbered = dict(zip(new, as_written(new), strict=True))
        labels = [numbered.get(label, label) for label in labels]
    return labels


def _in_one_system(
    source: Source, first: Positions, second: Positions
) -> tuple[list[np.ndarray], bool]:
    """The points of both, and whether they had to become WGS 84 for that."""
    one, other = first.reference, second.reference
    if (one.crs, one.unit, one.is_geographic) == (other.crs, other.unit, other.is_geographic):
        return [first.stated, second.stated], False
    if not (one.is_on_earth and other.is_on_earth):
        raise source.error(
            f"its positions ({second.origin}) are not in the system of the network's ({first.origin}); "
            "--crs says what both are in"
        )
    return [one.in_wgs_84(first.stated), other.in_wgs_84(second.stated)], True


def _place(source: Source, joined: Network, network: Network, rows: Network, at: list[int]) -> None:
    """Where each has positions for sites of its own, they may be in other columns or systems."""
    first, second = positions_of(network), positions_of(rows)
    (own, given), is_converted = _in_one_system(source, first, second)
    points = np.zeros((joined.size, 2))
    points[: network.size], points[at] = own, given
    for site in np.flatnonzero(
        ~np.isclose(points[: network.size], own, rtol=1e-7, atol=0).all(axis=1)
    )[:1]:
        raise source.error(
            f"it puts site {network.labels[site]!r} elsewhere than the network does; "
            "if they are two sites, give them different names"
        )
    axes = axes_of(network)
    assert axes
    is_kept = not first.is_geographic and cell_of(axes.across) != cell_of(axes.up)
    names = ("lon", "lat") if is_converted else axes[:2] if is_kept else first.headings
    for other in (axes, axes_of(rows) or axes):
        for name in other[:2]:
            joined.vertex_data.pop(cell_of(name), None)
    for name, values in zip(names, points.T.tolist(), strict=True):
        joined.vertex_data[name] = dict(enumerate(values))
    crs = None if is_converted else network.declared.crs
    joined.declared = replace(network.declared, crs=crs, x_attribute=names[0], y_attribute=names[1])


def with_sites(
    network: Network, sites: Any, adds: bool, **reading: Any
) -> tuple[Network, list[str]]:
    """A copy of the network with the table's columns, and the guesses made. With `adds` it also has the
    table's other sites. `reading` is for a file."""
    is_file = isinstance(sites, str | os.PathLike)
    source = Source.load(sites) if is_file else Source("the table of sites")
    table = read_site_table(source, **reading) if is_file else site_table_of(source, sites)
    rows, labels = table.rows, _labels(source, network, table, adds)
    rows = replace(rows, labels=labels, file_name=source.name)
    data = {name: dict(values) for name, values in network.vertex_data.items()}
    everyone = [*network.labels, *(label for label in labels if label not in network.index)]
    joined = replace(
        network,
        labels=everyone,
        vertex_data=data,
        declared=replace(network.declared),
        file_name=None,
    )
    at = [joined.index[label] for label in labels]
    for name, values in rows.vertex_data.items():
        known = data.setdefault(name_among(name, data), {})
        if any(known.get(at[row], value) != value for row, value in values.items()):
            source.note(f"its column {name} replaces the network's own values")
        known.update((at[row], value) for row, value in values.items())
    if has_positions(rows):
        if crs := network.reading.get("crs"):
            apply_crs(rows, crs)
        replaces_all = set(at).issuperset(range(network.size)) and len(network.edges)
        if has_positions(network) and not replaces_all:
            rows.declared.crs = rows.declared.crs or network.declared.crs
            _place(source, joined, network, rows, at)
        elif axes := axes_of(rows):
            own = joined.declared
            own.crs, own.metric = rows.declared.crs, rows.declared.metric
            if has_positions(network) or rows.declared.x_attribute:
                own.x_attribute, own.y_attribute = (name_among(name, data) for name in axes[:2])
    return joined, list(dict.fromkeys(source.notes))
