//! A constrained mesh that takes edits, and carries its linework and its values through them.
//!
//! A clone is a share: whoever edits one first copies the parts that it changes. An edit that is
//! refused changes nothing.

use std::collections::HashSet;
use std::sync::Arc;

use delone::Triangulation2;
use delone_control::{Control, memory};
use delone_meshing::{Domain, Error, Mesh};

use super::added::{self, Places, Surface};
use super::ground::over;
use super::refine::{self, RefineOptions};
use crate::duplicates::{self, Keep};
use crate::failure::Failure;
use crate::input::Values;
use crate::linework::{Linework, undirected};
use crate::run::Run;
use crate::shared::unshared;

#[derive(Clone)]
pub struct Editable {
    pub mesh: Arc<Mesh>,
    /// What the mesh's constraints were made from.
    pub linework: Arc<Linework>,
    rule: Keep,
    /// For every point, without the markers.
    values: Arc<Values>,
    /// Those that the input gave its points.
    markers: Option<Arc<[i32]>>,
    /// That of a [`Surface`].
    inputs: Option<Arc<Triangulation2>>,
}

impl Editable {
    /// It has no values until they are [set](Self::set_values).
    pub fn new(mesh: Mesh, linework: Linework, rule: Keep) -> Self {
        let (mesh, linework) = (Arc::new(mesh), Arc::new(linework));
        Self { mesh, linework, rule, values: Arc::default(), markers: None, inputs: None }
    }

    /// Takes values for every point, such as [`values`](Self::values) gives.
    pub fn set_values(&mut self, mut values: Values, control: Control) -> Result<(), Failure> {
        let mut markers = added::take_markers(&mut values);
        self.values = values.into();
        if let Some(given) = &mut markers {
            // One that a point has from a segment must go with the segment.
            let derived = added::point_markers(
                &self.mesh,
                None,
                self.substitutes(control)?.as_deref(),
                control,
            )?;
            let pairs = given.iter_mut().zip(derived.iter().flat_map(|it| &it.values));
            pairs
                .filter(|(given, derived)| f64::from(**given) == **derived)
                .for_each(|it| *it.0 = 0);
        }
        self.markers = markers.map(Into::into);
        Ok(())
    }

    pub fn values(&self, control: Control) -> Result<Values, Failure> {
        let (given, substitutes) = (self.markers.as_deref(), self.substitutes(control)?);
        let markers = added::point_markers(&self.mesh, given, substitutes.as_deref(), control)?;
        control.afford(0, self.value_bytes())?;
        let mut values = Values::clone(&self.values);
        values.attributes.extend(markers);
        Ok(values)
    }

    /// As [`Plane::substitutes`](super::Plane::substitutes).
    pub fn substitutes(&self, control: Control) -> Result<Option<Vec<u32>>, Failure> {
        let Some(z) = self.values.z.as_ref().filter(|_| self.rule != Keep::First) else {
            return Ok(None);
        };
        let points = (self.mesh.points().len(), &z[..]);
        Ok(duplicates::choose(self.rule, points, self.mesh.duplicates(), control)?.1)
    }

    /// The rows of `values` that count at each point, unless each counts for itself.
    pub fn at_vertices(
        &self,
        values: &[f64],
        control: Control,
    ) -> Result<Option<Vec<f64>>, Failure> {
        Ok(duplicates::values_at_vertices(values, self.substitutes(control)?.as_deref(), control)?)
    }

    /// Among a value for each point, sets those of the points that meshing has `added`.
    pub fn fill_in(
        &self,
        values: &mut [f64],
        added: &[u32],
        control: Control,
    ) -> Result<(), Failure> {
        added::fill_in(&self.mesh, added, self.substitutes(control)?.as_deref(), values, control)
    }

