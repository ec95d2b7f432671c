//! Two sides for the nodes of a connected graph, by the links of its maximum spanning tree.
//!
//! This is Borůvka's algorithm: each node takes its strongest link, and those that hang together become one
//! node. Unlike a queue, its passes have no branch that is hard to predict.

use std::hint::select_unpredictable;

use delone::{Control, Phase, Stop};
use delone_control::{memory, tasks};

const TASK: usize = 1 << 14;

/// Two nodes; then twice the strength, and 1 if they are on different sides. Of equals, the later is stronger.
pub type Link = [u32; 3];

/// For each of `count` nodes, 0 or 1.
pub fn sides(count: usize, mut links: Vec<Link>, control: Control) -> Result<Vec<u32>, Stop> {
    control.check()?;
    if links.is_empty() {
        return memory::zeroed(count);
    }
    let (mut groups, group_count) = groups(count, &links, control)?;
    let counts = tasks::map(links.chunks_mut(TASK), |links| {
        let mut kept = 0;
        for number in 0..links.len() {
            let [a, b, strength] = links[number];
            let [a, b] = [a, b].map(|end| groups[end as usize]);
            links[kept] = [a >> 1, b >> 1, strength ^ ((a ^ b) & 1)];
            kept += usize::from(a >> 1 != b >> 1);
        }
        kept
    });
    let mut kept = 0;
    for (first, count) in (0..).step_by(TASK).zip(counts) {
        links.copy_within(first..first + count, kept);
        kept += count;
    }
    links.truncate(kept);
    let sides = sides(group_count, links, control)?;
    groups.iter_mut().for_each(|it| *it = sides[*it as usize >> 1] ^ (*it & 1));
    Ok(groups)
}

/// For each node, twice the number of its group and 1 if it is not on that one's side; and the count of groups.
fn groups(count: usize, links: &[Link], control: Control) -> Result<(Vec<u32>, usize), Stop> {
    let mut strongest: Vec<u64> = memory::zeroed(count)?;
    for (number, &[a, b, strength]) in (0..).zip(links) {
        let rank = u64::from(strength >> 1) << 32 | number;
        for end in [a, b] {
            strongest[end as usize] = strongest[end as usize].max(rank);
        }
    }
    let mut parents = control.tabulate(Phase::Selecting, (count, TASK), |node| {
        let (rank, node) = (strongest[node], node as u32);
        let [a, b, strength] = links[rank as u32 as usize];
        let other = a ^ b ^ node;
        // Each group has just one link that both its ends took.
        let is_root = (strongest[other as usize] == rank) & (node < other);
        select_unpredictable(is_root, node << 1, other << 1 | strength & 1)
    })?;
    let (mut numbers, mut roots) = (strongest, 0);
    for (node, (number, &parent)) in (0..).zip(numbers.iter_mut().zip(&parents)) {
        *number = roots;
        roots += u64::from(parent >> 1 == node);
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for node in 0..count {
            let parent = parents[node];
            parents[node] = parents[parent as usize >> 1] ^ (parent & 1);
            has_changed |= parents[node] != parent;
        }
    }
    parents.iter_mut().for_each(|it| *it = (numbers[*it as usize >> 1] as u32) << 1 | *it & 1);
    Ok((parents, roots as usize))
}

#[cfg(test)]
mod tests {
    use delone_topology::Sets;
    use delone_workloads::Random;

    use super::*;

    #[test]
    fn the_links_of_kruskals_tree_hold() {
        let mut random = Random::new(1);
        for count in [2, 3, 10, 1000] {
            let mut links = Vec::new();
            for node in (1..count).flat_map(|node| [node; 3]) {
                links.push([random.below(node), node, random.below(40)].map(|it| it as u32));
            }
            let (found, mut sets) =
                (sides(count, links.clone(), Control::new()).unwrap(), Sets::new(count));
            links.sort_by_key(|link| link[2] >> 1);
            for &[a, b, strength] in links.iter().rev() {
                if sets.find(a) != sets.find(b) {
                    sets.join(a, b);
                    assert_eq!(found[a as usize] ^ found[b as usize], strength & 1);
                }
            }
        }
    }
}
