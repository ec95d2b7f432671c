"""What `scipy.spatial` takes from Qhull, in 2D and 3D: change the import, and nothing else.

>>> from delone.spatial import ConvexHull
>>> ConvexHull([[0, 0], [1, 0], [1, 1], [0, 1]]).volume
1.0
"""

from ._plots import convex_hull_plot_2d, delaunay_plot_2d, voronoi_plot_2d
from ._qhull import QhullError
from ._scipy_delaunay import Delaunay, tsearch
from ._scipy_hull import ConvexHull
from ._scipy_voronoi import SphericalVoronoi, Voronoi

__all__ = [
    "ConvexHull",
    "Delaunay",
    "QhullError",
    "SphericalVoronoi",
    "Voronoi",
    "convex_hull_plot_2d",
    "delaunay_plot_2d",
    "tsearch",
    "voronoi_plot_2d",
]
