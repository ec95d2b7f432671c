//! Reading a fuzzer's bytes as geometry that is full of ties, near misses and extreme exponents.

use delone_meshing::{Constraints, Domain};

/// Bytes that read as zeros once they run out.
pub struct Dice<'a> {
    bytes: &'a [u8],
    /// Coordinates are `offset + step * k`, give or take a few ulps.
    offset: f64,
    step: f64,
}

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let frames = [
            (0.0, 1.0),
            (0.0, 0.1),
            (5e6, 0.3),
            (0.0, 5e-324),
            (0.0, 1e307),
            (1.0, 3e-16),
            (-1e-150, 3e-151),
        ];
        let mut dice = Self { bytes, offset: 0.0, step: 0.0 };
        (dice.offset, dice.step) = frames[dice.below(frames.len())];
        dice
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn below(&mut self, limit: usize) -> usize {
        usize::from(self.bytes.split_off_first().copied().unwrap_or(0)) % limit.max(1)
    }

    pub fn index(&mut self, count: usize) -> u32 {
        self.below(count) as u32
    }

    pub fn point<const D: usize>(&mut self) -> [f64; D] {
        std::array::from_fn(|_| {
            let roll = self.below(256);
            let x = self.offset + self.step * (roll % 16) as f64;
            match roll / 16 {
                12 => x.next_up(),
                13 => x.next_down(),
                14 => -x,
                15 => x / 3.0,
                _ => x,
            }
        })
    }

    pub fn points<const D: usize>(&mut self, most: usize) -> Vec<[f64; D]> {
        (0..self.below(most)).map(|_| self.point()).collect()
    }

    /// Up to `most` constraints of any kind, over so many `points`.
    pub fn constraints(&mut self, points: usize, most: usize) -> Constraints {
        let mut all = Constraints::new();
        for _ in 0..self.below(most) {
            match self.below(12) {
                0..5 => all.add_segment([self.index(points), self.index(points)], 0),
                5..8 => all.add_boundary([self.index(points), self.index(points)], 1),
                8 => {
                    let ring = |dice: &mut Self| {
                        Vec::from_iter((0..dice.below(7)).map(|_| dice.index(points)))
                    };
                    all.add_polygon((0..=self.below(2)).map(|_| ring(self)), 2)
                }
                9 => all.add_hole(self.point()),
                10 => all.add_region(self.point(), 1.0, None),
                _ => {
                    all.set_domain([Domain::ConvexHull, Domain::ConvexHullLessHoles][self.below(2)])
                }
            };
        }
        all
    }
}

/// The cells, in an order that does not depend on how they were made.
pub fn sorted<const N: usize>(cells: &[[u32; N]]) -> Vec<[u32; N]> {
    let mut cells = cells.to_vec();
    cells.iter_mut().for_each(|cell| cell.sort_unstable());
    cells.sort_unstable();
    cells
}
