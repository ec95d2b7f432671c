//! Half-open boxes that fill space, as the leaves of a k-d tree.

use delone_control::{Control, Stop};

use crate::Sites;

/// The lowest and the highest corner, which may be infinite.
pub(crate) type Walls<const D: usize> = [[f64; D]; 2];

/// A tree of boxes, by number. Box 0 is all of space, and children have greater numbers than parents.
#[derive(Clone)]
pub struct Tiling<const D: usize> {
    cuts: Vec<Cut>,
    walls: Vec<Walls<D>>,
    /// Whether the cells inside have been handed out.
    is_settled: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Cut {
    at: f64,
    axis: u32,
    /// The box below the cut, which the other follows. 0 for a leaf.
    low: u32,
}

impl<const D: usize> Default for Tiling<D> {
    fn default() -> Self {
        let space = [[f64::NEG_INFINITY; D], [f64::INFINITY; D]];
        Self { cuts: vec![Cut::default()], walls: vec![space], is_settled: vec![false] }
    }
}

impl<const D: usize> Tiling<D> {
    /// Cuts a leaf into at most `count` with about equal shares of a `sample` of its points, and
    /// returns them. Equal points are never parted.
    pub fn split(&mut self, leaf: usize, sample: &Sites<D>, count: usize) -> Vec<usize> {
        let mut points = Vec::from_iter(sample.iter().map(|site| site.position()));
        let (mut pending, mut leaves) = (vec![(leaf, &mut points[..], count)], Vec::new());
        while let Some((tile, points, count)) = pending.pop() {
            let Some((axis, below)) = (count > 1).then(|| part(points, count)).flatten() else {
                leaves.push(tile);
                continue;
            };
            let (at, low) = (points[below][axis], self.cuts.len());
            self.cuts[tile] = Cut { at, axis: axis as u32, low: low as u32 };
            for side in [1, 0] {
                let mut walls = self.walls[tile];
                walls[side][axis] = at;
                self.walls.push(walls);
                self.cuts.push(Cut::default());
                self.is_settled.push(false);
            }
            let share = ((below * count + points.len() / 2) / points.len()).clamp(1, count - 1);
            let (lower, upper) = points.split_at_mut(below);
            pending.extend([(low + 1, upper, count - share), (low, lower, share)]);
        }
        leaves
    }

    /// The points of each of the `leaves`, which are all those within the box `tile`.
    pub fn deal(
        &self,
        (tile, leaves): (usize, &[usize]),
        sites: &Sites<D>,
        control: Control,
    ) -> Result<Vec<Sites<D>>, Stop> {
        let places = self.places((tile, leaves), sites, control)?;
        sites.deal(leaves.len(), places.iter().copied().zip(0..))
    }

    /// Which of those each point is in.
    pub fn places(
        &self,
        (tile, leaves): (usize, &[usize]),
        sites: &Sites<D>,
        control: Control,
    ) -> Result<Vec<u32>, Stop> {
        let first = leaves.iter().copied().min().unwrap_or(0);
        let mut places = vec![0; self.len() - first];
        leaves.iter().zip(0..).for_each(|(leaf, place)| places[leaf - first] = place);
        sites.column(control, |site| places[self.descend(tile, site.position(), |_| false) - first])
    }

    /// The leaf that holds `point`.
    pub(crate) fn leaf_around(&self, point: [f64; D]) -> usize {
        self.descend(0, point, |_| false)
    }

    #[inline]
    fn descend(&self, mut tile: usize, point: [f64; D], stops: impl Fn(usize) -> bool) -> usize {
        while let Cut { at, axis, low: low @ 1.. } = self.cuts[tile]
            && !stops(tile)
        {
            tile = low as usize + usize::from(point[axis as usize % D] >= at);
        }
        tile
    }

    /// Notes that the piece for this box is done.
    pub fn settle(&mut self, tile: usize) {
        self.is_settled[tile] = true;
    }

    /// The largest box around `point` whose piece is done.
    pub(crate) fn settled_around(&self, point: [f64; D]) -> Option<usize> {
        Some(self.descend(0, point, |it| self.is_settled[it])).filter(|&it| self.is_settled[it])
    }

    pub(crate) fn len(&self) -> usize {
        self.cuts.len()
    }

    pub(crate) fn walls(&self, tile: usize) -> &Walls<D> {
        &self.walls[tile]
    }

    pub(crate) fn children(&self, tile: usize) -> Option<[usize; 2]> {
        Some(self.cuts[tile].low as usize).filter(|&low| low > 0).map(|low| [low, low + 1])
    }
}

/// Sorts `points` along their longest axis. Returns that, and how many lie below a cut that leaves about
/// half of `count` shares on each side.
fn part<const D: usize>(points: &mut [[f64; D]], count: usize) -> Option<(usize, usize)> {
    let length = |axis: usize| {
        let [low, high] =
            [f64::min, f64::max].map(|pick| points.iter().map(|it| it[axis]).reduce(pick));
        high.zip(low).map_or(0.0, |(high, low)| high - low)
    };
    let (length, axis) =
        (0..D).map(|axis| (length(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (length > 0.0).then(|| {
        points.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        let wanted = points.len() * (count / 2) / count;
        let ends = [
            points.partition_point(|it| it[axis] < points[wanted][axis]),
            points.partition_point(|it| it[axis] <= points[wanted][axis]),
        ];
        let inner = ends.into_iter().filter(|&end| 0 < end && end < points.len());
        (axis, inner.min_by_key(|end| end.abs_diff(wanted)).expect("the points differ"))
    })
}
