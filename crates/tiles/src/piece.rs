//! The triangulation of some of the points, and which of its cells it hands out.

use delone::{Builder, NO_CELL, Triangulation};
use delone_control::{Phase, Stop, default_float_mode, memory};
use delone_topology::outward_face;

use crate::ball::{Ball, Weighted};
use crate::mesh::{triangulate, weighted};
use crate::{Error, Sector, Sites, Tiling};

/// What all pieces must agree on.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    /// It has no weights.
    pub builder: Builder<'a>,
    /// The greatest weight of all, or 0 without any.
    pub heaviest: f64,
    /// Whether a duplicate of the first height is to stand in for one of the second.
    pub prefers: fn(f64, f64) -> bool,
}

/// The points that are no vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Those equal to an earlier one.
    pub duplicates: u64,
    /// Those of them with another height.
    pub conflicts: u64,
    /// Those hidden by weights.
    pub hidden: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.duplicates += more.duplicates;
        self.conflicts += more.conflicts;
        self.hidden += more.hidden;
    }
}

/// Each cell of the whole triangulation, and each face of its hull, is one piece's own.
pub struct Piece<const D: usize, const N: usize> {
    /// Where a duplicate is preferred, it has taken the row of the first.
    pub sites: Sites<D>,
    /// Their triangulation.
    pub mesh: Triangulation<D, N>,
    /// For each cell.
    pub is_own: Vec<bool>,
    /// Its own faces of the whole hull, counter-clockwise.
    pub hull: Vec<[u32; D]>,
    /// The points that it has dropped for good.
    pub tally: Tally,
}

impl<const D: usize, const N: usize> Piece<D, N> {
    /// For all points that are left in the box `tile`. Returns their border too.
    pub fn of_tile(
        sites: Sites<D>,
        (tiling, tile): (&Tiling<D>, usize),
        rules: Rules,
    ) -> Result<(Self, Sites<D>), Error> {
        default_float_mode!(Self::of_tile(sites, (tiling, tile), rules));
        let (mut piece, control) = (Self::new(sites, rules)?, rules.builder.current_control());
        if piece.is_own.is_empty() {
            let border = piece.vertices()?;
            return Ok((piece, border));
        }
        // The cells that a point outside conflicts with are joined to the hull, so few need a test.
        let (cells, neighbors) = (piece.mesh.cells(), piece.mesh.neighbors());
        let mut is_border: Vec<bool> = memory::zeroed(piece.sites.len())?;
        let (mut is_tested, mut pending): (Vec<bool>, _) =
            (memory::zeroed(cells.len())?, Vec::new());
        for (cell, corner) in piece.hull_sides() {
            let face: [u32; D] = outward_face(&cells[cell], corner);
            face.into_iter().for_each(|vertex| is_border[vertex as usize] = true);
            pending.push(cell);
        }
        while let Some(cell) = pending.pop() {
            control.check()?;
            if !std::mem::replace(&mut is_tested[cell], true)
                && !piece.ball(cell).is_within(tiling.walls(tile), rules.heaviest)
            {
                piece.is_own[cell] = false;
                cells[cell].into_iter().for_each(|vertex| is_border[vertex as usize] = true);
                let around = neighbors[cell].into_iter().filter(|&next| next != NO_CELL);
                pending.extend(around.map(|it| it as usize).filter(|&it| !is_tested[it]));
            }
        }
        if tiling.children(tile).is_some() {
            piece.disown_settled(tiling, rules)?;
        }
        let border = piece.sites.pick((0..is_border.len()).filter(|&row| is_border[row]))?;
        Ok((piece, border))
    }

    /// For all points that the settled boxes of `tiling` have left; or for those in the last of some
    /// `sectors`, each of which is a part of the one before.
    pub fn of_rest(
        sites: Sites<D>,
        (tiling, sectors): (&Tiling<D>, &[Sector<D, N>]),
        rules: Rules,
    ) -> Result<Self, Error> {
        default_float_mode!(Self::of_rest(sites, (tiling, sectors), rules));
        let (mut piece, control) = (Self::new(sites, rules)?, rules.builder.current_control());
        piece.disown_settled(tiling, rules)?;
        let mut sides = Vec::from_iter(piece.hull_sides());
        let face = |piece: &Self, (cell, corner): (usize, usize)| -> [u32; D] {
            outward_face(&piece.mesh.cells()[cell], corner)
        };
        for &(all, sector) in sectors {
            let mut flags = std::mem::take(&mut piece.is_own);
            let start = |cell: usize| all.near(piece.corners(cell)[0].0);
            control.map(
                Phase::Selecting,
                flags.chunks_mut(1024).enumerate(),
                |(chunk, flags)| {
                    let mut nearest = start(1024 * chunk);
                    for (is_own, cell) in flags.iter_mut().zip(1024 * chunk..).filter(|it| *it.0) {
                        *is_own = all.owner((&piece.ball(cell), None), &mut nearest) == sector;
                    }
                    Ok::<_, Stop>(())
                },
            )?;
            // A descent to the far side of a face is long, and the next face is mostly beside it.
            let mut nearest = sides.first().map_or(0, |side| start(side.0));
            sides.retain(|&side @ (cell, _)| {
                let corners = face(&piece, side).map(|it| piece.mesh.points()[it as usize]);
                all.owner((&piece.ball(cell), Some(corners)), &mut nearest) == sector
            });
            // Other sectors may hide the same point, or none may.
            (piece.is_own, piece.tally) = (flags, Tally::default());
        }
        piece.hull = sides.into_iter().map(|side| face(&piece, side)).collect();
        Ok(piece)
    }

