//! Trees over the neighbors of the vertices that have very many, for searches that would otherwise
//! look at them all each time. They are made once such looks have cost as much as making them.

use std::array::from_fn;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use delone_control::{Control, Stop, memory, tasks};
use delone_topology::{CellId, Geometry, Topology, Turn, VertexId, Weighted};

use crate::site::Bounds;

/// A vertex at more cells than this is a hub.
const HUB: usize = 200;

/// An edit must replace it.
#[derive(Debug, Default)]
pub(crate) struct Hubs<const N: usize> {
    looks: AtomicUsize,
    /// By vertex.
    trees: OnceLock<Vec<(VertexId, Vec<Node<N>>)>>,
}

impl<const N: usize> Clone for Hubs<N> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A neighbor, in the middle of its subtree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<const N: usize> {
    neighbor: (VertexId, CellId),
    /// Around the subtree's points, whose last coordinate here is their weight.
    bounds: Bounds<N>,
    axis: usize,
}

impl<const N: usize> Hubs<N> {
    /// The tree of `vertex`, if it has one.
    #[inline]
    pub fn tree(&self, vertex: VertexId) -> Option<&[Node<N>]> {
        let trees = self.trees.get()?;
        Some(&trees[trees.binary_search_by_key(&vertex, |tree| tree.0).ok()?].1)
    }

    /// Notes a look at so many `neighbors` of one vertex.
    #[inline]
    pub fn note<const D: usize>(&self, neighbors: usize, of: (&Topology<N>, Weighted<D>)) {
        if neighbors > HUB && self.looks.fetch_add(neighbors, Relaxed) > of.0.len() {
            // Without room for them, searches are merely longer.
            self.looks.store(0, Relaxed);
            _ = tasks::try_cached(&self.trees, || plant(of.0, of.1));
        }
    }
}

#[cold]
fn plant<const D: usize, const N: usize>(
    topology: &Topology<N>,
    points: Weighted<D>,
) -> Result<Vec<(VertexId, Vec<Node<N>>)>, Stop> {
    let mut degrees: Vec<u32> = memory::zeroed(points.0.len())?;
    let (mut hubs, mut turn) = (Vec::new(), Turn::default());
    for cell in topology.cell_ids() {
        for vertex in topology.corners(cell) {
            degrees[vertex] += 1;
            hubs.extend((degrees[vertex] as usize == HUB).then_some((vertex, cell)));
        }
    }
    hubs.sort_unstable();
    let nodes: usize = hubs.iter().map(|hub| degrees[hub.0] as usize).sum();
    Control::new().afford(0, nodes * size_of::<Node<N>>())?;
    let tree = |hub: (VertexId, CellId)| {
        let mut nodes = memory::with_room(degrees[hub.0] as usize + 2)?;
        topology.for_each_neighbor(hub, &mut turn, |vertex, cell| {
            let (at, weight) = Geometry::<N>::point(points, vertex);
            let bounds = Bounds::around([from_fn(|k| if k < D { at[k] } else { weight })]);
            nodes.push(Node { neighbor: (vertex, cell), bounds, axis: 0 });
        });
        arrange::<D, N>(&mut nodes);
        Ok((hub.0, nodes))
    };
    hubs.into_iter().map(tree).collect()
}

fn arrange<const D: usize, const N: usize>(nodes: &mut [Node<N>]) {
    let Some(bounds) = nodes.iter().map(|node| node.bounds).reduce(Bounds::union) else { return };
    let [low, high] = [bounds.low, bounds.high].map(|corner| from_fn(|k| corner[k]));
    let axis = Bounds::<D> { low, high }.longest_side().0;
    let along = |a: &Node<N>, b: &Node<N>| a.bounds.low[axis].total_cmp(&b.bounds.low[axis]);
    let (below, node, above) = nodes.select_nth_unstable_by(nodes.len() / 2, along);
    (node.bounds, node.axis) = (bounds, axis);
    arrange::<D, N>(below);
    arrange::<D, N>(above);
}

/// Visits the neighbors in `tree`, those near `point` first. It passes over a subtree if the best
/// weighted point that its box could hold is `hopeless`.
pub(crate) fn search<const D: usize, const N: usize>(
    tree: &[Node<N>],
    point: [f64; D],
    hopeless: &impl Fn(([f64; D], f64)) -> bool,
    visit: &mut impl FnMut(VertexId, CellId),
) {
    let middle = tree.len() / 2;
    let Some(&Node { neighbor, bounds: Bounds { low, high }, axis }) = tree.get(middle) else {
        return;
    };
    if hopeless((from_fn(|k| point[k].clamp(low[k], high[k])), high[D])) {
        return;
    }
    visit(neighbor.0, neighbor.1);
    let mut halves = [&tree[..middle], &tree[middle + 1..]];
    if halves[0].get(middle / 2).is_some_and(|below| below.bounds.high[axis] < point[axis]) {
        halves.reverse();
    }
    halves.into_iter().for_each(|half| search(half, point, hopeless, visit));
}
