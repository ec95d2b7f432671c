"""SciPy's three plots. Matplotlib is imported only when one is drawn."""

from typing import Any

import numpy as np

from ._arguments import Floats
from ._delaunay import Delaunay
from ._scipy_hull import ConvexHull
from ._scipy_voronoi import Voronoi


def _axes(ax: Any, points: Floats, what: str) -> Any:
    """The given axes or new ones, set to show the points with a margin."""
    if points.shape[1] != 2:
        raise ValueError(f"{what} is not 2-D")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure().gca()
    low, high = points.min(axis=0), points.max(axis=0)
    across, up = np.column_stack([low - (high - low) / 10, high + (high - low) / 10])
    ax.set(xlim=across, ylim=up)
    return ax


def _lines(ax: Any, segments: Floats, **style: Any) -> None:
    from matplotlib.collections import LineCollection

    ax.add_collection(LineCollection(list(segments), **style))


def delaunay_plot_2d(tri: Delaunay, ax: Any = None) -> Any:
    """Draw the points and the triangles on `ax`, or on new axes. Returns the figure."""
    ax = _axes(ax, tri.points, "Delaunay triangulation")
    ax.plot(*tri.points.T, "o")
    ax.triplot(*tri.points.T, tri.simplices.copy())
    return ax.figure


def convex_hull_plot_2d(hull: ConvexHull, ax: Any = None) -> Any:
    """Draw the points and the hull on `ax`, or on new axes. Returns the figure."""
    ax = _axes(ax, hull.points, "Convex hull")
    ax.plot(*hull.points.T, "o")
    _lines(ax, hull.points[hull.simplices], colors="k", linestyle="solid")
    return ax.figure


def voronoi_plot_2d(vor: Voronoi, ax: Any = None, **kw: Any) -> Any:
    """Draw the diagram on `ax`, or on new axes, with infinite ridges dashed. Returns the figure.

    The keywords are `show_points`, `show_vertices`, `line_colors`, `line_width`, `line_alpha` and
    `point_size`.
    """
    ax = _axes(ax, vor.points, "Voronoi diagram")
    if kw.get("show_points", True):
        ax.plot(*vor.points.T, ".", markersize=kw.get("point_size"))
    if kw.get("show_vertices", True):
        ax.plot(*vor.vertices.T, "o")
    ends = np.array(vor.ridge_vertices)
    is_ray = ends.min(axis=1) < 0
    a, b = vor.points[vor.ridge_points[is_ray].T]
    normals = (b - a)[:, ::-1] * [1, -1] / np.hypot(*(b - a).T)[:, None]
    normals *= np.sign(((a - vor.points.mean(axis=0)) * normals).sum(axis=1, keepdims=True))
    extent, starts = np.ptp(vor.points, axis=0), vor.vertices[ends[is_ray].max(axis=1)]
    # Long enough to leave the picture, however narrow that is.
    length = extent.max() ** 2 / extent.min() * (-1 if vor.furthest_site else 1)
    style = {"colors": kw.get("line_colors", "k"), "lw": kw.get("line_width", 1.0)}
    style["alpha"] = kw.get("line_alpha", 1.0)
    _lines(ax, vor.vertices[ends[~is_ray]], linestyle="solid", **style)
    _lines(ax, np.stack([starts, starts + length * normals], axis=1), linestyle="dashed", **style)
    return ax.figure
