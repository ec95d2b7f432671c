//! A periodic mesh, laid out as a plain one: the points, and then the copies that its cells use.

use delone::{Lattice, NO_CELL, Periodic};
use delone_control::CHUNK;
use delone_io::{Attribute, ValueKind};
use rustc_hash::FxHashMap;

use super::mesh::MeshJob;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Needs, Values};
use crate::output::{Content, Subset};
use crate::report::Step;
use crate::run::Run;
use crate::{Phase, space};

pub struct Unfolded<const D: usize, const N: usize> {
    pub points: Vec<[f64; D]>,
    /// For each, the input point and the periods that it is shifted by.
    pub sources: Vec<u32>,
    pub offsets: Vec<[i32; D]>,
    pub cells: Vec<[u32; N]>,
    /// Also across the sides of the box.
    pub neighbors: Vec<[u32; N]>,
}

impl<const D: usize, const N: usize> Unfolded<D, N> {
    pub fn of(periodic: &Periodic<D, N>, run: &mut Run) -> Result<Self, Failure> {
        let (count, control) = (periodic.points().len(), run.control);
        let mut mesh =
            run.timed(Step::Build, "choosing the cells", |_| Ok(periodic.mesh(control)?))?;
        if mesh.cells.is_empty() {
            let place = if D == 2 {
                "on one line, so there is no triangle"
            } else {
                "in one plane, so there is no tetrahedron"
            };
            return Err(
                run.blame(Failure::input(format!("the points and their copies all lie {place}")))
            );
        }
        let (mut sources, mut offsets) = (Vec::from_iter(0..count as u32), vec![[0; D]; count]);
        let mut numbers = FxHashMap::default();
        let corners = mesh.cells.as_flattened_mut().iter_mut().zip(mesh.offsets.as_flattened());
        for (corner, &offset) in corners.filter(|it| *it.1 != [0; D]) {
            *corner = *numbers.entry((*corner, offset)).or_insert_with(|| {
                sources.push(*corner);
                offsets.push(offset);
                sources.len() as u32 - 1
            });
        }
        let place = |copy: usize| periodic.position(sources[copy], offsets[copy]);
        let points = control.tabulate(Phase::Finishing, (sources.len(), CHUNK), place)?;
        run.report.cells = mesh.cells.len();
        run.report.boundary_faces =
            mesh.neighbors.as_flattened().iter().filter(|&&it| it == NO_CELL).count();
        Ok(Self { points, sources, offsets, cells: mesh.cells, neighbors: mesh.neighbors })
    }

    /// Those of the input for each point, with its `source` and its offsets.
    pub fn values(&self, given: &Values, run: &Run) -> Result<Values, Failure> {
        let mut values = Subset::with_repeats(self.sources.clone()).values(given, run.control)?;
        for (axis, name) in ["offset_a", "offset_b", "offset_c"].into_iter().enumerate().take(D) {
            let counts = self.offsets.iter().map(|it| f64::from(it[axis])).collect();
            values.attributes.push(Attribute::new(name, ValueKind::I32, counts));
        }
        Ok(values)
    }
}

impl MeshJob {
    /// The box is as in [`Space::Periodic`](space::Space::Periodic).
    pub fn in_a_box<const D: usize, const N: usize>(
        &self,
        mut input: Input<D>,
        lattice: (Option<Lattice<D>>, Option<[bool; D]>),
        run: &mut Run,
    ) -> Result<(), Failure> {
        input.list_folders(run)?;
        let files = self.begin(D, input.paths(), run)?;
        let needs = Needs { attributes: files.use_point_attributes(), linework: false };
        let Dataset { points, values, .. } = input.load(needs, run)?;
        let mesh = Unfolded::of(&space::periodic::<D, N>((&points, &values), lattice, run)?, run)?;
        let (values, neighbors) = (mesh.values(&values, run)?, Some(mesh.neighbors.as_flattened()));
        let content =
            Content { neighbors, ..Content::new(&mesh.points, &values, mesh.cells.as_flattened()) };
        self.write(&files, content, &mesh.cells, run)
    }
}