    /// Returns the indices of `points`. A column that is not among those `given` for them is linear
    /// on the mesh, and beyond it that of the nearest input point.
    pub fn insert(
        &mut self,
        points: &[[f64; 2]],
        given: Values,
        run: &Run,
    ) -> Result<Vec<u32>, Failure> {
        let (control, substitutes) = (run.control, self.substitutes(run.control)?);
        let (bytes, mesh) = (self.value_bytes(), &self.mesh);
        let values = unshared(&mut self.values, bytes, control)?;
        let (mut surface, mut samples) = (surface(mesh, &mut self.inputs, control), Vec::new());
        let places = &mut Places(points, None);
        for column in added::columns(values) {
            memory::reserve(column.values, points.len())?;
            let own = match column.name {
                None => given.z.as_ref(),
                Some(name) => {
                    given.attributes.iter().find(|it| it.name == name).map(|it| &it.values)
                }
            };
            samples.push(match own {
                Some(own) => memory::copied(own, points.len())?,
                None if column.is_category() => surface.nearest(column.values, places)?,
                None => {
                    let chosen = duplicates::values_at_vertices(
                        column.values,
                        substitutes.as_deref(),
                        control,
                    )?;
                    let all = chosen.as_ref().unwrap_or(column.values);
                    let mut linear =
                        mesh.interpolate_linear_with(all, points, f64::NAN, control)?;
                    if linear.iter().any(|value| value.is_nan()) {
                        let pairs = linear.iter_mut().zip(surface.nearest(all, places)?);
                        pairs.filter(|it| it.0.is_nan()).for_each(|(value, near)| *value = near);
                    }
                    linear
                }
            });
        }
        let indices = own(&mut self.mesh, control)?.insert_all_with(points, control)?;
        for (mut column, samples) in added::columns(values).zip(samples) {
            column.grow(self.mesh.points().len())?;
            indices.iter().zip(samples).for_each(|(&point, value)| column.set(point, value));
        }
        self.clear_markers(&indices);
        Ok(indices)
    }

    pub fn remove(&mut self, points: &[u32], run: &Run) -> Result<(), Failure> {
        // Removal stops half way only where it would leave no cell.
        let leaving: HashSet<_> = points.iter().collect();
        let may_empty =
            self.mesh.cells().iter().all(|cell| cell.iter().any(|v| leaving.contains(v)));
        let backup = may_empty.then(|| self.mesh.clone());
        if let Err(error) = own(&mut self.mesh, run.control)?.remove_all_with(points, run.control) {
            backup.into_iter().for_each(|backup| self.mesh = backup);
            return Err(self.explain(error));
        }
        self.inputs.take_if(|_| points.iter().any(|&it| (it as usize) < self.mesh.input_count()));
        Ok(())
    }

    /// Returns the points that were added, at crossings.
    pub fn add(&mut self, more: Linework, run: &Run) -> Result<Vec<u32>, Failure> {
        if ![Domain::Enclosed, self.linework.domain].contains(&more.domain) {
            return Err(Failure::usage("a mesh keeps the kind of domain that it was built with"));
        }
        let control = run.control;
        // What could fail in finding values is tried first, since the mesh cannot go back.
        let bytes = self.value_bytes();
        control.afford(0, bytes)?;
        if added::columns(unshared(&mut self.values, bytes, control)?).any(|it| it.is_category()) {
            surface(&self.mesh, &mut self.inputs, control).mesh()?;
        }
        let has_seeds = more.holes.len() + more.regions.len() > 0;
        let strays = |mesh: &Mesh| match has_seeds {
            true => mesh.complete(control).map(|()| mesh.repairs().stray_seeds),
            false => Ok(0),
        };
        let earlier_strays = strays(&self.mesh)?;

        let constraints = more.to_constraints(control)?;
        let bytes = self.linework.bytes();
        let linework = unshared(&mut self.linework, bytes, control)?;
        let (_, added) =
            own(&mut self.mesh, control)?.add_constraints_with(&constraints, control)?;
        linework.append(more);
        self.fill(&added, control)?;
        refine::warn_of_strays(strays(&self.mesh)?.saturating_sub(earlier_strays), run);
        Ok(added)
    }

