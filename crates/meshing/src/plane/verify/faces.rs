//! The faces that the barriers make exactly, where rounding has bent none of them onto another.
//!
//! Two cells are in different faces if a cycle of barriers, each of which truly meets the next, goes
//! around one and not the other. So the edges get the labels of a scrambled sum of all such cycles,
//! and a cell's key is the exclusive or of the labels on any way to it from outside. Different keys
//! prove different faces; different faces have the same key by a chance of 2⁻⁶⁴.

use delone_control::{Control, Stop, scramble, tasks};
use delone_exact::{Meeting, segments_meet};
use delone_topology::{NO_CELL, Sets};

use super::chains::Hold;
use super::witness::{Step, Witness};

pub(super) struct Faces {
    /// For each cell. The outside has 0.
    pub keys: Vec<u64>,
    /// For each of the witness's edges along a barrier.
    labels: Vec<u64>,
}

impl Faces {
    /// Of the barriers that hold at `least` so much.
    pub fn new(witness: &Witness, least: Hold, control: Control) -> Result<Self, Stop> {
        control.afford(0, 96 * witness.along.len() + 16 * witness.cells.len())?;
        let is_counted = |edge: usize| witness.barrier_of(edge).hold >= least;
        let labels = cycles(witness.joints(is_counted, control)?, is_counted);
        let label = |step: Step| step.edges().fold(0, |sum, edge| sum ^ labels[edge]);
        let (mut keys, mut is_seen) =
            (vec![0; witness.cells.len()], vec![false; witness.cells.len()]);
        let mut pending = Vec::from_iter(witness.entry().map(|(cell, step)| (cell, label(step))));
        while let Some((cell, key)) = pending.pop() {
            keys[cell as usize] = key;
            for step in witness.steps[cell as usize].into_iter().filter(|it| it.to != NO_CELL) {
                if !std::mem::replace(&mut is_seen[step.to as usize], true) {
                    pending.push((step.to, key ^ label(step)));
                }
            }
        }
        Ok(Self { keys, labels })
    }

    /// The keys of the gaps that may have collapsed onto the side of `cell` that `step` crosses.
    pub fn keys_along(&self, cell: u32, step: Step) -> impl Iterator<Item = u64> {
        step.edges().map(move |edge| self.keys[cell as usize] ^ self.labels[edge])
    }
}

impl Witness {
    /// Numbers the two ends of each edge along a barrier, alike where they are truly joined.
    fn joints(
        &self,
        is_counted: impl Fn(usize) -> bool,
        control: Control,
    ) -> Result<Vec<[u32; 2]>, Stop> {
        let counted = (0..self.along.len()).filter(|&edge| is_counted(edge));
        let mut ends: Vec<[u32; 2]> = counted
            .flat_map(|edge| [0, 1].map(|k| [self.along[edge][k], (2 * edge + k) as u32]))
            .collect();
        tasks::sort(&mut ends);
        let line = |end: u32| self.line(self.along[end as usize / 2][2]);
        let (mut sets, mut groups) = (Sets::new(2 * self.along.len()), Vec::<Vec<u32>>::new());
        for same in ends.chunk_by(|a, b| a[0] == b[0]) {
            let at = self.points[same[0][0] as usize];
            let meet = |a: u32, b: u32| {
                let [a, b] = [a, b].map(line);
                a == b
                    || (a.contains(&at) && b.contains(&at))
                    || segments_meet(a, b) != Meeting::Apart
            };
            groups.clear();
            for &[_, end] in same {
                control.check()?;
                let mut own = Vec::new();
                groups.retain_mut(|group| {
                    let is_met = group.iter().rev().any(|&other| meet(end, other));
                    if is_met {
                        sets.join(end, group[0]);
                        if own.len() < group.len() {
                            std::mem::swap(&mut own, group);
                        }
                        own.append(group);
                    }
                    !is_met
                });
                own.push(end);
                groups.push(own);
            }
        }
        Ok((0..self.along.len() as u32)
            .map(|edge| [0, 1].map(|k| sets.find(2 * edge + k)))
            .collect())
    }
}

/// Labels for the `edges` of a graph that cancel at every node. Those outside a spanning forest are
/// free, and decide the others from the leaves inward.
fn cycles(edges: Vec<[u32; 2]>, is_counted: impl Fn(usize) -> bool) -> Vec<u64> {
    #[derive(Clone, Copy, Default)]
    struct Node {
        /// The number of its edges in the forest, and the exclusive or of their numbers.
        degree: u32,
        edges: u32,
        excess: u64,
    }
    let (mut labels, mut nodes) = (vec![0; edges.len()], vec![Node::default(); 2 * edges.len()]);
    let mut forest = Sets::new(nodes.len());
    for (edge, &[a, b]) in edges.iter().enumerate().filter(|it| is_counted(it.0)) {
        let is_branch = forest.join(a, b);
        labels[edge] = if is_branch { 0 } else { scramble(scramble(edge as u64)) };
        for end in [a, b] {
            let node = &mut nodes[end as usize];
            node.degree += u32::from(is_branch);
            node.edges ^= if is_branch { edge as u32 } else { 0 };
            node.excess ^= labels[edge];
        }
    }
    for start in 0..nodes.len() {
        let mut leaf = start;
        while nodes[leaf].degree == 1 {
            let Node { edges: edge, excess, .. } = std::mem::take(&mut nodes[leaf]);
            let [a, b] = edges[edge as usize];
            (labels[edge as usize], leaf) = (excess, (a ^ b) as usize ^ leaf);
            let next = &mut nodes[leaf];
            (next.degree, next.edges) = (next.degree - 1, next.edges ^ edge);
            next.excess ^= excess;
        }
    }
    labels
}
