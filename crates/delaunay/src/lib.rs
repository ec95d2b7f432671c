//! Exact, fast Delaunay triangulation in 2D and 3D.