    /// Takes out the segments and the boundaries that have these `ends`, in either order.
    pub fn remove_segments(&mut self, ends: &[[u32; 2]], run: &Run) -> Result<(), Failure> {
        let leaving: HashSet<_> = ends.iter().copied().map(undirected).collect();
        let leaves = |ends: [u32; 2]| leaving.contains(&undirected(ends));
        let (numbers, found): (Vec<_>, HashSet<_>) = (self.mesh.constraints().ends())
            .filter_map(|(number, ends)| leaves(ends).then_some((number, undirected(ends))))
            .unzip();
        if let Some([a, b]) = ends.iter().find(|&&ends| !found.contains(&undirected(ends))) {
            return Err(Failure::input(format!(
                "no segment of the constraints runs from point {a} to point {b}; name a whole one, \
                 not an edge along it"
            )));
        }
        let bytes = self.linework.bytes();
        unshared(&mut self.linework, bytes, run.control)?;
        let removal = own(&mut self.mesh, run.control)?.remove_segments_with(&numbers, run.control);
        removal.map_err(|error| self.explain(error))?;
        let linework = Arc::make_mut(&mut self.linework);
        linework.segments.retain(|segment| !leaves(segment.0));
        linework.boundaries.retain(|segment| !leaves(segment.0));
        Ok(())
    }

    /// The finer mesh, and the points that were added.
    pub fn refined(&self, options: RefineOptions, run: &Run) -> Result<(Self, Vec<u32>), Failure> {
        let (mesh, added) = options
            .builder()
            .control(run.control)
            .refined(&self.mesh)
            .map_err(over(options.budget()))?;
        refine::warn_if_unresolved(&mesh, run);
        let mut finer = Self { mesh: mesh.into(), ..self.clone() };
        finer.fill(&added, run.control)?;
        Ok((finer, added))
    }

    /// A new point may have taken the slot of a removed one.
    fn clear_markers(&mut self, points: &[u32]) {
        let Some(markers) = &mut self.markers else { return };
        for point in points.iter().map(|&point| point as usize) {
            if markers.get(point).is_some_and(|&marker| marker != 0) {
                Arc::make_mut(markers)[point] = 0;
            }
        }
    }

    fn fill(&mut self, added: &[u32], control: Control) -> Result<(), Failure> {
        self.clear_markers(added);
        let (substitutes, bytes) = (self.substitutes(control)?, self.value_bytes());
        let values = unshared(&mut self.values, bytes, control)?;
        surface(&self.mesh, &mut self.inputs, control).fill(
            &self.mesh,
            added,
            substitutes.as_deref(),
            values,
        )
    }

    fn value_bytes(&self) -> usize {
        let columns = self.values.attributes.iter().map(|it| &it.values).chain(&self.values.z);
        columns.map(|values| size_of_val(&values[..])).sum()
    }

    /// Names a segment by its ends, since front ends do not show its number.
    fn explain(&self, error: Error) -> Failure {
        let name = |number: u32| {
            let [a, b] =
                self.mesh.constraints().ends().find(|it| it.0 == number).unwrap_or_default().1;
            format!("the segment from point {a} to point {b}")
        };
        match error {
            Error::SegmentEnd { point, segment } => Failure::input(format!(
                "point {point} is an end of {}, and cannot be removed before it",
                name(segment as u32)
            )),
            Error::PolygonSide { segment } => Failure::input(format!(
                "{} is a side of a polygon, which must stay closed",
                name(segment)
            )),
            error => error.into(),
        }
    }
}

fn own<'a>(mesh: &'a mut Arc<Mesh>, control: Control) -> Result<&'a mut Mesh, Failure> {
    // With its lists, and the closed copy of its cells that queries walk in.
    let bytes = 8 * size_of_val(mesh.cells()) + 4 * size_of_val(mesh.points());
    unshared(mesh, bytes + 100 * mesh.constraints().segment_count(), control)
}

fn surface<'a>(
    mesh: &'a Mesh,
    inputs: &'a mut Option<Arc<Triangulation2>>,
    control: Control<'a>,
) -> Surface<'a> {
    Surface {
        points: &mesh.points()[..mesh.input_count()],
        removed: mesh.removed(),
        mesh: inputs,
        control,
    }
}
