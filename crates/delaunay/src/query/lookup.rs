//! The tables behind queries. Each is made on first use, so a plain triangulation pays for none.

use std::array::from_fn;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::View;
use crate::geometry::{self, adds_a_dimension};
use crate::memory::{self, CHUNK};
use crate::mesh::cached;
use crate::order::scramble;
use crate::site::Bounds;
use crate::{Error, Mesh, NO_CELL, NO_POINT, Triangulation};

/// One cell in so many is a landmark.
pub(super) const CELLS_PER_LANDMARK: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup<const N: usize> {
    /// For each point, a cell that it is a corner of, or `NO_CELL`. Edits keep it true.
    pub vertex_cells: OnceLock<Vec<u32>>,
    /// A k-d tree, with each node in the middle of its subtree. Only a hint: edits let it age.
    pub landmarks: OnceLock<Vec<Landmark<N>>>,
    /// A cell near the last edit.
    pub recent: u32,
    pub completion: OnceLock<Result<Box<Completion<N>>, Error>>,
}

/// A cell to start walks from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark<const N: usize> {
    /// Its centroid, and a spare entry.
    at: [f64; N],
    cell: u32,
    axis: u8,
}

/// Points that span too few dimensions, followed by enough others to make cells. Every cell has all
/// of those, so the edges among the true points are the Delaunay edges within their line or plane.
#[derive(Clone, Debug)]
pub(crate) struct Completion<const N: usize> {
    coordinates: Vec<f64>,
    weights: Option<Vec<f64>>,
    mesh: Mesh<N>,
}

impl<'a, const D: usize, const N: usize> View<'a, D, N> {
    pub fn vertex_cells(self) -> &'a [u32] {
        cached(&self.mesh.lookup.vertex_cells, || {
            let mut lowest = vec![NO_CELL; self.points.len()];
            let shared = memory::shared_words(&mut lowest);
            self.mesh.cells.par_iter().enumerate().with_min_len(CHUNK).for_each(
                |(cell, corners)| {
                    for slot in corners.map(|vertex| &shared[vertex as usize]) {
                        if slot.load(Relaxed) > cell as u32 {
                            slot.fetch_min(cell as u32, Relaxed);
                        }
                    }
                },
            );
            lowest
        })
        .as_slice()
    }

    /// The vertices below `count`, each with a cell, in the order of the cells, which is spatial. Then
    /// the position of each point in that list, or `NO_POINT`.
    pub fn vertices_in_order(self, count: usize) -> (Vec<(u32, u32)>, Vec<u32>) {
        let homes = (0..).zip(self.vertex_cells()[..count].iter().copied());
        let mut homes: Vec<(u32, u32)> = homes.filter(|home| home.1 != NO_CELL).collect();
        homes.par_sort_unstable_by_key(|&(point, cell)| u64::from(cell) << 32 | u64::from(point));
        let mut positions = vec![NO_POINT; count];
        (0..).zip(&homes).for_each(|(position, home)| positions[home.0 as usize] = position);
        (homes, positions)
    }

    pub(super) fn landmarks(self) -> &'a [Landmark<N>] {
        cached(&self.mesh.lookup.landmarks, || {
            let groups = (0..self.mesh.cells.len() / CELLS_PER_LANDMARK).into_par_iter();
            let pick = |group: usize| {
                let offset = (scramble(group as u64) >> 32) as usize % CELLS_PER_LANDMARK;
                self.landmark((group * CELLS_PER_LANDMARK + offset) as u32)
            };
            let mut landmarks: Vec<_> = groups.with_min_len(CHUNK).map(pick).collect();
            arrange::<D, N>(&mut landmarks);
            landmarks
        })
        .as_slice()
    }

    fn landmark(self, cell: u32) -> Landmark<N> {
        let corners = self.corners(cell);
        let at = from_fn(|axis| corners.iter().map(|at| at[axis % D] / N as f64).sum());
        Landmark { at, cell, axis: 0 }
    }

    /// A cell near `point`. There must be cells.
    pub fn start(self, point: [f64; D]) -> u32 {
        let last = self.mesh.cells.len() as u32 - 1;
        let distance = |landmark: &Landmark<N>| {
            (0..D).map(|axis| (landmark.at[axis] - point[axis]).abs()).sum::<f64>()
        };
        let recent = self.landmark(self.mesh.lookup.recent.min(last));
        let (mut best, mut tree) = ((distance(&recent), recent.cell), self.landmarks());
        while let Some(node) = tree.get(tree.len() / 2) {
            if distance(node) < best.0 && node.cell <= last {
                best = (distance(node), node.cell);
            }
            let (axis, middle) = (usize::from(node.axis), tree.len() / 2);
            tree = if point[axis] < node.at[axis] { &tree[..middle] } else { &tree[middle + 1..] };
        }
        best.1
    }
}

