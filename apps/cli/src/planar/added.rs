//! z and attributes for the points that the input does not have: those of `--constraints` files,
//! and those that meshing adds.
//!
//! Values are linear, and rounded where their type is a small integer, as a color's is. A category,
//! such as a LiDAR class, has no mean: it is that of the nearest input point.

use std::path::Path;

use delone::{NO_POINT, Triangulation2};
use delone_io::read::Input;
use delone_io::write::MeshView;
use delone_io::{Attribute, PointCloud, ValueKind};
use delone_meshing::{Error, Mesh};

use crate::console::Console;
use crate::input::Values;

const CATEGORIES: [&str; 4] = ["classification", "class", "return_number", "label"];

/// The input's points, triangulated on their own only if a value calls for it.
pub struct Surface<'a> {
    points: &'a [[f64; 2]],
    mesh: Option<Option<Triangulation2>>,
}

impl<'a> Surface<'a> {
    pub fn new(points: &'a [[f64; 2]]) -> Self {
        Self { points, mesh: None }
    }

    /// It cannot fail where the same points have been meshed with others.
    fn mesh(&mut self) -> Option<&Triangulation2> {
        self.mesh.get_or_insert_with(|| delone::triangulate(self.points).ok()).as_ref()
    }

    /// The value at the input point nearest to each place. `nearest` remembers those points.
    fn nearest(&mut self, values: &[f64], places: &[[f64; 2]], nearest: &mut Vec<u32>) -> Vec<f64> {
        if values.iter().all(|&value| value == values[0]) {
            return vec![values[0]; places.len()];
        } else if nearest.is_empty() {
            let found = self.mesh().map(|mesh| mesh.nearest_all(places));
            *nearest = found.unwrap_or_else(|| vec![NO_POINT; places.len()]);
        }
        nearest.iter().map(|&point| *values.get(point as usize).unwrap_or(&values[0])).collect()
    }

    /// Linear on the surface, and the nearest value beyond it.
    fn sample(&mut self, values: &[f64], places: &[[f64; 2]], nearest: &mut Vec<u32>) -> Vec<f64> {
        let mut samples = self.nearest(values, places, nearest);
        if !nearest.is_empty() {
            let linear =
                self.mesh().and_then(|m| m.interpolate_linear(values, places, f64::NAN).ok());
            let pairs = samples.iter_mut().zip(linear.unwrap_or_default());
            pairs
                .filter(|(_, linear)| !linear.is_nan())
                .for_each(|(sample, linear)| *sample = linear);
        }
        samples
    }

    /// Extends `values` to the points of `files`, which lie at `places`. They keep any z they have.
    pub fn drape(&mut self, files: &[PointCloud], places: &[[f64; 2]], values: &mut Values) {
        if places.is_empty() {
            return;
        }
        let nearest = &mut Vec::new();
        if let Some(z) = &mut values.z {
            let needs_surface = files.iter().any(|file| !file.has_z);
            let draped = if needs_surface { self.sample(z, places, nearest) } else { Vec::new() };
            let own =
                files.iter().flat_map(|f| f.positions.iter().map(|at| f.has_z.then_some(at[2])));
            z.extend(own.enumerate().map(|(point, own)| own.unwrap_or_else(|| draped[point])));
        }
        for attribute in &mut values.attributes {
            let more = match is_category(attribute) {
                true => self.nearest(&attribute.values, places, nearest),
                false => self.sample(&attribute.values, places, nearest),
            };
            append(attribute, &more);
        }
    }

    /// Extends `values` to the points that `mesh` has added.
    pub fn fill(
        &mut self,
        mesh: &Mesh,
        substitutes: Option<&[u32]>,
        values: &mut Values,
    ) -> Result<(), Error> {
        let (places, nearest) = (&mesh.points()[mesh.input_count()..], &mut Vec::new());
        if places.is_empty() {
            return Ok(());
        }
        let interpolate = |values: &[f64]| {
            let chosen: Option<Vec<f64>> =
                substitutes.map(|all| all.iter().map(|&point| values[point as usize]).collect());
            let all = mesh.interpolate(chosen.as_deref().unwrap_or(values));
            all.map(|mut all| all.split_off(values.len()))
        };
        if let Some(z) = &mut values.z {
            z.extend(interpolate(z)?);
        }
        for attribute in &mut values.attributes {
            let more = match is_category(attribute) {
                true => self.nearest(&attribute.values[..self.points.len()], places, nearest),
                false => interpolate(&attribute.values)?,
            };
            append(attribute, &more);
        }
        Ok(())
    }
}

fn is_category(attribute: &Attribute) -> bool {
    CATEGORIES.iter().any(|name| name.eq_ignore_ascii_case(&attribute.name))
}

/// A column of text is `I32` only because its numbers happened to be whole, so that kind gives way.
fn append(attribute: &mut Attribute, more: &[f64]) {
    let fit: fn(f64) -> f64 = match attribute.kind {
        ValueKind::U8 | ValueKind::U16 => f64::round,
        ValueKind::F32 => |value| f64::from(value as f32),
        _ => |value| value,
    };
    if attribute.kind == ValueKind::I32 && more.iter().any(|value| value.fract() != 0.0) {
        attribute.kind = ValueKind::F64;
    }
    attribute.values.extend(more.iter().copied().map(fit));
}

/// Breaklines in degrees on points in meters would make a valid mesh, and a useless one.
pub fn warn_if_apart(
    path: &Path,
    file: &Input,
    points: &[[f64; 2]],
    values: &Values,
    console: &Console,
) {
    let [low, high] = MeshView::planar(points, None).bounds();
    let [file_low, file_high] = MeshView::spatial(&file.cloud.positions).bounds();
    let codes =
        [&file.crs, &values.crs].map(|crs| crs.as_deref().filter(|c| c.starts_with("EPSG:")));
    let doubt = match codes {
        [Some(own), Some(other)] if own != other => format!("is in {own} and the input in {other}"),
        _ if (0..2).any(|axis| file_high[axis] < low[axis] || high[axis] < file_low[axis]) => {
            "lies wholly apart from the input, perhaps in other coordinates".to_owned()
        }
        _ => return,
    };
    console.warn(format_args!("{} {doubt}; nothing is reprojected", path.display()));
}
