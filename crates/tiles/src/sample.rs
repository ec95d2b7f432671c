//! A random sample that depends on the points' numbers alone, not on the batches that they come in.

use delone_control::scramble;

use crate::{Layout, Site, Sites};

/// The points whose numbers have the least hashes.
#[derive(Clone)]
pub struct Sample<const D: usize> {
    kept: Sites<D>,
    most: usize,
    salt: u64,
    /// No greater hash can stay.
    limit: u64,
}

impl<const D: usize> Sample<D> {
    /// Of at `most` so many. Each `seed` gives another.
    pub fn new(layout: Layout, most: usize, seed: u64) -> Self {
        Self { kept: Sites::new(layout), most: most.max(1), salt: scramble(seed), limit: u64::MAX }
    }

    fn hash(&self, site: Site<D>) -> u64 {
        scramble(site.number() ^ self.salt)
    }

    /// Draws from more points, or from another sample of them.
    pub fn add(&mut self, sites: &Sites<D>) {
        for site in sites.iter() {
            if self.hash(site) <= self.limit {
                self.kept.push(site);
                if self.kept.len() == 2 * self.most {
                    self.prune();
                }
            }
        }
    }

    fn prune(&mut self) {
        let mut order = Vec::from_iter(self.kept.iter().map(|site| self.hash(site)).zip(0..));
        order.sort_unstable();
        order.truncate(self.most);
        self.limit = order.get(self.most - 1).map_or(u64::MAX, |last| last.0);
        let mut kept = Sites::new(self.kept.layout());
        order.into_iter().for_each(|(_, row)| kept.push(self.kept.at(row)));
        self.kept = kept;
    }

    /// In random order, so that any start of it is a sample too.
    pub fn finish(mut self) -> Sites<D> {
        self.prune();
        self.kept
    }
}
