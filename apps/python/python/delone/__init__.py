"""Exact, fast Delaunay triangulation in 2D and 3D.

`Delaunay` stands in for `scipy.spatial.Delaunay`:

>>> import delone
>>> tri = delone.Delaunay([[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5]])
>>> tri.simplices.shape
(4, 3)
"""

from . import _core, interpolate, out_of_core, spatial
from ._box import Box
from ._constraints import Constraints
from ._contour import Contours, contour
from ._delaunay import Delaunay
from ._files import Input, read, read_mesh
from ._globe import Globe
from ._hull import Hull, hull
from ._interpolate import LinearNDInterpolator, NaturalNeighborInterpolator
from ._limits import limits, set_threads
from ._measure import measure
from ._mesh import Mesh
from ._meshing import triangulate
from ._periodic import Periodic, periodic
from ._predicates import incircle, insphere, orient2d, orient3d
from ._raster import Raster, raster
from ._scan import surface
from ._shape import Shape
from ._solid import Solid, tetrahedralize
from ._surface import Surface
from ._trials import experiment, generate
from ._verify import verify
from ._voronoi import Voronoi, VoronoiCell, voronoi
from ._writing import write

__version__ = _core.VERSION

__all__ = [
    "Box",
    "Constraints",
    "Contours",
    "Delaunay",
    "Globe",
    "Hull",
    "Input",
    "LinearNDInterpolator",
    "Mesh",
    "NaturalNeighborInterpolator",
    "Periodic",
    "Raster",
    "Shape",
    "Solid",
    "Surface",
    "Voronoi",
    "VoronoiCell",
    "contour",
    "experiment",
    "generate",
    "hull",
    "incircle",
    "insphere",
    "interpolate",
    "limits",
    "measure",
    "orient2d",
    "orient3d",
    "out_of_core",
    "periodic",
    "raster",
    "read",
    "read_mesh",
    "set_threads",
    "spatial",
    "surface",
    "tetrahedralize",
    "triangulate",
    "verify",
    "voronoi",
    "write",
]
