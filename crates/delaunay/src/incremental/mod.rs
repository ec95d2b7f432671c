//! Bowyer–Watson insertion, in biased randomized rounds along a space-filling curve.
//!
//! A round runs in phases. A phase divides the vertices into parts and gives each part a worker,
//! which replaces only cells whose vertices are all its own, and puts off any other insertion to the
//! next phase, whose walls stand elsewhere. Workers take no locks and never meet. The parts depend
//! on the points alone, so every slot is the same for any number of threads.

mod cavity;
mod fill;
mod parts;
mod seed;
mod slots;
mod view;
mod walk;
mod worker;

use parts::{Part, Parts};
use rayon::prelude::*;
use slots::Store;
use view::View;
use worker::{Context, Outcome, Worker};

use crate::builder::Job;
use crate::cells::Cells;
use crate::memory::{self, CHUNK};
use crate::oracle::Oracle;
use crate::order::{scramble, sort_along_curve};
use crate::simd::Unit;
use crate::site::Site;
use crate::stats::Tally;
use crate::{Error, Mesh};

pub(crate) fn build<const D: usize, const N: usize, U: Unit, T: Tally>(
    job: Job<D, N>,
    unit: U,
    tally: &mut T,
) -> Result<Mesh<N>, Error> {
    let Job { mut sites, oracle, weights, trusted, memory_limit } = job;
    let count = sites.len() - 1;
    let (duplicates, mut hidden) = match sort_along_curve(&mut sites[1..]) {
        true => merge_equal(&mut sites, weights),
        false => Default::default(),
    };
    let mut rounds = rounds(sites.len() as u32);
    let simplex = match seed::take_simplex(&sites, &mut rounds, oracle, tally) {
        Ok(simplex) => simplex,
        Err(dimension) => {
            return Ok(Mesh::new(Cells::new(0)?, dimension, count, duplicates, hidden));
        }
    };
    let mut run = Run {
        store: Store::new(&seed::first_cells(simplex), sites.len(), memory_limit)?,
        local_numbers: memory::zeroed(sites.len())?,
        sites: &sites,
        oracle,
        unit,
        is_weighted: weights.is_some(),
        is_trusted: trusted,
        vertices: N,
        start: 0,
        tally,
    };
    for round in rounds {
        run.insert_round(round)?;
    }
    let cells = run.into_cells();
    if !trusted && !cells.are_linked() {
        return Err(Error::Inconsistent);
    }
    if weights.is_some() {
        let mut used = vec![false; sites.len()];
        cells.corners.as_flattened().iter().for_each(|&vertex| used[vertex as usize] = true);
        hidden.extend(sites.iter().zip(used).skip(1).filter(|x| !x.1).map(|x| x.0.index));
    }
    Ok(Mesh::new(cells.finish(&sites)?, Some(D), count, duplicates, hidden))
}

/// Keeps one of each run of equal sites: the heaviest, and then the first in input order. Returns
/// the duplicates and the lighter, hidden points.
fn merge_equal<const D: usize>(
    sites: &mut Vec<Site<D>>,
    weights: Option<&[f64]>,
) -> (Vec<[u32; 2]>, Vec<u32>) {
    let weight = |site: &Site<D>| weights.map_or(0.0, |weights| weights[site.index as usize] + 0.0);
    let (mut duplicates, mut hidden) = (Vec::new(), Vec::new());
    for run in sites.chunk_by_mut(|a, b| a.at == b.at).filter(|run| run.len() > 1) {
        run.sort_unstable_by(|a, b| weight(b).total_cmp(&weight(a)).then(a.index.cmp(&b.index)));
        for (rank, same) in run.chunk_by(|a, b| weight(a) == weight(b)).enumerate() {
            duplicates.extend(same[1..].iter().map(|site| [site.index, same[0].index]));
            hidden.extend((rank > 0).then_some(same[0].index));
        }
    }
    sites.dedup_by(|a, b| a.at == b.at);
    (duplicates, hidden)
}

/// The vertices `1..end` in rounds that grow eightfold, each in curve order (Amenta, Choi and Rote).
fn rounds(end: u32) -> Vec<Vec<u32>> {
    let last = end.ilog2().saturating_sub(3) / 3;
    let in_round = |round: u32| {
        let round_of = |vertex: u32| last - (scramble(vertex.into()).leading_zeros() / 3).min(last);
        (1..end).into_par_iter().with_min_len(CHUNK).filter(|&v| round_of(v) == round).collect()
    };
    (0..=last).map(in_round).collect()
}

/// The mesh between phases.
struct Run<'a, const D: usize, const N: usize, U, T> {
    store: Store<N>,
    local_numbers: Vec<u32>,
    sites: &'a [Site<D>],
    oracle: &'a dyn Oracle<D, N>,
    unit: U,
    is_weighted: bool,
    is_trusted: bool,
    /// How many vertices have been inserted.
    vertices: usize,
    /// A cell in use.
    start: u32,
    tally: &'a mut T,
}

impl<const D: usize, const N: usize, U: Unit, T: Tally> Run<'_, D, N, U, T> {
    fn insert_round(&mut self, mut pending: Vec<u32>) -> Result<(), Error> {
        let mut part_count = parts::count_for(self.vertices + pending.len());
        let mut phase = 0;
        while !pending.is_empty() {
            let parts = Parts::new(self.sites, &pending, part_count, phase);
            let attempted = pending.len();
            let outcomes = self.run_phase(&parts, parts.divide(pending))?;
            let shortfall = outcomes.iter().map(|outcome| outcome.shortfall).max().unwrap_or(0);
            pending = Vec::new();
            for outcome in outcomes {
                self.store.take_back(outcome.free);
                self.tally.absorb(outcome.tally);
                pending.extend(outcome.put_off);
                self.start = outcome.last_created.unwrap_or(self.start);
            }
            pending.par_sort();
            self.vertices += attempted - pending.len();
            if shortfall > 0 {
                self.store.expect_more(shortfall, parts.count() == 1)?;
            }
            // Where cells are long, as inside a scanned surface, most of them cross a wall.
            if 2 * pending.len() > attempted && (shortfall == 0 || self.store.is_full()) {
                part_count = parts.count() / 4;
            }
            phase += 1;
        }
        Ok(())
    }

    fn run_phase(
        &mut self,
        parts: &Parts,
        shares: Vec<Vec<u32>>,
    ) -> Result<Vec<Outcome<T>>, Error> {
        let free = self.store.deal(&shares, self.vertices)?;
        let view = View::new(&mut self.store, &mut self.local_numbers, self.sites);
        let Self { oracle, unit, is_weighted, is_trusted, start, .. } = *self;
        let whole = Context { view, oracle, unit, part: Part::WHOLE, is_weighted, is_trusted };
        let mut workers: Vec<Worker<D, N, U, T>> = (0..)
            .zip(free)
            .map(|(part, free)| Worker::new(Context { part: parts.member(part), ..whole }, free))
            .collect();
        // Looking for a start reads the whole mesh, so it ends before any worker writes.
        let starts: Vec<Option<u32>> = (workers.par_iter_mut().zip(&shares))
            .map(|(worker, share)| worker.find_start(share, start))
            .collect();
        (workers.into_par_iter().zip(shares).zip(starts))
            .with_max_len(1)
            .map(|((worker, share), start)| worker.insert_all(&share, start))
            .collect()
    }

    fn into_cells(self) -> Cells<N> {
        self.store.into_cells()
    }
}
