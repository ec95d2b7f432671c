//! The Cargo features that hold formats. Every public item is there without them, and a format that
//! is left out fails when it is used.

use std::fmt::Display;

#[derive(Clone, Copy)]
pub struct Feature {
    name: &'static str,
    is_on: bool,
}

macro_rules! features {
    ($($constant:ident = $name:literal,)*) => {
        $(pub const $constant: Self = Self { name: $name, is_on: cfg!(feature = $name) };)*
    };
}

impl Feature {
    features! {
        CAD = "cad",
        GEOTIFF = "geotiff",
        GLTF = "gltf",
        GMSH = "gmsh",
        GRIDS = "grids",
        GZIP = "gzip",
        JSON = "json",
        LAS = "las",
        PICTURES = "pictures",
        SHAPEFILE = "shapefile",
        SURFACES = "surfaces",
        TABLES = "tables",
        TRIANGLE = "triangle",
        VTK = "vtk",
    }

    /// Why `job` cannot be done, if the feature is off.
    pub fn require(self, job: impl Display) -> Result<(), String> {
        match self.is_on {
            true => Ok(()),
            false => Err(format!(
                "{job} needs the feature `{}` of delone-io, which this program was built without",
                self.name
            )),
        }
    }
}