fn arrange<const D: usize, const N: usize>(tree: &mut [Landmark<N>]) {
    if tree.len() < 2 {
        return;
    }
    let some = tree.iter().step_by(1 + tree.len() / 64);
    let axis = Bounds::<D>::around(some.map(|node| from_fn(|k| node.at[k]))).longest_side().0;
    let (below, node, above) =
        tree.select_nth_unstable_by(tree.len() / 2, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    node.axis = axis as u8;
    if below.len() > 2048 {
        rayon::join(|| arrange::<D, N>(below), || arrange::<D, N>(above));
    } else {
        arrange::<D, N>(below);
        arrange::<D, N>(above);
    }
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// This mesh if it has cells or no vertices, and otherwise its [`Completion`].
    pub(crate) fn completed(&self) -> Result<View<'_, D, N>, Error> {
        if !self.cells().is_empty() || self.vertex_count() == 0 {
            return Ok(self.view());
        }
        let completion = cached(&self.mesh.lookup.completion, || self.complete());
        let Completion { coordinates, weights, mesh } =
            &**completion.as_ref().map_err(Error::clone)?;
        Ok(View { points: coordinates.as_chunks().0, weights: weights.as_deref(), mesh })
    }

    fn complete(&self) -> Result<Box<Completion<N>>, Error> {
        let (mut points, mut weights) = (self.points.clone(), self.weights.clone());
        let mut basis: Vec<[f64; D]> = self.basis().iter().map(|&v| points[v as usize]).collect();
        let reach = Bounds::around(self.present().map(|v| points[v as usize])).longest_side().1;
        for axis in 0..D {
            let mut apex = basis[0];
            let step = reach.max(apex[axis].abs()).clamp(f64::MIN_POSITIVE, f64::MAX);
            apex[axis] -= step.copysign(apex[axis]);
            if adds_a_dimension(&basis, apex) {
                basis.push(apex);
                points.push(apex);
                weights.iter_mut().for_each(|weights| weights.push(0.0));
            }
        }
        let mesh = build_without(&points, weights.as_deref(), self.removed())?;
        Ok(Box::new(Completion { coordinates: points.into_flattened(), weights, mesh }))
    }

    /// The points that are not removed.
    pub(crate) fn present(&self) -> impl Iterator<Item = u32> {
        all_but(self.points.len(), self.removed())
    }

    /// Points that span what all do. They are picked as if at random, so that removing points in
    /// order seldom hits one.
    pub(crate) fn basis(&self) -> Vec<u32> {
        let mut order: Vec<u32> = self.present().collect();
        order.sort_unstable_by_key(|&point| scramble(point.into()));
        let mut places = Vec::new();
        order.retain(|&point| {
            let at = self.points[point as usize];
            adds_a_dimension(&places, at).then(|| places.push(at)).is_some()
        });
        order
    }
}

fn all_but(count: usize, sorted: &[u32]) -> impl Iterator<Item = u32> {
    let mut skipped = sorted.iter().peekable();
    (0..count as u32).filter(move |point| skipped.next_if_eq(&point).is_none())
}

/// A fresh mesh of all points but the sorted `removed`, in the numbering of all.
pub(crate) fn build_without<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    removed: &[u32],
) -> Result<Mesh<N>, Error> {
    if removed.is_empty() {
        return Ok(geometry::build::<D, N>(points, weights)?.mesh);
    }
    let present: Vec<u32> = all_but(points.len(), removed).collect();
    let mut mesh = build_of(points, weights, &present)?;
    mesh.removed = removed.to_vec();
    Ok(mesh)
}

/// A fresh mesh of the sorted `chosen` points, in the numbering of all.
pub(crate) fn build_of<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
    chosen: &[u32],
) -> Result<Mesh<N>, Error> {
    let points: Vec<[f64; D]> = chosen.iter().map(|&point| points[point as usize]).collect();
    let weights: Option<Vec<f64>> =
        weights.map(|weights| chosen.iter().map(|&point| weights[point as usize]).collect());
    let mut mesh = geometry::build::<D, N>(&points, weights.as_deref())?.mesh;
    let lists =
        [mesh.cells.as_flattened_mut(), mesh.duplicates.as_flattened_mut(), &mut mesh.hidden];
    lists.into_iter().flatten().for_each(|point| *point = chosen[*point as usize]);
    Ok(mesh)
}
