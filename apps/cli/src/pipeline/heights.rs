//! Points with equal x and y but different z. Every one stays in the output as it was read; the
//! rule only picks which of them the cells refer to.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Keep {
    First,
    Lowest,
    Highest,
}

pub struct Conflicts {
    /// The duplicates whose z differs from that of the first point at their place.
    pub count: usize,
    pub rule: Keep,
}

/// Also gives the point that stands for each point, unless the firsts all stand for themselves.
///
/// `duplicates` holds `[point, first]` in order of point, so among equal heights the earliest wins.
pub fn choose(rule: Keep, z: &[f64], duplicates: &[[u32; 2]]) -> (Conflicts, Option<Vec<u32>>) {
    let height = |point: u32| z[point as usize];
    let count = duplicates.iter().filter(|&&[point, first]| height(point) != height(first)).count();
    let chosen = (count > 0 && rule != Keep::First).then(|| {
        let sign = if rule == Keep::Highest { 1.0 } else { -1.0 };
        let mut chosen: Vec<u32> = (0..z.len() as u32).collect();
        for &[point, first] in duplicates {
            let best = &mut chosen[first as usize];
            if sign * height(point) > sign * height(*best) {
                *best = point;
            }
        }
        chosen
    });
    (Conflicts { count, rule }, chosen)
}
