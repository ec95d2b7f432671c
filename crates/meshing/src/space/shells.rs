//! Sorting the facets of a surface into shells, each of which says by itself what is inside it.

use delone_topology::Sets;
use rustc_hash::FxHashMap;

use super::complex::{Complex, Side};
use super::soup::Soup;

/// Each is for a worse shell than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
    /// Its facets can be wound alike, and it holds what they wind around.
    Winding,
    /// The same, but more than two meet at some segments.
    Cycle,
    /// An even number meet at each segment, and it holds what lies behind an odd number.
    Parity,
    /// It has inner walls, and holds all that it encloses.
    Enclosure,
}

pub(super) struct Shells {
    /// For each facet, its shell, and 1 if it is wound as most of that is, or else -1.
    pub of_facets: Vec<(u32, i32)>,
    /// For each facet, whether all of its patch is given both ways, as the wall between two bodies is.
    pub cancelled: Vec<bool>,
    pub rules: Vec<Rule>,
    pub flipped_triangles: usize,
}

impl Shells {
    pub fn new(complex: &Complex, soup: &Soup) -> Self {
        let count = complex.facets.len() as u32;
        let sides = (0..)
            .zip(&complex.facets)
            .flat_map(|(k, it)| it.boundary.iter().map(move |&side| (k, side)));
        let mut left: Vec<(u32, Side)> = sides.collect();
        left.sort_unstable_by_key(|&(facet, side)| (side.segment, side.edge, facet));
        // Member 2f is facet f, and 2f + 1 its reverse. Those that the input joins come first, since shells may
        // overlap along a line.
        let mut sets = Sets::new(2 * count as usize);
        for heeds_edges in [true, false] {
            let runs = left.chunk_by(|a, b| {
                a.1.segment == b.1.segment && (a.1.edge == b.1.edge || !heeds_edges)
            });
            let unpaired = runs.filter(|run| {
                let &&[(a, one), (b, other)] = run else { return true };
                let clashes = u32::from(one.is_forward == other.is_forward);
                (0..2).for_each(|k| _ = sets.join(2 * a + k, 2 * b + (k ^ clashes)));
                false
            });
            left = unpaired.flatten().copied().collect();
        }
        let mut of_facets: Vec<(u32, i32)> = (0..count)
            .map(|it| sets.find(2 * it))
            .map(|root| (root / 2, 1 - 2 * (root % 2) as i32))
            .collect();
        let mut rules: Vec<Rule> = (0..count)
            .map(|it| {
                if sets.find(2 * it) == sets.find(2 * it + 1) {
                    Rule::Parity
                } else {
                    Rule::Winding
                }
            })
            .collect();

        let mut votes = vec![[0; 2]; count as usize];
        for (facet, &(shell, sense)) in complex.facets.iter().zip(&of_facets) {
            votes[shell as usize][usize::from(sense < 0)] += facet.triangles.len() - facet.flipped;
            votes[shell as usize][usize::from(sense > 0)] += facet.flipped;
        }
        let flipped_triangles = votes.iter().map(|it| it[0].min(it[1])).sum();
        of_facets
            .iter_mut()
            .filter(|it| votes[it.0 as usize][1] > votes[it.0 as usize][0])
            .for_each(|it| it.1 = -it.1);

        let mut is_cancelled = vec![true; count as usize];
        for (facet, &(shell, _)) in complex.facets.iter().zip(&of_facets) {
            is_cancelled[shell as usize] &=
                facet.triangles.iter().all(|&it| soup.tags[it as usize].is_opposed);
        }
        let cancelled = of_facets.iter().map(|it| is_cancelled[it.0 as usize]).collect();

        // Patches that end at a segment are one shell with the others that do.
        let (mut clusters, mut ends) = (Sets::new(count as usize), Vec::new());
        for run in left.chunk_by(|a, b| a.1.segment == b.1.segment) {
            let mut sums = FxHashMap::<u32, i32>::default();
            for &(facet, side) in run {
                let (shell, sense) = of_facets[facet as usize];
                *sums.entry(shell).or_default() += if side.is_forward { sense } else { -sense };
            }
            sums.retain(|_, sum| *sum != 0);
            let Some(&first) = sums.keys().next() else { continue };
            sums.keys().for_each(|&shell| _ = clusters.join(first, shell));
            let net: i32 =
                sums.iter().filter(|it| !is_cancelled[*it.0 as usize]).map(|it| it.1).sum();
            let rule = match sums.values().sum::<i32>() {
                _ if net == 0 => Rule::Cycle,
                sum if sum % 2 == 0 => Rule::Parity,
                _ => Rule::Enclosure,
            };
            ends.extend(sums.keys().map(|&shell| (shell, rule.max(rules[shell as usize]))));
        }
        for (shell, rule) in ends {
            let own = &mut rules[clusters.find(shell) as usize];
            *own = rule.max(*own);
        }
        of_facets.iter_mut().for_each(|it| it.0 = clusters.find(it.0));
        Self { of_facets, cancelled, rules, flipped_triangles }
    }
}
