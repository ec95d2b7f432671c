//! Making a dozen levels of cuts at once, by sorting sites into the cells of a grid.
//!
//! Each level halves the longer side of the cells. A cell's key has a bit for each level, so the halves of a
//! cell are runs of keys. Rounding is monotone, so sites in different columns or rows differ strictly in
//! that coordinate, as a cut requires.

use crate::build::simd::two_to;
use crate::site::{Bounds, Site};

/// The most sites for one grid. They and their copy stay in the second cache.
pub(super) const MOST_SITES: usize = 1 << 14;

pub(super) struct Grid {
    /// For each key, and one more, how many sites come before its cell.
    starts: Vec<u16>,
    /// For each bit of a key, the axis of its cut.
    axes: usize,
}

/// The `1 << bits` cells from `key` on.
#[derive(Clone, Copy)]
pub(super) struct Area {
    key: usize,
    bits: u32,
}

impl Grid {
    /// Sorts `sites`, and returns the whole area. `None` if their box has no usable size.
    #[inline(always)]
    pub fn sort(sites: &mut [Site<2>]) -> Option<(Self, Area)> {
        assert!(sites.len() <= MOST_SITES);
        let Bounds { low, high } = Bounds::around(sites.iter().map(|site| site.at));
        let (whole, bits) = ([high[0] - low[0], high[1] - low[1]], sites.len().ilog2());
        if !(1e-290..1e290).contains(&whole[0].max(whole[1])) {
            return None;
        }
        // The keys of the columns and of the rows.
        let (mut keys, mut sides, mut axes) = ([vec![0_u16], vec![0]], whole, 0);
        for bit in (0..bits).rev() {
            let axis = usize::from(sides[1] > sides[0]);
            (sides[axis], axes) = (0.5 * sides[axis], axes | axis << bit);
        }
        for bit in 0..bits {
            let keys = &mut keys[axes >> bit & 1];
            let len = keys.len();
            keys.extend_from_within(..);
            keys[len..].iter_mut().for_each(|key| *key |= 1 << bit);
        }
        let scales = [0, 1].map(|axis| if keys[axis].len() > 1 { 1.0 / sides[axis] } else { 0.0 });
        let mut starts = vec![0_u16; (1 << bits) + 1];
        let mut copy = sites.to_vec();
        for site in &mut copy {
            let along = |axis: usize| {
                // From 2⁵² on, a number is whole and shows in its low bits.
                let place = (site.at[axis] - low[axis]) * scales[axis] + (two_to(52) - 0.5);
                let place = place.to_bits().saturating_sub(two_to(52).to_bits()) as usize;
                keys[axis][place.min(keys[axis].len() - 1)]
            };
            site.note = u32::from(along(0) | along(1));
            starts[site.note as usize] += 1;
        }
        starts.iter_mut().fold(0, |before, count| {
            *count += before;
            *count
        });
        for site in copy.iter().rev() {
            let start = &mut starts[site.note as usize];
            *start -= 1;
            sites[usize::from(*start)] = *site;
        }
        Some((Self { starts, axes }, Area { key: 0, bits }))
    }

    /// The first cut of `area` with sites on both sides: its axis, how many sites of the grid come before it,
    /// and the halves. `None` if one cell has them all.
    #[inline(always)]
    pub fn cut(&self, Area { mut key, bits }: Area) -> Option<(usize, usize, [Area; 2])> {
        let (start, end) = (self.starts[key], self.starts[key + (1 << bits)]);
        for bits in (0..bits).rev() {
            let upper = key + (1 << bits);
            let middle = self.starts[upper];
            if (middle != start) & (middle != end) {
                let halves = [Area { key, bits }, Area { key: upper, bits }];
                return Some((self.axes >> bits & 1, middle.into(), halves));
            }
            key = std::hint::select_unpredictable(middle == start, upper, key);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use delone_workloads::{Planar, Random};

    use super::*;

    /// The number of cuts in `area`.
    fn check(grid: &Grid, sites: &[Site<2>], area: Area) -> usize {
        let Some((axis, middle, halves)) = grid.cut(area) else { return 0 };
        let [start, end] = [0, 1 << area.bits].map(|k| usize::from(grid.starts[area.key + k]));
        let [below, above] = [start..middle, middle..end].map(|half| Bounds::of(&sites[half]));
        assert!(below.high[axis] < above.low[axis]);
        1 + halves.map(|half| check(grid, sites, half)).iter().sum::<usize>()
    }

    #[test]
    fn every_cut_separates_strictly() {
        let random = &mut Random::new(1);
        for (name, kind) in Planar::ALL.into_iter().cycle().take(60) {
            let scales = [(); 2].map(|()| two_to(random.below(1800) as i64 - 900));
            let scales = if random.below(2) == 0 { scales } else { [scales[0]; 2] };
            let site = |(index, [x, y]): (u32, [f64; 2])| Site {
                at: [(x + 1e3) * scales[0], y * scales[1]],
                index,
                note: 0,
            };
            let points = kind.generate(100 + random.below(2000), 1);
            let mut sites: Vec<_> = (0..).zip(points).map(site).collect();
            let (grid, area) = Grid::sort(&mut sites).unwrap();
            assert!(check(&grid, &sites, area) >= 4, "{name}");
            sites.sort_by_key(|site| site.index);
            assert!((0..).zip(&sites).all(|(index, site)| site.index == index), "{name}");
        }
    }
}
