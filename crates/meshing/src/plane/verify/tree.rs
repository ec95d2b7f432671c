//! A tree of boxes over segments, for the questions that the mesh's edges cannot answer.

use super::signs::{Point, Rectangle};

const LEAF: usize = 4;

/// Node `k` has the children `2k` and `2k + 1`, which halve its segments.
pub(super) struct Tree {
    segments: Vec<([Point; 2], usize)>,
    boxes: Vec<Rectangle>,
}

impl Tree {
    pub fn new(segments: impl Iterator<Item = [Point; 2]>) -> Self {
        let mut segments: Vec<_> = segments.zip(0..).collect();
        let nodes = 2 * segments.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![Rectangle::around([]); nodes];
        split(&mut segments, 1, &mut boxes);
        Self { segments, boxes }
    }

    /// The numbers of the segments all of whose boxes pass `test`.
    pub fn search(&self, test: impl Fn(Rectangle) -> bool) -> Vec<usize> {
        let (mut found, mut nodes) = (Vec::new(), vec![(1, &self.segments[..])]);
        while let Some((node, segments)) = nodes.pop() {
            if segments.len() <= LEAF {
                let passing = segments.iter().filter(|(ends, _)| test(Rectangle::around(*ends)));
                found.extend(passing.map(|(_, number)| number));
            } else if test(self.boxes[node]) {
                let (first, second) = segments.split_at(segments.len() / 2);
                nodes.extend([(2 * node, first), (2 * node + 1, second)]);
            }
        }
        found
    }
}

fn split(segments: &mut [([Point; 2], usize)], node: usize, boxes: &mut [Rectangle]) {
    if segments.len() <= LEAF {
        return;
    }
    let Rectangle { low, high } = Rectangle::around(segments.iter().flat_map(|(ends, _)| *ends));
    boxes[node] = Rectangle { low, high };
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let middle = |([a, b], _): &([Point; 2], usize)| a[axis].midpoint(b[axis]);
    let half = segments.len() / 2;
    segments.select_nth_unstable_by(half, |s, t| middle(s).total_cmp(&middle(t)));
    let (first, second) = segments.split_at_mut(half);
    split(first, 2 * node, boxes);
    split(second, 2 * node + 1, boxes);
}
