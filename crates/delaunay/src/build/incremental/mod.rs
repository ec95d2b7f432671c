//! Bowyer–Watson insertion, in biased randomized rounds along a space-filling curve.
//!
//! A round runs in phases. A phase divides the vertices into parts and gives each part a worker,
//! which replaces only cells whose vertices are all its own, and puts off any other insertion to a
//! later pass with fewer parts. Workers take no locks and never meet ([`ownership`]). The parts depend
//! on the points alone, so every slot is the same for any number of threads.

mod cavity;
mod context;
mod fill;
mod lanes;
mod ownership;
mod parts;
mod seed;
mod slots;
mod view;
mod walk;
mod worker;

use std::marker::PhantomData;

use context::Context;
use delone_control::{CHUNK, Control, Phase, memory, scramble, tasks};
use parts::{Parts, Plan};
use slots::Store;
use view::View;
use worker::{Assignment, Outcome, Worker, WorkerOn};

use super::cells::Cells;
use super::job::{Built, Job};
use super::oracle::Oracle;
use super::order::sort_along_curve;
use super::simd::Unit;
use crate::error::Error;
use crate::site::Site;
use crate::stats::{Counts, Tally};

pub(super) fn build<const D: usize, const N: usize, U: Unit, T: Tally>(
    job: Job<D, N>,
    unit: U,
    counts: &mut Counts,
) -> Result<Built<N>, Error> {
    build_with(job, &WorkerOn::<U, T>(unit, PhantomData), counts)
}

fn build_with<const D: usize, const N: usize>(
    job: Job<D, N>,
    worker: &dyn Worker<D, N>,
    counts: &mut Counts,
) -> Result<Built<N>, Error> {
    let Job { mut sites, oracle, weights, trusted, control } = job;
    let (duplicates, mut hidden) = match sort_along_curve(&mut sites[1..]) {
        true => merge_equal(&mut sites, weights),
        false => Default::default(),
    };
    let mut rounds = rounds(sites.len() as u32);
    let simplex = match seed::take_simplex(&sites, &mut rounds, oracle, counts, control)? {
        Ok(simplex) => simplex,
        Err(dimension) => {
            return Ok(Built { cells: Cells::new(0)?, dimension, duplicates, hidden });
        }
    };
    let mut run = Run {
        store: Store::new(&seed::first_cells(simplex), sites.len(), control)?,
        local_numbers: memory::zeroed(sites.len())?,
        sites: &sites,
        oracle,
        worker,
        is_weighted: weights.is_some(),
        is_trusted: trusted,
        exact_extent: lanes::exact_extent(&sites[1..]),
        vertices: N,
        control,
        start: 0,
        workable_parts: 1,
        counts,
    };
    for round in rounds {
        run.insert_round(round)?;
    }
    let cells = run.store.into_cells();
    if !trusted && !cells.are_linked(control)? {
        return Err(Error::Inconsistent);
    }
    if weights.is_some() {
        let mut used = memory::filled(false, sites.len())?;
        cells.corners.as_flattened().iter().for_each(|&vertex| used[vertex as usize] = true);
        hidden.extend(sites.iter().zip(used).skip(1).filter(|x| !x.1).map(|x| x.0.index));
    }
    let cells = cells.finish(&sites, control)?;
    Ok(Built { cells, dimension: Some(D), duplicates, hidden })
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
/// Growing four or sixteen times is over a tenth slower.
fn rounds(end: u32) -> Vec<Vec<u32>> {
    let last = end.ilog2().saturating_sub(3) / 3;
    let in_chunk = |start: u32| {
        let mut rounds = vec![Vec::new(); last as usize + 1];
        for vertex in start..end.min(start + CHUNK as u32) {
            let rarity = (scramble(vertex.into()).leading_zeros() / 3).min(last);
            rounds[(last - rarity) as usize].push(vertex);
        }
        rounds
    };
    let chunks: Vec<Vec<Vec<u32>>> = tasks::map((1..end).step_by(CHUNK), in_chunk);
    let round =
        |round: usize| chunks.iter().map(|chunk| &chunk[round][..]).collect::<Vec<_>>().concat();
    (0..=last as usize).map(round).collect()
}

/// The mesh between phases.
struct Run<'a, const D: usize, const N: usize> {
    store: Store<'a, N>,
    local_numbers: Vec<u32>,
    sites: &'a [Site<D>],
    oracle: &'a dyn Oracle<D, N>,
    worker: &'a dyn Worker<D, N>,
    is_weighted: bool,
    is_trusted: bool,
    exact_extent: f64,
    control: Control<'a>,
    /// How many vertices have been inserted.
    vertices: usize,
    /// A cell in use.
    start: u32,
    /// How many parts have worked without putting off too much.
    workable_parts: usize,
    counts: &'a mut Counts,
}

