//! z and attributes for the points that the input does not have: those of breaklines, those that
//! meshing adds, and those that an edit inserts.
//!
//! Values are linear, and rounded where their type is a small integer, as a color's is. A category,
//! such as a LiDAR class, has no mean: it is that of the nearest input point.

use std::sync::Arc;

use delone::{Builder, Triangulation2};
use delone_control::{CHUNK, Control, Phase, memory};
use delone_io::{Attribute, ValueKind};
use delone_meshing::Mesh;

use crate::duplicates;
use crate::failure::Failure;
use crate::input::{Dataset, Values};

const CATEGORIES: [&str; 4] = ["classification", "class", "return_number", "label"];

const MARKER: &str = "marker";

/// z, or an attribute.
pub struct Column<'a> {
    pub name: Option<&'a str>,
    pub values: &'a mut Vec<f64>,
    kind: Option<&'a mut ValueKind>,
}

pub fn columns(Values { z, attributes, .. }: &mut Values) -> impl Iterator<Item = Column<'_>> {
    let others = attributes.iter_mut().map(|Attribute { name, kind, values, .. }| Column {
        name: Some(name),
        values,
        kind: Some(kind),
    });
    z.iter_mut().map(|values| Column { name: None, values, kind: None }).chain(others)
}

impl Column<'_> {
    pub fn is_category(&self) -> bool {
        self.name.is_some_and(|name| CATEGORIES.iter().any(|it| it.eq_ignore_ascii_case(name)))
    }

    pub fn grow(&mut self, len: usize) -> Result<(), Failure> {
        memory::reserve(self.values, len - self.values.len())?;
        self.values.resize(len, f64::NAN);
        Ok(())
    }

    pub fn set(&mut self, point: u32, value: f64) {
        self.values[point as usize] = match self.kind.as_deref_mut() {
            Some(ValueKind::U8 | ValueKind::U16) => value.round(),
            Some(ValueKind::F32) => f64::from(value as f32),
            // A column of text is `I32` only because its numbers happened to be whole.
            Some(kind @ ValueKind::I32) if value.fract() != 0.0 => {
                *kind = ValueKind::F64;
                value
            }
            _ => value,
        };
    }
}

/// The input's points, triangulated on their own only if a value calls for it.
pub struct Surface<'a> {
    pub points: &'a [[f64; 2]],
    /// Sorted.
    pub removed: &'a [u32],
    pub mesh: &'a mut Option<Arc<Triangulation2>>,
    pub control: Control<'a>,
}

/// Where values are wanted, and the input point nearest to each place, once that is known.
pub struct Places<'a>(pub &'a [[f64; 2]], pub Option<Vec<u32>>);

impl Surface<'_> {
    pub fn mesh(&mut self) -> Result<Arc<Triangulation2>, Failure> {
        if let Some(mesh) = self.mesh {
            return Ok(mesh.clone());
        }
        let mut mesh = Builder::new().control(self.control).triangulate(self.points)?;
        let inputs = self.removed.partition_point(|&point| (point as usize) < self.points.len());
        mesh.remove_all_with(&self.removed[..inputs], self.control)?;
        Ok(self.mesh.insert(mesh.into()).clone())
    }

    pub fn nearest(&mut self, values: &[f64], places: &mut Places) -> Result<Vec<f64>, Failure> {
        let first = values.first().copied().unwrap_or(f64::NAN);
        let mut found = memory::filled(first, places.0.len())?;
        if values[..self.points.len()].iter().any(|&value| value != first) {
            if places.1.is_none() {
                places.1 = Some(self.mesh()?.nearest_all_with(places.0, self.control)?);
            }
            for (value, &point) in found.iter_mut().zip(places.1.iter().flatten()) {
                *value = values.get(point as usize).copied().unwrap_or(first);
            }
        }
        Ok(found)
    }

    /// Linear on the surface, and the nearest value beyond it.
    fn sample(&mut self, column: &Column, places: &mut Places) -> Result<Vec<f64>, Failure> {
        let mut samples = self.nearest(column.values, places)?;
        if places.1.is_some() && !column.is_category() {
            let linear = self.mesh()?.interpolate_linear_with(
                column.values,
                places.0,
                f64::NAN,
                self.control,
            )?;
            let pairs = samples.iter_mut().zip(linear).filter(|(_, linear)| !linear.is_nan());
            pairs.for_each(|(sample, linear)| *sample = linear);
        }
        Ok(samples)
    }

    /// Extends the attributes among `values` to `places`.
    pub fn drape(&mut self, places: &[[f64; 2]], values: &mut Values) -> Result<(), Failure> {
        let (first, count, places) = (self.points.len(), places.len(), &mut Places(places, None));
        for mut column in columns(values).filter(|column| column.name.is_some() && count > 0) {
            let draped = self.sample(&column, places)?;
            column.grow(first + count)?;
            (first as u32..).zip(draped).for_each(|(point, value)| column.set(point, value));
        }
        Ok(())
    }

    /// Extends `values` to the points that `mesh` has `added`.
    pub fn fill(
        &mut self,
        mesh: &Mesh,
        added: &[u32],
        substitutes: Option<&[u32]>,
        values: &mut Values,
    ) -> Result<(), Failure> {
        if added.is_empty() || columns(values).next().is_none() {
            return Ok(());
        }
        columns(values).try_for_each(|mut column| column.grow(mesh.points().len()))?;
        let (control, each) = (self.control, (added.len(), CHUNK));
        let places =
            control.tabulate(Phase::Finishing, each, |k| mesh.points()[added[k] as usize])?;
        let places = &mut Places(&places, None);
        for mut column in columns(values) {
            if column.is_category() {
                let found = self.nearest(column.values, places)?;
                added.iter().zip(found).for_each(|(&point, value)| column.set(point, value));
            } else {
                fill_in(mesh, added, substitutes, column.values, control)?;
                added.iter().for_each(|&point| column.set(point, column.values[point as usize]));
            }
        }
        Ok(())
    }
}

