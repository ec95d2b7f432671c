//! `delone._core`: the library behind the Python package.
//!
//! Arrays cross in both directions flat. The Python modules check arguments and give arrays their
//! shapes; `python/delone/_core.pyi` lists what is here.

mod arrays;
mod callbacks;
mod cluster;
mod derived;
mod diagrams;
mod front;
mod inputs;
mod jobs;
mod meshing;
mod out_of_core;
mod parts;
mod pool;
mod predicates;
mod read;
mod solid;
mod spaces;
mod spatial;
mod terrain;
mod triangulation;
mod write;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::arrays::Values;
    #[pymodule_export]
    use crate::cluster::Steps;
    #[pymodule_export]
    use crate::derived::{measure, shape, shape_of_cells, surface};
    #[pymodule_export]
    use crate::diagrams::{cell_measures, voronoi, voronoi_of_mesh};
    #[pymodule_export]
    use crate::jobs::{experiment, generate, verify};
    #[pymodule_export]
    use crate::meshing::{Mesh, triangulate};
    #[pymodule_export]
    use crate::out_of_core::out_of_core;
    #[pymodule_export]
    use crate::pool::{limits, set_threads, unflushed};
    #[pymodule_export]
    use crate::predicates::signs;
    #[pymodule_export]
    use crate::read::read;
    #[pymodule_export]
    use crate::solid::tetrahedralize;
    #[pymodule_export]
    use crate::spaces::{Globe, periodic};
    #[pymodule_export]
    use crate::spatial::{
        centres, cubic, extrapolate, furthest_sites, gradients, hull, rings, write_hull,
    };
    #[pymodule_export]
    use crate::terrain::{contour, raster};
    #[pymodule_export]
    use crate::triangulation::Triangulation;
    #[pymodule_export]
    use crate::write::{write_diagram, write_features, write_grid, write_mesh};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn start(module: &pyo3::Bound<pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        crate::callbacks::close_at_exit(module)
    }
}
