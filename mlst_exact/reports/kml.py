"""The layers of a plan as KML, for Google Earth."""

from collections.abc import Iterator
from html import escape
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.positions import positions_of
from mlst_exact.problem.summary import storable
from mlst_exact.reports.gis import column_type
from mlst_exact.reports.handout import Handout, Table
from mlst_exact.reports.style import BACKBONE, MARKS, ROUTE, UNSERVED
from mlst_exact.stored.atomic import writing_text

TYPES = {bool: "bool", int: "double", float: "double", str: "string"}  # its int has only 32 bits
LINES = {"links": BACKBONE, "routes": ROUTE, "failures": UNSERVED}
# KML's own fields, which a reader would mix up with columns of the same name.
RESERVED = ("name", "description", "id", "timestamp", "begin", "end", "visibility", "icon")


def _text(value: Any) -> str:
    return escape(storable(str(value)))


def _style(name: str, colour: str, scale: float, is_named: bool) -> str:
    """A balloon is HTML, so it shows only the description, which is escaped for that too."""
    abgr = f"<color>ff{colour[5:7]}{colour[3:5]}{colour[1:3]}</color>"
    return (
        f'<Style id="{name}"><IconStyle>{abgr}<scale>{scale}</scale></IconStyle>'
        f"<LabelStyle><scale>{0.8 * is_named}</scale></LabelStyle><LineStyle>{abgr}<width>3</width></LineStyle>"
        "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>\n"
    )


def _fields(layer: Table) -> list[str]:
    return [
        _text(f"input_{name}" if name.casefold() in RESERVED else name) for name in layer.columns
    ]


def _schema(layer: Table) -> str:
    kinds = (TYPES[column_type(column)] for column in layer.columns.values())
    fields = (
        f'<SimpleField name="{name}" type="{kind}"/>'
        for name, kind in zip(_fields(layer), kinds, strict=True)
    )
    return f'<Schema name="{layer.name}" id="{layer.name}_fields">{"".join(fields)}</Schema>\n'


def _placemarks(layer: Table, points: list[str], styles: list[str]) -> Iterator[str]:
    fields = _fields(layer)
    for row, shape, style in zip(layer.rows(), layer.shapes, styles, strict=True):
        cells = [
            (name, _text(str(own).lower() if isinstance(own, bool) else own))
            for name, own in zip(fields, row, strict=True)
            if own is not None
        ]
        title = " - ".join(
            map(_text, row[: 2 if "to" in layer.columns and "site" not in layer.columns else 1])
        )
        balloon = escape("<br>".join(f"{name}: {own}" for name, own in cells), quote=False)
        data = "".join(f'<SimpleData name="{name}">{own}</SimpleData>' for name, own in cells)
        place = f"<coordinates>{' '.join(points[site] for site in shape)}</coordinates>"
        place = (
            f"<Point>{place}</Point>"
            if len(shape) == 1
            else f"<LineString><tessellate>1</tessellate>{place}</LineString>"
        )
        yield (
            f"<Placemark><name>{title}</name><description>{balloon}</description><styleUrl>#{style}</styleUrl>"
            f'<ExtendedData><SchemaData schemaUrl="#{layer.name}_fields">{data}</SchemaData></ExtendedData>'
            f"{place}</Placemark>\n"
        )


def write_kml(handout: Handout, path: PathLike) -> None:
    positions, layers = positions_of(handout.request.network), handout.layers()
    points = [
        f"{lon!r},{lat!r}" for lon, lat in positions.reference.in_wgs_84(positions.stated).tolist()
    ]
    kinds, styles = (
        [""] * len(points),
        [_style(name, colour, 0.7, False) for name, colour in LINES.items()],
    )
    for (name, sites), mark in zip(handout.kinds.items(), MARKS, strict=True):
        styles.append(
            _style(
                name := name.replace(" ", "_"), mark.colour, round(mark.size**0.5, 2), mark.is_relay
            )
        )
        for site in sites.nonzero()[0].tolist():
            kinds[site] = name
    with writing_text(path) as stream:
        stream.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
        )
        stream.writelines(
            [f"<Document><name>{_text(handout.verdict)}</name>\n", *styles, *map(_schema, layers)]
        )
        for layer in layers:
            stream.write(f"<Folder><name>{layer.name}</name>\n")
            stream.writelines(
                _placemarks(
                    layer,
                    points,
                    kinds if layer.name == "sites" else [layer.name] * len(layer.shapes),
                )
            )
            stream.write("</Folder>\n")
        stream.write("</Document></kml>\n")
