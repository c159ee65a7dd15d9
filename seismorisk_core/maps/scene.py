"""A map sheet's frame as plain data, which the report's script draws again at any zoom."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import Collection, LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_hex, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import FixedLocator

from .._common.arrays import Floats
from .sheet import NAME, Sheet, Tips

# A browser draws no more than this smoothly. A fuller map is a picture, and close up its signs.
_MOST_VERTICES, _MOST_SIGNS = 250_000, 2500
# Positions are whole steps across the frame. Outlines take the finest grid on which they fit.
_STEPS, _COARSER = 100_000, (1, 8, 30)
_SYMBOLS = {"o": "circle", "s": "square", "^": "triangle-up", "v": "triangle-down", "*": "star"}
_PLAIN = (Line2D, LineCollection, PathCollection, PolyCollection)
Layer = dict[str, Any]


def scene_of(sheet: Sheet) -> dict[str, Any]:
    axes, (west, south, east, north) = sheet.axes, sheet.bounds
    origin, step = np.array([west, south]), (east - west) / _STEPS

    def whole(points: Floats) -> list[list[int]]:
        steps = (np.nan_to_num(points) - origin) / step
        return steps.round().astype(int).T.tolist()

    artists = sorted([*axes.collections, *axes.lines], key=lambda artist: artist.get_zorder())
    is_plain = not axes.images and not axes.patches and all(map(_is_plain, artists))
    layers = [layer for artist in artists for layer in _layers(artist)] if is_plain else []
    # The script draws a share of a crowd of places. Other signs make a pattern only all together.
    has_places = any(tips.is_written and tips.classes is not None for tips in sheet.tips)
    signs = sum(len(layer["xy"]) for layer in layers if "signs" in layer)
    is_plain = is_plain and (has_places or signs <= _MOST_SIGNS)
    is_plain = is_plain and _thinned([each for each in layers if "paths" in each], step)
    layers = _joined([layer for layer in layers if is_plain or "signs" in layer])
    for layer in layers:
        layer["xy"] = whole(layer["xy"])
    texts = [text for text in axes.texts if text.get_gid() != NAME]
    return {
        "origin": origin.tolist(),
        "step": step,
        "size": [_STEPS, (north - south) / step],
        "points": axes.bbox.width * 72 / sheet.figure.dpi,
        "frame": axes.get_position().extents.tolist(),
        "keys": sheet.keys_box(),
        "ground": to_hex(axes.get_facecolor()),
        "ticks": not isinstance(axes.xaxis.get_major_locator(), FixedLocator),
        "words": sheet.words,
        "layers": layers,
        "is_picture": not is_plain,
        "texts": {
            "xy": whole(np.reshape([text.get_position() for text in texts], (-1, 2))),
            "names": [text.get_text() for text in texts],
        },
        "tips": [_tips(each) | {"xy": whole(each.points)} for each in sheet.tips],
    }


def _tips(tips: Tips) -> dict[str, Any]:
    classes = None if tips.classes is None else tips.classes.tolist()
    told = {"names": list(tips.names), "classes": classes, "labels": list(tips.labels)}
    return told | {"reach": tips.reach, "written": tips.is_written}


def _is_plain(artist: Any) -> bool:
    is_on_the_map = artist.get_transform() == artist.axes.transData
    return type(artist) in _PLAIN and (is_on_the_map or _is_scatter(artist))


def _is_scatter(artist: Collection) -> bool:
    return isinstance(artist, PathCollection) and len(artist.get_sizes()) > 0


def _css(colour: Floats) -> str:
    return "rgba({:.0f},{:.0f},{:.0f},{:.2f})".format(*colour * (255, 255, 255, 1))


def _each(colours: Any, count: int) -> Floats:
    colours = to_rgba_array(colours)
    return np.resize(colours if len(colours) else np.zeros(4), (count, 4))


def _layers(artist: Any) -> Iterator[Layer]:
    if isinstance(artist, Line2D):
        points = np.asarray(artist.get_xydata())
        if artist.get_linestyle() != "None":
            line = _css(to_rgba_array(artist.get_color())[0]), artist.get_linewidth()
            yield {"paths": [points], "fill": None, "line": line, "dashed": artist.is_dashed()}
        if (marker := str(artist.get_marker())) != "None":
            sizes = np.full(len(points), artist.get_markersize())
            yield _signs(points, sizes, artist.get_markerfacecolor(), _SYMBOLS.get(marker))
    elif not _is_scatter(artist):
        yield from _outlines(artist)
    elif len(artist.get_facecolor()):
        points, is_square = np.asarray(artist.get_offsets()), len(artist.get_paths()[0]) == 5
        sizes = np.resize(np.sqrt(artist.get_sizes()), len(points))
        yield _signs(points, sizes, artist.get_facecolor(), "square" if is_square else None)


def _signs(points: Floats, sizes: Floats, colours: Any, symbol: str | None) -> Layer:
    signs = np.c_[sizes, _each(colours, len(points))][sizes > 0]
    return {"xy": points[sizes > 0], "signs": signs, "symbol": symbol or "circle"}


def _outlines(artist: Any) -> Iterator[Layer]:
    """One layer for each look."""
    paths, groups = artist.get_paths(), defaultdict[Any, list[Floats]](list)
    looks = np.c_[
        _each([] if isinstance(artist, LineCollection) else artist.get_facecolor(), len(paths)),
        _each(artist.get_edgecolor(), len(paths)),
        np.resize(artist.get_linewidth(), len(paths)),
    ]
    for path, look in zip(paths, map(tuple, looks.tolist()), strict=True):
        starts = np.flatnonzero(path.codes == Path.MOVETO)[1:]
        groups[look] += np.split(path.vertices, starts) if len(starts) else [path.vertices]
    for look, rings in groups.items():
        fill, edge = np.array(look[:4]), np.array(look[4:8])
        yield {
            "paths": rings,
            "fill": _css(fill) if fill[3] else None,
            "line": (_css(edge), look[8]),
            "dashed": artist.get_linestyle()[0][1] is not None,
        }


def _thinned(layers: list[Layer], step: float) -> bool:
    """Give each layer its vertices and where its paths start. False if there are too many."""
    paths = [layer.pop("paths") for layer in layers]
    if 5 * sum(map(len, paths)) > 3 * _MOST_VERTICES:
        return False
    points = [np.concatenate(own) for own in paths]
    owners = [np.repeat(np.arange(len(own)), list(map(len, own))) for own in paths]
    for coarser in _COARSER:
        for layer, xy, owner in zip(layers, points, owners, strict=True):
            cells = np.c_[(xy / (coarser * step)).round(), owner]
            kept = np.diff(cells, axis=0, prepend=np.nan).any(axis=1)
            kept &= np.bincount(owner, kept)[owner] > 1
            starts = np.flatnonzero(np.diff(owner[kept]))
            layer |= {"xy": xy[kept], "ends": starts.tolist()}
        if sum(len(layer["xy"]) for layer in layers) <= _MOST_VERTICES:
            return True
    return False


def _joined(layers: list[Layer]) -> list[Layer]:
    """Signs of one shape in one layer, so that the script can choose the largest in view."""
    joined: list[Layer] = []
    for layer in (layer for layer in layers if len(layer["xy"])):
        if joined and "signs" in layer and joined[-1].get("symbol") == layer["symbol"]:
            joined[-1] |= {key: np.r_[joined[-1][key], layer[key]] for key in ("xy", "signs")}
        else:
            joined.append(layer)
    for layer in (layer for layer in joined if "signs" in layer):
        signs = layer.pop("signs")
        keys = (255 * signs[:, 1:]).round() @ 256.0 ** np.arange(4)
        _, first, colour = np.unique(keys, return_index=True, return_inverse=True)
        layer["sizes"], layer["colour"] = signs[:, 0].round(1).tolist(), colour.tolist()
        layer["colours"] = list(map(_css, signs[first, 1:]))
    return joined
