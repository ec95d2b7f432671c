//! Inserting one part's share of a phase.

use super::cavity::Cavity;
use super::fill::Filler;
use super::parts::Part;
use super::slots::FreeSlots;
use super::view::View;
use crate::Error;
use crate::oracle::Oracle;
use crate::simd::Unit;
use crate::site::Site;
use crate::stats::Tally;

/// What stays the same while a worker runs.
#[derive(Clone, Copy)]
pub(super) struct Context<'a, const D: usize, const N: usize, U> {
    pub view: View<'a, D, N>,
    pub oracle: &'a dyn Oracle<D, N>,
    pub unit: U,
    pub part: Part<'a>,
    pub is_weighted: bool,
    pub is_trusted: bool,
}

/// Why an insertion did not happen. The mesh is as it was.
pub(super) enum Stop {
    /// It needs a cell that another worker may need.
    Wall,
    /// The point's weight gives it no cell.
    Hidden,
    /// There are not this many free slots.
    Slots(usize),
    Inconsistent,
}

pub(super) struct Outcome<T> {
    pub put_off: Vec<u32>,
    pub free: FreeSlots,
    /// The size of the cavity for which slots ran out, or 0.
    pub shortfall: usize,
    pub last_created: Option<u32>,
    pub tally: T,
}

pub(super) struct Worker<'a, const D: usize, const N: usize, U, T> {
    context: Context<'a, D, N, U>,
    free: FreeSlots,
    tally: T,
}

impl<'a, const D: usize, const N: usize, U: Unit, T: Tally> Worker<'a, D, N, U, T> {
    pub fn new(context: Context<'a, D, N, U>, free: FreeSlots) -> Self {
        Self { context, free, tally: T::default() }
    }

    /// A cell with a vertex of this part, found by walking from `cell` to some of `share`.
    pub fn find_start(&mut self, share: &[u32], mut cell: u32) -> Option<u32> {
        let Context { view, part, unit, .. } = self.context;
        let anywhere = Context { part: Part::WHOLE, ..self.context };
        let is_own = |cell: u32| view.corners(cell).iter().any(|&vertex| part.owns(vertex));
        let mut targets = share.iter().step_by(share.len() / 16 + 1);
        while !is_own(cell) {
            let target = view.site(*targets.next()?);
            unit.enter(
                #[inline(always)]
                || anywhere.walk(&mut cell, target, &mut self.tally).ok(),
            )?;
        }
        Some(cell)
    }

    pub fn insert_all(self, share: &[u32], start: Option<u32>) -> Result<Outcome<T>, Error> {
        let Self { context, free, mut tally } = self;
        let Some(mut cell) = start else {
            let put_off = share.to_vec();
            return Ok(Outcome { put_off, free, shortfall: 0, last_created: None, tally });
        };
        let (mut cavity, mut filler) = (Cavity::new(), Filler::new(free));
        let (mut put_off, mut shortfall, mut last_created) = (Vec::new(), 0, None);
        for (done, &vertex) in share.iter().enumerate() {
            let inserted = context.unit.enter(
                #[inline(always)]
                || {
                    let point = context.view.site(vertex);
                    context.walk(&mut cell, point, &mut tally)?;
                    cavity.grow(context, cell, point, &mut tally)?;
                    filler.fill(context.view, &cavity, vertex)
                },
            );
            match inserted {
                Ok(created) => (cell, last_created) = (created, Some(created)),
                Err(Stop::Wall) => put_off.push(vertex),
                Err(Stop::Hidden) => {}
                Err(Stop::Slots(faces)) => {
                    cavity.abandon(context.view);
                    put_off.extend(&share[done..]);
                    shortfall = faces;
                    break;
                }
                Err(Stop::Inconsistent) => return Err(Error::Inconsistent),
            }
        }
        let free = filler.into_free(context.view);
        Ok(Outcome { put_off, free, shortfall, last_created, tally })
    }
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Whether a cell's four faces are tested in the four lanes of a vector.
    pub const IN_LANES: bool = N == 4 && U::FILTERS;

    /// The coordinates of `vertices`, one in each lane.
    #[inline(always)]
    pub fn gather(self, vertices: [u32; N]) -> [U::Four; 3] {
        let [a, b, c, d] = [vertices[0], vertices[1], vertices[2], vertices[N - 1]];
        let view = self.view;
        let [a, b, c, d] = [&view.site(a).at, &view.site(b).at, &view.site(c).at, &view.site(d).at];
        [
            self.unit.four([a[0], b[0], c[0], d[0]]),
            self.unit.four([a[1], b[1], c[1], d[1]]),
            self.unit.four([a[D - 1], b[D - 1], c[D - 1], d[D - 1]]),
        ]
    }

    /// From a cell's corners in lanes, the three corners of the face opposite each.
    #[inline(always)]
    pub fn faces(self, [x, y, z]: [U::Four; 3]) -> [[U::Four; 3]; 3] {
        let unit = self.unit;
        [
            [unit.exchange::<3>(x), unit.exchange::<3>(y), unit.exchange::<3>(z)],
            [unit.exchange::<2>(x), unit.exchange::<2>(y), unit.exchange::<2>(z)],
            [unit.exchange::<1>(x), unit.exchange::<1>(y), unit.exchange::<1>(z)],
        ]
    }

    /// `point` in every lane.
    #[inline(always)]
    pub fn spread(self, point: &Site<D>) -> [U::Four; 3] {
        let unit = self.unit;
        [unit.four([point.at[0]; 4]), unit.four([point.at[1]; 4]), unit.four([point.at[D - 1]; 4])]
    }
}
