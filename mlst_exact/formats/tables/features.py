"""Features as a network. Lines are links, joined by the ends that they name or by where they end."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from mlst_exact.formats.geometry.drawing import Drawing, Feature
from mlst_exact.formats.geometry.encodings import Geometry
from mlst_exact.formats.tables.ends import Columns, Pair, ends_by_name
from mlst_exact.formats.tables.records import chosen_ends, columns_of, frame_of_records
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.geography import Points
from mlst_exact.problem.network import Network

USUAL_KEYS = {"name": 3, "site": 2, "id": 1}


def _columns(source: Source, features: list[Feature]) -> Columns:
    return columns_of(frame_of_records(source, [own.properties for own in features]))


def _site_names(source: Source, sites: list[Feature], wanted: set[str]) -> list[str] | None:
    """By the property that tells the points apart and has the most of the wanted names."""
    columns = _columns(source, sites)
    keys = [i for i in range(columns.width) if columns.is_key(i) and all(columns.text(i))]

    def merit(i: int) -> tuple[int, int]:
        return len(wanted.intersection(columns.text(i))), USUAL_KEYS.get(columns.name(i).lower(), 0)

    keys = [i for i in keys if any(merit(i)) or not columns.is_numeric(i)]
    return columns.text(max(keys, key=merit)) if keys else None


def _named_objects(lines: list[Feature], sites: list[Feature]) -> dict[str, dict[str, Any]]:
    """A line may hold each of its ends as an object, as in the Open Fibre Data Standard. Each is
    replaced by its name, or by its id unless the names tell them apart. Returns them by that."""
    held = [
        (line.properties, key, value)
        for line in lines
        for key, value in line.properties.items()
        if isinstance(value, Mapping) and ("id" in value or "name" in value)
    ]
    ends = [
        value for _, key, value in held if key in ("start", "end", "from", "to", "source", "target")
    ]
    pairs = {(str(end.get("id", end.get("name"))), str(end.get("name"))) for end in ends}
    is_named = all("name" in end for end in ends) and all(
        len(set(own)) == len(pairs) for own in zip(*pairs, strict=True)
    )
    by_name = is_named and all("name" in site.properties for site in sites)
    objects = {}
    for properties, key, value in held:
        label = value["name" if "name" in value and (by_name or "id" not in value) else "id"]
        properties[key] = label
        objects[str(label)] = {
            name: x for name, x in value.items() if not isinstance(x, dict | list)
        }
    return objects


def _add_sites(graph: Assembly, drawing: Drawing, names: Any, sites: list[Feature]) -> None:
    for name, site in zip(names, sites, strict=True):
        own = {key: value for key, value in site.properties.items() if key not in drawing.axes}
        place = drawing.place(site.geometry.points[0]) if site.geometry.points else {}
        graph.vertex(name, own | place if place else site.properties)


def _by_names(
    drawing: Drawing, sites: list[Feature], lines: list[Feature], pairs: list[tuple[str, str]]
) -> Assembly:
    source = drawing.source
    graph, labels = Assembly(source), {end for pair in pairs for end in pair}
    if "" in labels:
        raise source.error("a line does not name both of its ends")
    names = _site_names(source, sites, labels)
    if names and not labels.isdisjoint(names):
        _add_sites(graph, drawing, names, sites)
    elif sites:
        source.note("its points were left out, as none has a name that a line ends at")
    stated: dict[str, list[Points]] = {}
    for pair, line in zip(pairs, lines, strict=True):
        if parts := line.geometry.lines:
            for end, point in zip(pair, (parts[0][0], parts[-1][-1]), strict=True):
                stated.setdefault(end, []).append(point)
        graph.link(*pair, line.properties)
    graph.admit_unlisted()
    for label, place in drawing.agreed_ends(stated).items():
        graph.vertices[label] = place | graph.vertices[label]
    return graph


def _by_places(
    drawing: Drawing, sites: list[Feature], lines: list[Feature]
) -> tuple[Assembly, Any]:
    source, graph = drawing.source, Assembly(drawing.source)
    if any(min(map(len, line.geometry.lines), default=0) < 2 for line in lines):
        raise source.error("a line has neither coordinates nor the names of its ends")
    names: list[Hashable] = [*(_site_names(source, sites, set()) or ())]
    if sites and not names:
        source.note("no property gives each point its own name, so they go by number, from 1")
        names = [*range(1, len(sites) + 1)]
    _add_sites(graph, drawing, names, sites)
    if not lines:
        source.holds_sites("a file of points only")
        return graph, []
    placed = [at for at, site in enumerate(sites) if site.geometry.points]
    points = np.concatenate([np.zeros((0, 2)), *(sites[at].geometry.points[0] for at in placed)])
    return graph, drawing.join(graph, [names[at] for at in placed], points, lines)


def _ends(source: Source, lines: list[Feature]) -> tuple[Columns, Pair | None]:
    columns = _columns(source, lines)
    if source.columns and lines:
        return columns, chosen_ends(source, columns.names)
    return columns, ends_by_name(columns)


def _sorted_out(source: Source, features: list[Feature]) -> tuple[list[Feature], list[Feature]]:
    """The sites, each with one point or none, and the lines. A feature without a geometry is a
    line if it names its ends, or has no property in common with a point."""
    for kind in dict.fromkeys(kind for own in features for kind in own.geometry.others):
        source.note(f"features of the kind {kind} were left out")
    site_keys = {key for own in features if own.geometry.points for key in own.properties}
    unplaced = [own for own in features if not (own.geometry.points or own.geometry.others)]
    columns, ends = _ends(source, unplaced)
    named = zip(*map(columns.text, ends), strict=True) if ends else [()] * len(unplaced)
    links = {id(own) for own, pair in zip(unplaced, named, strict=True) if any(pair)}
    sites, lines = [], []
    for own in features:
        geometry = own.geometry
        sites += [Feature(own.properties, Geometry([point])) for point in geometry.points]
        is_bare = not (geometry.points or geometry.lines or geometry.others)
        if is_bare and id(own) not in links and not site_keys.isdisjoint(own.properties):
            sites.append(own)
        elif geometry.lines or is_bare:
            lines.append(own)
    return sites, lines


def network_of_features(source: Source, features: list[Feature], crs: str | None) -> Network:
    """`crs` is what the file declares."""
    sites, lines = _sorted_out(source, features)
    if not sites and not lines:
        raise source.no_graph("this file has neither lines nor points")
    drawing = Drawing(source, [own.geometry for own in features], crs)
    objects = _named_objects(lines, sites)
    columns, ends = _ends(source, lines)
    if ends:
        pairs = list(zip(*map(columns.text, ends), strict=True))
        graph = _by_names(drawing, sites, lines, pairs)
        drawn = drawing.lengths([line.geometry for line in lines])
        for label in objects.keys() & graph.vertices.keys():
            graph.vertices[label] = objects[label] | graph.vertices[label]
    else:
        graph, drawn = _by_places(drawing, sites, lines)
    network = graph.network()
    drawing.with_lengths(network.edge_data, drawn)
    network.declared = drawing.declared
    return network
