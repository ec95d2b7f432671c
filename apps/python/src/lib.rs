//! `delone._core`: the library behind the Python package.
//!
//! Arrays cross in both directions flat. The Python modules check arguments and give arrays their
//! shapes; `python/delone/_core.pyi` lists what is here.

mod arrays;
mod derived;
mod errors;
mod meshing;
mod pool;
mod predicates;
mod read;
mod triangulation;
mod write;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::derived::{Values, interpolate, shape, voronoi};
    #[pymodule_export]
    use crate::meshing::{triangulate, verify_constrained};
    #[pymodule_export]
    use crate::pool::set_threads;
    #[pymodule_export]
    use crate::predicates::signs;
    #[pymodule_export]
    use crate::read::read;
    #[pymodule_export]
    use crate::triangulation::{Triangulation, verify};
    #[pymodule_export]
    use crate::write::write;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
