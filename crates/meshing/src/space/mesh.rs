//! The finished mesh of a solid.

use delone_control::default_float_mode;
use delone_topology::{ConstraintId, VertexId};

use super::cells::reversed;
use super::error::Error;
use super::misses::Miss;
use super::plan::{Home, Plan};
use super::repairs::Repairs;
use super::shape::{Shape, minus};
use super::soup::Soup;
use super::sources::Sources;
use super::surface::Region;
use crate::NO_CELL;

/// A triangle of the boundary, or of an inner wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Face {
    /// Counter-clockwise as seen from outside; for a wall, from the second of its cells.
    pub corners: [u32; 3],
    /// The cell behind it, and the one before it or [`NO_CELL`].
    pub cells: [u32; 2],
    /// The face of the input that holds its centroid; `None` where it closes an open surface. It may reach into
    /// others that are coplanar and have the same marker.
    pub source: Option<u32>,
    /// That face's marker; on the boundary, 1 in place of 0. Closing faces have the next number that is free.
    pub marker: i32,
}

/// Positively oriented tetrahedra that fill a solid.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    points: Vec<[f64; 3]>,
    input_count: usize,
    vertex_count: usize,
    duplicates: Vec<[u32; 2]>,
    cells: Vec<[u32; 4]>,
    neighbors: Vec<[u32; 4]>,
    faces: Vec<Face>,
    cell_attributes: Option<Vec<f64>>,
    surface_points: usize,
    repairs: Repairs,
    misses: Vec<Miss>,
}

impl Mesh {
    pub(super) fn new(
        mut plan: Plan,
        (given, soup): (&[[f64; 3]], &Soup),
        regions: Option<&[Option<Region>]>,
        repairs: Repairs,
        misses: Vec<Miss>,
    ) -> Result<Self, Error> {
        plan.control.afford(0, 40 * plan.cells.topology.len())?;
        let (mut points, mut numbers) = (given.to_vec(), vec![u32::MAX; plan.points.len()]);
        plan.cells.topology.cells().as_flattened().iter().for_each(|&it| numbers[it as usize] = it);
        for (vertex, number) in
            (0..).zip(&mut numbers).skip(given.len()).filter(|it| *it.1 != u32::MAX)
        {
            *number = points.len() as u32;
            points.push(plan.points.place(VertexId(vertex)));
        }
        if points.len() - given.len() > plan.budget {
            return Err(Error::OverBudget { budget: plan.budget });
        }
        let is_on_surface = |it: &(&Home, &u32)| {
            matches!(it.0, Home::Segment { .. } | Home::Facet(_)) && *it.1 != u32::MAX
        };
        let surface_points = plan.homes.iter().zip(&numbers).filter(is_on_surface).count();
        let sources = Sources::new(&plan, soup);
        let face = |id: ConstraintId| {
            let (face, topology) = (plan.cells.face_at(id)?, &plan.cells.topology);
            let (corners, beyond) = (reversed(plan.cells.triangle(face)), topology.neighbor(face));
            let tag = sources.tag(&plan, topology.constraints[id].label, corners);
            Some(Face {
                corners: corners.map(|it| numbers[it]),
                cells: [face.cell().0, beyond.map_or(NO_CELL, |it| it.0)],
                source: tag.source,
                marker: if tag.marker == 0 && beyond.is_none() { 1 } else { tag.marker },
            })
        };
        let mut faces: Vec<Face> = plan.cells.constraint_ids().filter_map(face).collect();
        faces.sort_by_key(|it| (it.cells[1] != NO_CELL, it.source.unwrap_or(u32::MAX)));
        let topology = &mut plan.cells.topology;
        topology.lift_constraints();
        let attribute = |region: Option<Region>| region.map_or(0.0, |it| it.attribute);
        Ok(Self {
            points,
            input_count: given.len(),
            vertex_count: numbers.iter().filter(|&&it| it != u32::MAX).count(),
            duplicates: soup.duplicates.clone(),
            cells: topology
                .cells()
                .iter()
                .map(|cell| cell.map(|it| numbers[it as usize]))
                .collect(),
            neighbors: topology.neighbors().to_vec(),
            faces,
            cell_attributes: regions.map(|all| {
                topology.labels.iter().map(|&room| attribute(all[room as usize])).collect()
            }),
            surface_points,
            repairs,
            misses,
        })
    }

    /// The input's points, with their numbers and their bits, and then the added ones. No cell uses one that
    /// repeats an earlier one, or is not on the solid.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// How many of the points are the input's.
    pub fn input_count(&self) -> usize {
        self.input_count
    }

    /// How many of the points are corners of cells.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// Each point that repeats an earlier one, and the first of those, which stands for it.
    pub fn duplicates(&self) -> &[[u32; 2]] {
        &self.duplicates
    }

    /// The corners of each cell.
    pub fn cells(&self) -> &[[u32; 4]] {
        &self.cells
    }

    /// The cell opposite each corner, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; 4]] {
        &self.neighbors
    }

    /// The boundary, and after it the inner walls.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// If the surface has regions: for each cell, the attribute of its region, or 0.
    pub fn cell_attributes(&self) -> Option<&[f64]> {
        self.cell_attributes.as_deref()
    }

    /// How many of the added points are on the surface, other than where it crosses itself.
    pub fn surface_points(&self) -> usize {
        self.surface_points
    }

    /// The cells that miss a bound, in order.
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    /// Counts the dihedral angles, six for each cell, from 0° to 180° in steps of 10°.
    pub fn dihedral_angles(&self) -> [usize; 18] {
        default_float_mode!(self.dihedral_angles());
        let (mut counts, limits) =
            ([0; 18], Vec::from_iter((1..18).map(|k| (10.0 * f64::from(k)).to_radians().cos())));
        for cell in &self.cells {
            let [a, b, c, d] = cell.map(|it| self.points[it as usize].map(|x| x / 2.0));
            let edges = [b, c, d].map(|it| minus(it, a));
            let size = edges.as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            for cosine in Shape(edges.map(|edge| edge.map(|x| x / size))).dihedral_cosines() {
                counts[limits.partition_point(|&limit| cosine <= limit + 1e-12)] += 1;
            }
        }
        counts
    }

    /// What was done about the faults of the surface.
    pub fn repairs(&self) -> Repairs {
        self.repairs
    }
}