impl<const D: usize, const N: usize> Run<'_, D, N> {
    fn insert_round(&mut self, mut pending: Vec<u32>) -> Result<(), Error> {
        // Cells shrink from round to round, so more parts may work now than did in the last.
        self.workable_parts = (8 * self.workable_parts)
            .min(parts::count_for(self.vertices + pending.len(), self.sites.len()));
        let mut count = self.workable_parts;
        let mut is_first_pass = true;
        while !pending.is_empty() {
            let plan = Plan::new(self.sites, &pending, count);
            let mut phases = plan.phases(self.sites, std::mem::take(&mut pending)).into_iter();
            count = plan.count() / 4;
            for (phase, vertices) in &mut phases {
                let attempted = vertices.len();
                let put_off = self.insert_phase(&plan.parts(self.sites, phase), vertices)?;
                // Where cells are long, as inside a scanned surface, many cross any border. Failures
                // cost time, so the pass ends; but two parts are worth more of them than many.
                let tolerated = if plan.count() == 2 { 2 } else { 8 };
                let is_wasteful = plan.count() > 1 && tolerated * put_off.len() > attempted + 64;
                pending.extend(put_off);
                if is_wasteful {
                    count = count.max(plan.count().min(4) / 2);
                    self.workable_parts = if is_first_pass { count } else { self.workable_parts };
                    break;
                }
            }
            is_first_pass &= phases.len() > 0;
            pending.extend(phases.flat_map(|(_, vertices)| vertices));
            tasks::sort(&mut pending);
        }
        Ok(())
    }

    /// Returns the vertices that had to be put off.
    fn insert_phase(&mut self, parts: &Parts, vertices: Vec<u32>) -> Result<Vec<u32>, Error> {
        self.control.report(Phase::Building, self.vertices, Some(self.sites.len() - 1))?;
        let attempted = vertices.len();
        let outcomes = self.run_phase(parts, parts.divide(vertices))?;
        let (is_alone, mut shortfall, mut put_off) = (outcomes.len() == 1, 0, Vec::new());
        for outcome in outcomes {
            self.store.take_back(outcome.free);
            self.counts.absorb(outcome.counts);
            self.start = outcome.last_created.unwrap_or(self.start);
            shortfall = shortfall.max(outcome.shortfall);
            put_off.extend(outcome.put_off);
        }
        self.vertices += attempted - put_off.len();
        if shortfall > 0 {
            self.store.expect_more(shortfall, is_alone)?;
        } else if is_alone && !put_off.is_empty() {
            // A lone worker meets a border only in a broken mesh, and would meet it for ever.
            return Err(Error::Inconsistent);
        }
        Ok(put_off)
    }

    fn run_phase(&mut self, parts: &Parts, shares: Vec<Vec<u32>>) -> Result<Vec<Outcome>, Error> {
        let free = self.store.deal(&shares, self.vertices)?;
        let view = View::new(&mut self.store, &mut self.local_numbers, self.sites);
        let Self { oracle, worker, is_weighted, is_trusted, exact_extent, start, control, .. } =
            *self;
        let mut assignments: Vec<Assignment<D, N>> = (0..)
            .zip(shares.into_iter().zip(free))
            .map(|(number, (share, free))| {
                let part = parts.member(number);
                let context =
                    Context { view, oracle, unit: (), part, is_weighted, is_trusted, exact_extent };
                Assignment { context, share, free, start: None, counts: Counts::default() }
            })
            .collect();
        // Looking for a start reads the whole mesh, so it ends before any worker writes.
        tasks::each(&mut assignments, |assignment| worker.find_start(assignment, start));
        tasks::map(assignments, |work| worker.insert_all(work, control)).into_iter().collect()
    }
}
