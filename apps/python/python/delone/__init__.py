"""Exact, fast Delaunay triangulation in 2D and 3D.

`Delaunay` stands in for `scipy.spatial.Delaunay`:

>>> import delone
>>> tri = delone.Delaunay([[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5]])
>>> tri.simplices.shape
(4, 3)
"""

from . import _core
from ._delaunay import Delaunay
from ._files import Input, read, read_mesh, write
from ._interpolate import LinearNDInterpolator, NaturalNeighborInterpolator
from ._meshing import Constraints, Mesh, triangulate
from ._predicates import incircle, insphere, orient2d, orient3d
from ._shape import Shape
from ._threads import set_threads
from ._verify import verify
from ._voronoi import Voronoi, VoronoiCell, voronoi

__version__ = _core.VERSION

__all__ = [
    "Constraints",
    "Delaunay",
    "Input",
    "LinearNDInterpolator",
    "Mesh",
    "NaturalNeighborInterpolator",
    "Shape",
    "Voronoi",
    "VoronoiCell",
    "incircle",
    "insphere",
    "orient2d",
    "orient3d",
    "read",
    "read_mesh",
    "set_threads",
    "triangulate",
    "verify",
    "voronoi",
    "write",
]
