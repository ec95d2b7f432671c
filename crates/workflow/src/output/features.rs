//! The step that writes lines or polygons.

use std::path::{Path, PathBuf};

use delone_control::Control;
use delone_io::write::{FeatureView, Format, MeshView, Shape, Stream, WriteError};

use super::names::{OutputOptions, with_companions};
use super::{advice, sidecars};
use crate::failure::Failure;
use crate::reference;
use crate::run::Run;

pub struct FeatureFiles(Vec<(PathBuf, Format)>);

impl FeatureFiles {
    pub fn new(output: &OutputOptions) -> Result<Self, Failure> {
        let default = Some(Format::GeoJson);
        let asked = output.formats(Format::from_name, Format::from_path, default, "geojson")?;
        with_companions(asked, Shape::Edges, FeatureView::check_format).map(Self)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(path, _)| path.as_path())
    }

    pub(crate) fn formats(&self) -> impl Iterator<Item = Format> {
        self.0.iter().map(|file| file.1)
    }

    pub fn write(&self, features: &FeatureView, run: &mut Run) -> Result<(), Failure> {
        self.write_with(features.crs(), run, |format, out, control| {
            features.write_under(format, out, control)
        })?;
        advice::on_features(&Vec::from_iter(self.formats()), features, run.front);
        Ok(())
    }

    pub(crate) fn write_with(
        &self,
        crs: Option<&str>,
        run: &mut Run,
        content: impl Fn(Format, &mut Stream, Control) -> Result<(), WriteError>,
    ) -> Result<(), Failure> {
        // A stream comes last, and cannot be taken back if a side file then fails.
        sidecars::of_mesh(&self.0, &MeshView::planar(&[], None).with_crs(crs), run)?;
        for (path, format) in &self.0 {
            run.write(path, |out, control| content(*format, out, control))?;
        }
        reference::on_meshes(&Vec::from_iter(self.formats()), crs, false, run.front);
        Ok(())
    }
}
