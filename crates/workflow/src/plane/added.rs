//! z and attributes for the points that the input does not have: those of breaklines, and those
//! that meshing adds.
//!
//! Values are linear, and rounded where their type is a small integer, as a color's is. A category,
//! such as a LiDAR class, has no mean: it is that of the nearest input point.

use delone::Triangulation2;
use delone_control::{Control, memory};
use delone_io::{Attribute, ValueKind};
use delone_meshing::Mesh;

use crate::failure::Failure;
use crate::input::Values;

const CATEGORIES: [&str; 4] = ["classification", "class", "return_number", "label"];

const MARKER: &str = "marker";

/// The input's points, triangulated on their own only if a value calls for it.
pub struct Surface<'a> {
    points: &'a [[f64; 2]],
    mesh: Option<Triangulation2>,
    control: Control<'a>,
}

/// Where values are wanted, and the input point nearest to each place, once that is known.
struct Places<'a>(&'a [[f64; 2]], Option<Vec<u32>>);

impl<'a> Surface<'a> {
    pub fn new(points: &'a [[f64; 2]], control: Control<'a>) -> Self {
        Self { points, mesh: None, control }
    }

    fn mesh(&mut self) -> Result<&Triangulation2, Failure> {
        let build = || delone::Builder::new().control(self.control).triangulate(self.points);
        let mesh = self.mesh.take().map_or_else(build, Ok)?;
        Ok(self.mesh.insert(mesh))
    }

    fn nearest(&mut self, values: &[f64], places: &mut Places) -> Result<Vec<f64>, Failure> {
        let values = &values[..self.points.len()];
        let first = values.first().copied().unwrap_or(f64::NAN);
        let mut found = memory::filled(first, places.0.len())?;
        if values.iter().any(|&value| value != first) {
            if places.1.is_none() {
                let control = self.control;
                places.1 = Some(self.mesh()?.nearest_all_with(places.0, control)?);
            }
            let pairs = found.iter_mut().zip(places.1.iter().flatten());
            pairs.for_each(|(value, &point)| *value = values[point as usize]);
        }
        Ok(found)
    }

    /// Linear on the surface, and the nearest value beyond it.
    fn sample(&mut self, values: &[f64], places: &mut Places) -> Result<Vec<f64>, Failure> {
        let mut samples = self.nearest(values, places)?;
        if places.1.is_some() {
            let control = self.control;
            let linear =
                self.mesh()?.interpolate_linear_with(values, places.0, f64::NAN, control)?;
            let pairs = samples.iter_mut().zip(linear).filter(|(_, linear)| !linear.is_nan());
            pairs.for_each(|(sample, linear)| *sample = linear);
        }
        Ok(samples)
    }

    /// Extends `values` to `places`, which keep any of their own `heights`.
    pub fn drape(
        &mut self,
        heights: &[Option<f64>],
        places: &[[f64; 2]],
        values: &mut Values,
    ) -> Result<(), Failure> {
        if places.is_empty() {
            return Ok(());
        }
        let places = &mut Places(places, None);
        if let Some(z) = &mut values.z {
            let draped = if heights.contains(&None) { self.sample(z, places)? } else { Vec::new() };
            memory::reserve(z, heights.len())?;
            z.extend(heights.iter().enumerate().map(|(at, own)| own.unwrap_or_else(|| draped[at])));
        }
        for attribute in &mut values.attributes {
            let more = match is_category(attribute) {
                true => self.nearest(&attribute.values, places)?,
                false => self.sample(&attribute.values, places)?,
            };
            append(attribute, &more)?;
        }
        Ok(())
    }

    /// Extends `values` to the points that `mesh` has added.
    pub fn fill(
        &mut self,
        mesh: &Mesh,
        substitutes: Option<&[u32]>,
        values: &mut Values,
    ) -> Result<(), Failure> {
        let places = &mut Places(&mesh.points()[mesh.input_count()..], None);
        if places.0.is_empty() {
            return Ok(());
        }
        let control = self.control;
        let interpolate = |values: &[f64]| {
            control.afford(0, 3 * size_of::<f64>() * mesh.points().len())?;
            let chosen: Option<Vec<f64>> =
                substitutes.map(|all| all.iter().map(|&point| values[point as usize]).collect());
            let mut all = mesh.interpolate(chosen.as_deref().unwrap_or(values))?;
            all.drain(..values.len());
            Ok::<_, Failure>(all)
        };
        if let Some(z) = &mut values.z {
            z.extend(interpolate(z)?);
        }
        for attribute in &mut values.attributes {
            let more = match is_category(attribute) {
                true => self.nearest(&attribute.values, places)?,
                false => interpolate(&attribute.values)?,
            };
            append(attribute, &more)?;
        }
        Ok(())
    }
}

fn is_category(attribute: &Attribute) -> bool {
    CATEGORIES.iter().any(|name| name.eq_ignore_ascii_case(&attribute.name))
}

/// A column of text is `I32` only because its numbers happened to be whole, so that kind gives way.
fn append(attribute: &mut Attribute, more: &[f64]) -> Result<(), Failure> {
    let fit: fn(f64) -> f64 = match attribute.kind {
        ValueKind::U8 | ValueKind::U16 => f64::round,
        ValueKind::F32 => |value| f64::from(value as f32),
        _ => |value| value,
    };
    if attribute.kind == ValueKind::I32 && more.iter().any(|value| value.fract() != 0.0) {
        attribute.kind = ValueKind::F64;
    }
    memory::reserve(&mut attribute.values, more.len())?;
    attribute.values.extend(more.iter().copied().map(fit));
    Ok(())
}

/// Takes out the input's boundary markers, which are not to be interpolated.
pub fn take_markers(values: &mut Values) -> Option<Vec<i32>> {
    let is_markers = |a: &Attribute| a.name == MARKER && a.kind == ValueKind::I32;
    let at = values.attributes.iter().position(is_markers)?;
    Some(values.attributes.remove(at).values.iter().map(|&marker| marker as i32).collect())
}

pub fn point_markers(mesh: &Mesh, given: &[i32], substitutes: Option<&[u32]>) -> Attribute {
    let mut markers = mesh.point_markers(given);
    for (first, &chosen) in substitutes.unwrap_or_default().iter().enumerate() {
        if markers[chosen as usize] == 0 {
            markers[chosen as usize] = markers[first];
        }
    }
    Attribute::new(MARKER, ValueKind::I32, markers.into_iter().map(f64::from).collect())
}
