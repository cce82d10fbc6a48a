"""Names on a picture: in a font that has their letters, and where they cover no other."""

from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import Reals

GAP, FEW = 4, 40  # in points; so many names are written larger
# Where a name may stand, by preference: to which side, and how far up.
PLACES = ((1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


@cache
def _letters(path: str) -> frozenset[int]:
    from matplotlib.font_manager import get_font

    try:
        return frozenset(get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _installed_fonts() -> list[Any]:
    """Also those that were installed after matplotlib made its list."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for path in set(findSystemFonts()) - {own.fname for own in fontManager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)
    return [
        own
        for own in fontManager.ttflist
        if own.style == "normal" and "Last Resort" not in own.name
    ]


def families_for(text: str) -> list[str]:
    """The usual font, and installed ones for the letters that it lacks."""
    from matplotlib import font_manager, rcParams

    families = list(rcParams["font.family"])
    missing = (
        set(map(ord, text)) - _letters(font_manager.findfont(font_manager.FontProperties())) - {10}
    )
    if not missing:
        return families
    fonts = _installed_fonts()
    for font in sorted(
        fonts, key=lambda own: ("Sans" not in own.name, own.weight != 400, own.name)
    ):
        if not missing:
            break
        if font.name not in families and missing & _letters(font.fname):
            families.append(font.name)
            missing -= _letters(font.fname)
    return families


def _shortened(names: list[str]) -> list[str]:
    """Where room is short, a first word that all share tells nothing, unless only numbers follow."""
    parts = [name.partition(" ") for name in names]
    is_idle = len(names) > FEW and len({first for first, *_ in parts}) == 1
    return (
        [rest for *_, rest in parts]
        if is_idle and all(rest[:1].isalpha() for *_, rest in parts)
        else names
    )


def _arrange(texts: list[Any], at: Reals, renderer: Any) -> None:
    """Each takes the first place that is free of names and of named sites. One without is hidden."""
    ax, gap = texts[0].axes, renderer.points_to_pixels(GAP)
    points, frame = (
        ax.transData.transform(at),
        ax.get_window_extent(renderer).extents,
    )
    taken = np.hstack([points - gap / 2, points + gap / 2])
    for number, (text, point) in enumerate(zip(texts, points, strict=True)):
        text.set_visible(True)
        size = text.get_window_extent(renderer).size
        for place in np.array(PLACES):
            corner = point + place * gap * (1 if place.all() else 1.5) + (place - 1) * size / 2
            box = np.concatenate([corner, corner + size])
            covers = np.delete(
                (taken[:, :2] < box[2:]) & (taken[:, 2:] > box[:2]), number, axis=0
            ).all(axis=1)
            if not covers.any() and (box[:2] > frame[:2]).all() and (box[2:] < frame[2:]).all():
                text.xyann = (corner - point) * GAP / gap
                taken = np.vstack([taken, box + np.array([-gap, 0, gap, 0])])
                break
        else:
            text.set_visible(False)


def name_sites(ax: Any, names: list[str], at: Reals, bold: int) -> None:
    """The first have the first choice, and so many of them are bold."""
    from matplotlib.artist import Artist

    families = families_for("".join(names))
    style = {
        "textcoords": "offset points",
        "va": "bottom",
        "family": families,
        "parse_math": False,
        "zorder": 20,
    }
    texts = []
    for number, (name, point) in enumerate(zip(_shortened(names), at, strict=True)):
        weight, size = ("bold", 8) if number < bold else ("normal", 8 if len(names) <= FEW else 6)
        texts.append(
            ax.annotate(name, point, (GAP, GAP), fontsize=size, fontweight=weight, **style)
        )
        texts[-1].set(
            in_layout=False, bbox={"color": "white", "alpha": 0.6, "pad": 0, "linewidth": 0}
        )
    if texts:
        # Only when the picture is drawn is it known how large it is.
        ax.add_artist(arranger := Artist()).set_in_layout(False)
        arranger.draw = partial(_arrange, texts, at)
