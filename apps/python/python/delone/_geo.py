"""The `__geo_interface__` of Shapely, GeoPandas and others, which needs none of them."""

import json
from collections.abc import Iterable, Mapping, Sized
from typing import Any, Protocol

import numpy as np

from ._arguments import Floats

Geometry = dict[str, Any]


class Geo(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


def is_geo(given: object) -> bool:
    """Finds out without making the mapping, which may be large."""
    if isinstance(given, list | tuple):
        return bool(given) and is_geo(given[0]) and all(map(is_geo, given))
    if isinstance(given, Mapping):
        return "type" in given
    name = "__geo_interface__"
    return hasattr(type(given), name) or name in getattr(given, "__dict__", ())


def to_json(given: object) -> str:
    """The boxes are left out: that of nothing is NaN."""
    if isinstance(given, list | tuple):
        return _dumps(collection(feature for each in given for feature in _features(each)))
    mapping: Any = getattr(given, "__geo_interface__", given)
    return _dumps({key: value for key, value in mapping.items() if key != "bbox"})


def is_empty(given: object) -> bool:
    """Whether it is a frame or a series without rows."""
    return is_geo(given) and isinstance(given, Sized) and not len(given)


def crs_of(given: object) -> str | None:
    crs = getattr(given, "crs", None)
    if crs is None or isinstance(crs, str):
        return crs
    code = crs.to_epsg(100) if hasattr(crs, "to_epsg") else None
    return f"EPSG:{code}" if code else str(crs.to_wkt() if hasattr(crs, "to_wkt") else crs)


def _features(given: object) -> list[Any]:
    mapping: Any = getattr(given, "__geo_interface__", given)
    if "features" in mapping:
        return list(mapping["features"])
    return [mapping if "geometry" in mapping else feature(mapping, {})]


def _dumps(mapping: object) -> str:
    def plain(value: object) -> object:
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        return dict(value) if isinstance(value, Mapping) else str(value)

    return json.dumps(mapping, default=plain)


def feature(geometry: Mapping[str, Any], properties: Mapping[str, object]) -> Geometry:
    return {"type": "Feature", "properties": dict(properties), "geometry": geometry}


def collection(features: Iterable[Geometry]) -> Geometry:
    return {"type": "FeatureCollection", "features": list(features)}


def polygons(pieces: Iterable[Iterable[Floats]]) -> Geometry:
    """Each piece is an outline and then its holes, none of them closed."""
    closed = [[[*ring.tolist(), ring[0].tolist()] for ring in piece] for piece in pieces]
    if len(closed) == 1:
        return {"type": "Polygon", "coordinates": closed[0]}
    return {"type": "MultiPolygon", "coordinates": closed}


def require_plane(points: Floats) -> None:
    if points.shape[1] != 2:
        raise AttributeError("only what lies in the plane has a __geo_interface__")