    /// With all cells its own.
    pub fn new(mut sites: Sites<D>, rules: Rules) -> Result<Self, Error> {
        let mesh = triangulate(&sites, rules.builder)?;
        let height = |sites: &Sites<D>, row: u32| sites.at(row as usize).height();
        let pairs = mesh.duplicates();
        let conflicts = pairs.iter().filter(|it| height(&sites, it[0]) != height(&sites, it[1]));
        let [duplicates, conflicts, hidden] =
            [pairs.len(), conflicts.count(), mesh.hidden().len()].map(|count| count as u64);
        for &[point, first] in pairs {
            if (rules.prefers)(height(&sites, point), height(&sites, first)) {
                sites.copy(point as usize, first as usize);
            }
        }
        let is_own = memory::filled(true, mesh.cells().len())?;
        let tally = Tally { duplicates, conflicts, hidden };
        Ok(Self { sites, mesh, is_own, hull: Vec::new(), tally })
    }

    /// The points but for the duplicates and the hidden ones.
    pub(crate) fn vertices(&self) -> Result<Sites<D>, Stop> {
        let mut is_dropped: Vec<bool> = memory::zeroed(self.sites.len())?;
        let dropped = self.mesh.duplicates().iter().map(|pair| &pair[0]).chain(self.mesh.hidden());
        dropped.for_each(|&row| is_dropped[row as usize] = true);
        self.sites.pick((0..is_dropped.len()).filter(|&row| !is_dropped[row]))
    }

    /// A cell within a settled box has been handed out, or lies over points that were dropped.
    fn disown_settled(&mut self, tiling: &Tiling<D>, rules: Rules) -> Result<(), Stop> {
        let control = rules.builder.current_control();
        let tiles = self.sites.column(control, |site| tiling.settled_around(site.position()))?;
        let is_old = |cell: usize| {
            let [first, others @ ..] = &self.mesh.cells()[cell].map(|it| tiles[it as usize])[..]
            else {
                return false;
            };
            first.is_some_and(|tile| {
                others.iter().all(|it| it == first)
                    && self.ball(cell).is_within(tiling.walls(tile), rules.heaviest)
            })
        };
        let each = (self.is_own.len(), 1024);
        self.is_own =
            control.tabulate(Phase::Selecting, each, |it| self.is_own[it] && !is_old(it))?;
        Ok(())
    }

    fn corners(&self, cell: usize) -> [Weighted<D>; N] {
        self.mesh.cells()[cell].map(|vertex| weighted(&self.mesh, vertex))
    }

    fn ball(&self, cell: usize) -> Ball<D, N> {
        Ball::new(self.corners(cell))
    }

    fn hull_sides(&self) -> impl Iterator<Item = (usize, usize)> + use<'_, D, N> {
        let links = self.mesh.neighbors().as_flattened().iter().enumerate();
        links.filter(|link| *link.1 == NO_CELL).map(|(at, _)| (at / N, at % N))
    }

    /// The own cells, by the rows of their corners.
    pub fn cells(&self) -> impl Iterator<Item = &[u32; N]> + Clone {
        self.mesh.cells().iter().zip(&self.is_own).filter(|it| *it.1).map(|it| it.0)
    }

    /// The corners of its own cells and faces. A point of a border that is in neither, in any of the last
    /// pieces, is hidden.
    pub fn own_vertices(&self) -> Result<Sites<D>, Stop> {
        let mut is_used: Vec<bool> = memory::zeroed(self.sites.len())?;
        let corners = self.cells().flatten().chain(self.hull.as_flattened());
        corners.for_each(|&row| is_used[row as usize] = true);
        self.sites.pick((0..is_used.len()).filter(|&row| is_used[row]))
    }

    /// Some rows by their numbers in the whole input.
    #[inline]
    pub fn numbers<const K: usize>(&self, rows: &[u32; K]) -> [u64; K] {
        rows.map(|row| self.sites.at(row as usize).number())
    }
}
