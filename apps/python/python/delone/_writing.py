"""Writing the file formats of the `delone` command."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _contour, _core, _dataset, _periodic, _solid
from ._arguments import Floats
from ._contour import Contours
from ._dataset import Cargo
from ._delaunay import Delaunay
from ._files import Input, Path
from ._globe import Globe
from ._hull import Hull
from ._mesh import Mesh
from ._periodic import Periodic
from ._raster import Raster
from ._shape import Shape
from ._solid import Solid
from ._voronoi import Voronoi

_OfPoints = Delaunay | Hull | Mesh | Shape | Solid | Periodic | Globe | Voronoi | Input


def write(
    path: Path,
    mesh: _OfPoints | Raster | Contours | ArrayLike,
    simplices: ArrayLike | None = None,
    *,
    z: ArrayLike | None = None,
    point_attributes: Mapping[str, ArrayLike] | None = None,
    cell_attributes: Mapping[str, ArrayLike] | None = None,
    format: str | None = None,
    ascii: bool = False,
    recentre: bool = False,
    crs: str | None = None,
    boundary: bool = False,
    segments: bool = True,
    drop_unused: bool = False,
    strings: bool = False,
    float32: bool = False,
    measures: bool = False,
) -> Floats | None:
    """Write a mesh, a diagram, a grid or a picture. On failure or Ctrl-C, old files stay.

    Parameters
    ----------
    path : str or PathLike
        Its extension picks the format: obj, ply, off, stl, node, ele, neigh, face, vtu, vtk, msh,
        npy, geojson, shp, glb, xml (LandXML), dxf, svg, png, or for points txt and csv. A .ele and
        its .node come together. A `Voronoi` takes geojson, shp, vtu, obj, csv, svg or png, a
        `Raster` tif, asc or png, and `Contours` geojson, shp, dxf, svg or png.
    mesh : any result, Input, or array_like of points
        Weights, heights, attributes, segments and regions go with it where the format holds them.
    simplices : array_like, shape (n, 2), (n, 3) or (n, 4), optional
        Edges, triangles or tetrahedra, in place of the mesh's own.
    z : array_like, shape (npoints,), optional
        Heights for points in 2D.
    point_attributes, cell_attributes : mapping of str to array_like, optional
        One number for each point, or for each simplex. Points may have a str or None instead.
    format : str, optional
        The format, if it is not the extension.
    ascii : bool
        Text instead of binary, in PLY, STL, VTU, VTK and Gmsh files.
    recentre : bool
        Subtract a round point near the middle, exactly, and record it in the file.
    crs : str, optional
        The coordinate reference system, which GeoJSON and grids record.
    boundary : bool
        Write only the faces around the simplices: edges in 2D, outward triangles in 3D.
    segments : bool
        Whether to write a `Mesh`'s segments as lines, or a `Solid`'s faces as triangles. Many
        readers of OBJ, PLY and GeoJSON expect triangles alone.
    drop_unused : bool
        Write only the points that a simplex uses, with their indices as the value "source". The
        removed points of a `Mesh` are left out in this way even without it, except from npy.
    strings : bool
        Write columns of text into VTU and VTK files too. meshio refuses such a file.
    float32 : bool
        Write GeoTIFF with heights of 32 bits.
    measures : bool
        Write the centroids of a `Voronoi`, and the size of the border with each neighbor.

    Returns
    -------
    ndarray or None
        With `recentre`, the point that was subtracted.
    """
    target = os.fsdecode(path), _arguments.text(format), bool(ascii), bool(strings)
    is_for_meshes = simplices is not None or cell_attributes or recentre or boundary or drop_unused
    if isinstance(mesh, Hull | Voronoi | Raster | Contours) and is_for_meshes:
        raise ValueError(
            "simplices, cell_attributes, recentre, boundary and drop_unused are for meshes"
        )
    if isinstance(mesh, Raster | Contours) and (z is not None or point_attributes):
        raise ValueError(f"a {type(mesh).__name__} has no points to take z or point_attributes")
    if float32 and not isinstance(mesh, Raster):
        raise ValueError("float32 is for a Raster")
    if measures and not isinstance(mesh, Voronoi):
        raise ValueError("measures is for a Voronoi")
    if isinstance(mesh, Contours):
        _core.write_features(target, _contour.to_parts(mesh, crs))
        return None
    if isinstance(mesh, Raster):
        layout = (mesh.bounds[0].tolist(), mesh.transform[0], *mesh.heights.shape)
        heights = _arguments.flat(_arguments.floats("heights", mesh.heights))
        _core.write_grid(target, heights, layout, _arguments.text(crs or mesh.crs), bool(float32))
        return None

    points, cargo = _points(mesh)
    weights = cargo.get("weights")
    on_points = {} if weights is None else {"weight": weights}
    on_points |= {**cargo.get("attributes", {}), **(point_attributes or {})}
    if isinstance(mesh, Mesh | Shape) and "marker" in on_points:
        # A .node file takes the last attribute for the marker.
        on_points["marker"] = on_points.pop("marker")
    z = cargo.get("z") if z is None else z
    replaced = point_attributes or {}
    texts = {name: each for name, each in cargo.get("texts", {}).items() if name not in replaced}
    for name in [name for name, each in on_points.items() if _dataset.is_text(each)]:
        texts[name] = _arguments.column(name, np.asarray(on_points.pop(name), object), len(points))
    cargo = Cargo(z=z, attributes=on_points, texts=texts, crs=crs or cargo.get("crs"))
    dataset = _dataset.to_parts(points, cargo)
    if isinstance(mesh, Periodic) and simplices is None:
        dataset = _dataset.to_parts(*_periodic.unfold(mesh, cargo))
    if isinstance(mesh, Hull):
        _core.write_hull(target, dataset, _arguments.flat(mesh.simplices))
        return None
    if isinstance(mesh, Voronoi):
        _core.write_diagram(target, dataset, mesh._parts(), (mesh.min_face, bool(measures)))
        return None
    if isinstance(mesh, Globe):
        if simplices is not None or cell_attributes or recentre or boundary:
            raise ValueError("a Globe takes no simplices, cell_attributes, recentre or boundary")
        mesh._globe.write(target, dataset, bool(drop_unused))
        return None

    parts = _cells(mesh, simplices, bool(boundary))
    if parts["labels"] and not (segments or boundary):
        parts["labels"] |= {"segments": np.empty(0, np.int32), "markers": np.empty(0, np.int32)}
    parts["walls"] = None
    if isinstance(mesh, Solid) and simplices is None:
        parts["walls"] = _solid.wall_parts(mesh, bool(segments or boundary))
    count = len(parts["cells"]) // parts["corners"]
    parts["attributes"] = _arguments.columns(cell_attributes or {}, count)
    parts |= {"recentre": bool(recentre), "drop_unused": bool(drop_unused)}
    shift = _core.write_mesh(target, dataset, parts)
    return None if shift is None else np.array(shift)


def _points(mesh: _OfPoints | ArrayLike) -> tuple[Floats, Cargo]:
    if isinstance(mesh, Solid):
        return mesh.points, Cargo(crs=mesh.crs)
    if isinstance(mesh, Delaunay):
        return mesh.points, Cargo(weights=mesh.weights)
    if not isinstance(mesh, Hull | Mesh | Shape | Periodic | Globe | Voronoi):
        source = mesh if isinstance(mesh, Input) else _arguments.points(mesh)
        return _dataset.unpack(source, drapes=False)[:2]
    if mesh.points is None:
        raise ValueError("this diagram was pickled without its points; make it again to write it")
    return mesh.points, mesh._cargo or Cargo()


def _cells(mesh: object, simplices: ArrayLike | None, boundary: bool) -> dict[str, Any]:
    neighbors, labels = None, None
    removed: ArrayLike = mesh.removed if isinstance(mesh, Mesh) else np.empty(0, np.int32)
    if isinstance(mesh, Shape) and mesh._labels:
        removed = mesh._labels["removed"]
    if boundary and (
        simplices is not None or not isinstance(mesh, Delaunay | Mesh | Shape | Solid)
    ):
        raise ValueError("boundary needs a Delaunay, Mesh, Shape or Solid, and no other simplices")
    if boundary and isinstance(mesh, Mesh):
        mesh = mesh.shape()
    if simplices is None and isinstance(mesh, Mesh | Shape):
        labels = mesh._labels() if isinstance(mesh, Mesh) else mesh._labels and dict(mesh._labels)
        neighbors = None if boundary else _arguments.flat(mesh.neighbors)
    if boundary and isinstance(mesh, Delaunay | Shape | Solid):
        simplices = mesh.convex_hull if isinstance(mesh, Delaunay) else mesh.boundary
    elif simplices is None and isinstance(mesh, Delaunay | Mesh | Shape | Solid | Input):
        simplices = mesh.simplices
    elif simplices is None and isinstance(mesh, Periodic):
        simplices, neighbors = mesh._unfolded[3], _arguments.flat(mesh.neighbors)
    cells = np.empty((0, 1), np.int32)
    if simplices is not None:
        cells = _arguments.rows("simplices", _arguments.integers("simplices", simplices), 3, 4, 2)
    return {
        "corners": cells.shape[1],
        "cells": _arguments.flat(cells),
        "neighbors": neighbors,
        "labels": labels,
        "removed": _arguments.flat(_arguments.integers("removed", removed)),
        "boundary": boundary,
    }
