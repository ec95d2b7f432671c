//! Cutting faces along an outline.
//!
//! Faces clear of the outline are kept or dropped whole. The others, the band, are triangulated
//! together with it, so the mesher decides every crossing exactly and rounds it once.

use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_meshing::Constraints;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::area::{Area, Outline, builder};
use crate::boxes::Bounds;
use crate::surface::{Point, side};

/// Faces that follow each other mostly lie together, so one question often settles this many.
const RUN: usize = 64;

/// Counter-clockwise polygons that meet edge to edge. One without corners is left out.
pub(crate) trait Faces: Sync {
    fn points(&self) -> &[Point];
    fn count(&self) -> usize;
    fn corners(&self, face: usize) -> &[u32];
    /// The face beyond the side that leaves `corner`, or a number that is no face's.
    fn across(&self, face: usize, corner: usize) -> u32;

    fn bounds(&self, faces: impl Iterator<Item = usize>) -> Bounds {
        let corners = faces.flat_map(|face| self.corners(face));
        let bounds = Bounds::around(corners.map(|&corner| self.points()[corner as usize]));
        // A rounded crossing bends the outline by about this much.
        if bounds.is_empty() { bounds } else { bounds.padded(8.0 * bounds.rounding()) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Dropped,
    Whole,
    Cut,
}

#[derive(Default)]
pub(crate) struct Overlay {
    pub fates: Vec<Fate>,
    /// They follow the faces' own points.
    pub added: Vec<Point>,
    /// What is left of the faces that were cut, each with the face that it is part of.
    pub pieces: Vec<([u32; 3], u32)>,
}

impl Overlay {
    pub fn new(faces: &impl Faces, area: &Area, control: Control) -> Result<Self, Error> {
        let finite = faces.points().iter().copied().filter(delone_topology::is_finite);
        let outline = &Outline::new(area, Bounds::around(finite), control)?;
        let mut overlay = Self { fates: fates(faces, outline, control)?, ..Self::default() };
        while overlay.fates.contains(&Fate::Cut) {
            overlay.cut(faces, outline, control)?;
            // A bent edge can cross a sliver beside it. A whole face there joins the band.
            let torn = overlay.torn(faces);
            if torn.is_empty() {
                break;
            }
            torn.into_iter().for_each(|face| overlay.fates[face] = Fate::Cut);
        }
        Ok(overlay)
    }

    fn band(&self) -> impl Iterator<Item = usize> {
        (0..self.fates.len()).filter(|&face| self.fates[face] == Fate::Cut)
    }

    fn cut(
        &mut self,
        faces: &impl Faces,
        outline: &Outline,
        control: Control,
    ) -> Result<(), Error> {
        const OUTSIDE: u32 = u32::MAX - 1;
        let mut own: Vec<u32> = self.band().flat_map(|face| faces.corners(face)).copied().collect();
        control.afford(0, 64 * own.len())?;
        own.sort_unstable();
        own.dedup();
        let local: FxHashMap<u32, u32> = own.iter().copied().zip(0..).collect();
        // The faces' points come first, so that they stand for equal ones of the outline.
        let points = own.iter().map(|&point| faces.points()[point as usize]);
        let points: Vec<_> = points.chain(outline.mesh.points().iter().copied()).collect();
        let (mut constraints, first) = (Constraints::new(), own.len() as u32);
        for rings in outline.outside(control)?.iter() {
            constraints
                .add_polygon(rings.map(|ring| ring.iter().map(|corner| first + corner)), OUTSIDE);
        }
        for face in self.band() {
            constraints
                .add_polygon([faces.corners(face).iter().map(|corner| local[corner])], face as u32);
        }
        let mesh = builder(control).triangulate(points, &constraints)?;

        let (mut numbers, mut added) = (own, Vec::new());
        numbers.resize(mesh.points().len(), u32::MAX);
        let mut number = |point: u32| {
            let slot = &mut numbers[point as usize];
            if *slot == u32::MAX {
                *slot = (faces.points().len() + added.len()) as u32;
                added.push(mesh.points()[point as usize]);
            }
            *slot
        };
        let pieces = mesh.cells().iter().zip(mesh.cell_features().unwrap_or_default());
        let mut pieces: Vec<_> = pieces.filter(|piece| *piece.1 < OUTSIDE).collect();
        pieces.sort_by_key(|piece| piece.1);
        self.pieces =
            pieces.into_iter().map(|(cell, &face)| (cell.map(&mut number), face)).collect();
        self.added = added;
        Ok(())
    }

    /// The whole faces that no longer meet the band edge to edge.
    fn torn(&self, faces: &impl Faces) -> Vec<usize> {
        let sides =
            self.pieces.iter().flat_map(|piece| [0, 1, 2].map(|corner| side(piece.0, corner)));
        let (sides, mut torn): (FxHashSet<_>, _) = (sides.collect(), Vec::new());
        for face in self.band() {
            let corners = faces.corners(face);
            for (at, (&from, &to)) in corners.iter().zip(corners.iter().cycle().skip(1)).enumerate()
            {
                let other = faces.across(face, at) as usize;
                let is_met = || sides.contains(&[from, to]) && !sides.contains(&[to, from]);
                if self.fates.get(other) == Some(&Fate::Whole) && !is_met() {
                    torn.push(other);
                }
            }
        }
        torn
    }
}

fn fates(faces: &impl Faces, outline: &Outline, control: Control) -> Result<Vec<Fate>, Stop> {
    let fate = |bounds: Bounds| match outline.edges.meet(bounds) {
        true => Fate::Cut,
        false if !bounds.is_empty() && outline.contains(bounds.0[0]) => Fate::Whole,
        false => Fate::Dropped,
    };
    control.afford(0, faces.count())?;
    let mut fates = memory::filled(Fate::Dropped, faces.count())?;
    control.map(Phase::Selecting, fates.chunks_mut(CHUNK).enumerate(), |(chunk, fates)| {
        for (run, first) in fates.chunks_mut(RUN).zip((chunk * CHUNK..).step_by(RUN)) {
            let shared = fate(faces.bounds(first..first + run.len()));
            for (own, face) in run.iter_mut().zip(first..) {
                *own = match shared {
                    _ if faces.corners(face).len() < 3 => Fate::Dropped,
                    Fate::Cut => fate(faces.bounds(face..face + 1)),
                    _ => shared,
                };
            }
        }
        Ok::<_, Stop>(())
    })?;
    Ok(fates)
}