/// [`Mesh::fill_in`], from the values that count at the vertices.
pub fn fill_in(
    mesh: &Mesh,
    added: &[u32],
    substitutes: Option<&[u32]>,
    values: &mut [f64],
    control: Control,
) -> Result<(), Failure> {
    control.afford(0, values.len())?;
    let Some(mut chosen) = duplicates::values_at_vertices(values, substitutes, control)? else {
        return Ok(mesh.fill_in(values, added)?);
    };
    mesh.fill_in(&mut chosen, added)?;
    added.iter().for_each(|&point| values[point as usize] = chosen[point as usize]);
    Ok(())
}

/// Extends `values` to further points, each given by the shares of three others in it.
pub fn extend_by_blends(values: &mut Values, blends: &[[(u32, f64); 3]]) -> Result<(), Failure> {
    for mut column in columns(values) {
        let first = column.values.len();
        column.grow(first + blends.len())?;
        for (shares, point) in blends.iter().zip(first as u32..) {
            let pairs = shares.map(|(other, share)| (column.values[other as usize], share));
            let nearest = pairs.into_iter().fold(pairs[0], |a, b| if b.1 > a.1 { b } else { a });
            column.set(
                point,
                match column.name {
                    // A cut's points are on the boundary.
                    Some(MARKER) => 1.0,
                    _ if column.is_category() => nearest.0,
                    _ => delone_exact::blend(pairs),
                },
            );
        }
    }
    Ok(())
}

/// Takes out the input's boundary markers, which are not to be interpolated.
pub fn take_markers(values: &mut Values) -> Option<Vec<i32>> {
    let is_markers = |a: &Attribute| a.name == MARKER && a.kind == ValueKind::I32;
    let at = values.attributes.iter().position(is_markers)?;
    Some(values.attributes.remove(at).values.into_iter().map(|marker| marker as i32).collect())
}

/// The marker of each point, if any was `given` or there are segments.
pub fn point_markers(
    mesh: &Mesh,
    given: Option<&[i32]>,
    substitutes: Option<&[u32]>,
    control: Control,
) -> Result<Option<Attribute>, Failure> {
    if given.is_none() && mesh.constraints().segment_count() == 0 {
        return Ok(None);
    }
    mesh.complete(control)?;
    control.afford(0, 12 * mesh.points().len())?;
    let mut markers = mesh.point_markers(given.unwrap_or_default());
    for (first, &chosen) in substitutes.unwrap_or_default().iter().enumerate() {
        if markers[chosen as usize] == 0 {
            markers[chosen as usize] = markers[first];
        }
    }
    Ok(Some(Attribute::new(MARKER, ValueKind::I32, markers.into_iter().map(f64::from).collect())))
}

/// Moves the points of `dataset` to the first of `places`, with their values. Further places become
/// points too, and get their values from the surface of the others.
pub fn rearrange(
    dataset: &mut Dataset<2>,
    places: Vec<[f64; 2]>,
    control: Control,
) -> Result<(), Failure> {
    let Some((points, more)) = places.split_at_checked(dataset.points.len()) else {
        return Err(Failure::usage("every point needs a place"));
    };
    let mut surface = Surface { points, removed: &[], mesh: &mut None, control };
    let (first, places_added) = (points.len() as u32, &mut Places(more, None));
    for mut column in columns(&mut dataset.values).filter(|_| !more.is_empty()) {
        let samples = surface.sample(&column, places_added)?;
        column.grow(places.len())?;
        (first..).zip(samples).for_each(|(point, value)| column.set(point, value));
    }
    dataset.points = places;
    Ok(())
}
