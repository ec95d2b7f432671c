//! Points with equal x and y but different z. Every one stays in the output as it was read; the
//! rule only picks which of them the cells refer to.

use delone_control::{CHUNK, Control, Phase, Stop, memory};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Keep {
    #[default]
    First,
    Lowest,
    Highest,
}

impl Keep {
    pub const ALL: [(&str, Self); 3] =
        [("first", Self::First), ("lowest", Self::Lowest), ("highest", Self::Highest)];

    /// Whether a later point of the first height takes the place of one of the second.
    pub fn preference(self) -> fn(f64, f64) -> bool {
        match self {
            Self::First => |_, _| false,
            Self::Lowest => |later, best| later < best,
            Self::Highest => |later, best| later > best,
        }
    }
}

pub struct Conflicts {
    /// The duplicates whose z differs from that of the first point at their place.
    pub count: usize,
    pub rule: Keep,
}

/// Also gives the point that stands for each point, unless the firsts all stand for themselves.
///
/// `duplicates` holds `[point, first]` in order of point, so among equal heights the earliest wins.
/// `z` may lack the last of the `points`, which are no duplicates.
pub(crate) fn choose(
    rule: Keep,
    (points, z): (usize, &[f64]),
    duplicates: &[[u32; 2]],
    control: Control,
) -> Result<(Conflicts, Option<Vec<u32>>), Stop> {
    let height = |point: u32| z[point as usize];
    let count = duplicates.iter().filter(|&&[point, first]| height(point) != height(first)).count();
    if count == 0 || rule == Keep::First {
        return Ok((Conflicts { count, rule }, None));
    }
    let mut chosen = control.tabulate(Phase::Selecting, (points, CHUNK), |point| point as u32)?;
    for &[point, first] in duplicates {
        let best = &mut chosen[first as usize];
        if rule.preference()(height(point), height(*best)) {
            *best = point;
        }
    }
    Ok((Conflicts { count, rule }, Some(chosen)))
}

/// `rows` of points, with what stands for each in its place.
pub fn substituted<const N: usize>(
    rows: &[[u32; N]],
    substitutes: &[u32],
    control: Control,
) -> Result<Vec<[u32; N]>, Stop> {
    let row = |at: usize| rows[at].map(|point| substitutes[point as usize]);
    control.tabulate(Phase::Selecting, (rows.len(), CHUNK), row)
}

/// With `substitutes`, the row of `values` that counts at each point.
pub fn values_at_vertices(
    values: &[f64],
    substitutes: Option<&[u32]>,
    control: Control,
) -> Result<Option<Vec<f64>>, Stop> {
    let chosen = |all: &[u32]| {
        let width = values.len() / all.len();
        let value = |at: usize| values[all[at / width] as usize * width + at % width];
        control.tabulate(Phase::Selecting, (values.len(), CHUNK), value)
    };
    substitutes.map(chosen).transpose()
}

/// The `edges` around a convex mesh, in the order that a plain triangulation gives its hull: from
/// the lowest point, where one of the `duplicates` counts as its first.
pub fn in_hull_order(
    edges: &[[u32; 2]],
    duplicates: &[[u32; 2]],
    control: Control,
) -> Result<Vec<[u32; 2]>, Stop> {
    control.afford(0, 2 * size_of_val(edges))?;
    let first = |point: u32| {
        duplicates
            .binary_search_by_key(&point, |pair| pair[0])
            .map_or(point, |at| duplicates[at][1])
    };
    let mut sorted = edges.to_vec();
    sorted.sort_unstable();
    let next = |edge: &[u32; 2]| sorted.get(sorted.partition_point(|it| it[0] < edge[1])).copied();
    let start = edges.iter().copied().min_by_key(|edge| first(edge[0]));
    let mut ring = memory::with_room(edges.len())?;
    ring.extend(std::iter::successors(start, next).take(edges.len()));
    Ok(ring)
}
