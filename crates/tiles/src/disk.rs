//! Building all pieces on one machine, a few at a time.
//!
//! The pieces and their order depend on the points and the [`Plan`], and not on the threads.

use std::path::Path;
use std::sync::Arc;

use delone_control::{Control, Phase, Stop, memory, scramble, tasks};

use crate::{
    Error, Extent, Layout, Piece, Pile, Rules, Scratch, Sector, Sectors, Sites, Tally, Tiling,
};

/// How many points are held at once.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// In one of the first pieces, or in a sector.
    pub tile: usize,
    /// In all pieces that are built at once, or in one of joined borders.
    pub most: usize,
    /// In passing from one file to another.
    pub batch: usize,
    /// In the sample that makes sectors.
    pub guides: usize,
    /// The piles that one is parted into at once.
    pub parts: usize,
    /// The memory for `most`.
    pub bytes: usize,
}

/// Larger tiles are no faster. Smaller ones have more border.
const TILE: usize = 1 << 20;
/// Samples are uneven, so tiles are planned to be this full.
const FILL: f64 = 0.8;
/// The least that one pile should get from a batch, for the disk's sake and that of the piles' lists.
const STRETCH_BYTES: usize = 1 << 16;
/// A piece of fewer points that passes its memory would not be helped by parting it.
const FEWEST: u64 = 256;
/// How often in a row sharing out may leave a sector about as large as the whole.
const TRIES: usize = 3;

impl Plan {
    /// The plan that holds at most so many `bytes`.
    pub fn within<const D: usize>(bytes: usize, layout: Layout) -> Self {
        let row = 8 * layout.width::<D>();
        let bytes_per_point = 3 * row + if D == 2 { 200 } else { 700 };
        let most = (bytes / bytes_per_point).clamp(1, 16 * TILE);
        let batch = ((bytes / 6).min(64 << 20) / row).max(1);
        let (tile, parts) = (most.min(TILE), (batch * row / STRETCH_BYTES).max(4));
        Self { tile, most, batch, guides: (tile / 8).max(256), parts, bytes }
    }

    /// With tiles of at most so many `points`, and borders that are joined up to four times that.
    pub fn with_tile(self, points: usize) -> Self {
        Self { tile: points.min(self.most), most: points.saturating_mul(4).min(self.most), ..self }
    }

    /// How many points of all to give [`Disk::build`] as a sample.
    pub fn sample(&self) -> usize {
        (self.batch / 4).clamp(16, 1 << 17)
    }
}

/// What the work came to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The points that are no vertices.
    pub tally: Tally,
    /// The first pieces.
    pub tiles: u64,
    /// The points of their borders.
    pub border: u64,
    /// The sectors, if any were needed.
    pub sectors: u64,
    /// The points in all pieces.
    pub built: u64,
    /// Those of the points that were written to the scratch folder, after they first were.
    pub bytes: u64,
}

/// Where and how to build.
pub struct Disk<'a> {
    /// For scratch files.
    pub folder: &'a Path,
    /// How much to hold.
    pub plan: Plan,
    /// Its builder's control is told of the progress over all pieces.
    pub rules: Rules<'a>,
}

struct Job<'a, const D: usize, const N: usize, T, E> {
    disk: &'a Disk<'a>,
    work: &'a (dyn Fn(Piece<D, N>, Control) -> Result<T, E> + Sync),
    take: &'a mut (dyn FnMut(T) -> Result<(), E> + Send),
    tiling: Tiling<D>,
    /// The borders that wait to be joined, by their box.
    borders: Vec<(usize, Pile<D>)>,
    /// The numbers of the vertices that sectors have, by their hash. Only with weights.
    vertices: Option<(Scratch, Vec<Vec<Extent>>)>,
    summary: Summary,
    /// The points done and to do, in this pass.
    progress: [u64; 2],
}

impl Disk<'_> {
    /// Has `work` make something of each piece of the `points`, perhaps several at once, under a control
    /// with that piece's memory. `take` gets the results in order.
    pub fn build<const D: usize, const N: usize, T: Send, E: Send + From<Error>>(
        &self,
        (points, sample): (Pile<D>, Sites<D>),
        work: &(dyn Fn(Piece<D, N>, Control) -> Result<T, E> + Sync),
        take: &mut (dyn FnMut(T) -> Result<(), E> + Send),
    ) -> Result<Summary, E> {
        let (tiling, summary, progress) =
            (Tiling::default(), Summary::default(), [0, points.count()]);
        let mut job = Job {
            disk: self,
            work,
            take,
            tiling,
            borders: vec![],
            vertices: None,
            summary,
            progress,
        };
        if points.count() <= self.plan.tile as u64 && job.finish(&[], &[(0, &points)])?.is_empty() {
            return Ok(Summary { tiles: 1, ..job.summary });
        }
        let count = points.count();
        job.cut(0, points, Some(sample))?;
        (job.summary.tiles, job.summary.border) = (job.borders.len() as u64, job.left());
        if job.left() <= count / 2 {
            job.join_borders()?;
        }
        job.finish_borders()?;
        Ok(job.summary)
    }

    fn file(&self) -> Result<Arc<Scratch>, Error> {
        Ok(Arc::new(Scratch::new(self.folder)?))
    }

    fn control(&self) -> Control<'_> {
        self.rules.builder.current_control()
    }

    /// For a piece of at most so many points. Its steps would make the progress jump.
    fn rules_for(&self, points: usize) -> Rules<'_> {
        let bytes = self.plan.bytes / (self.plan.most / points).max(1);
        let control = self.control().progress(&|_| ()).memory_limit(bytes);
        Rules { builder: self.rules.builder.control(control), ..self.rules }
    }

    /// Into how many piles to part so many `points` at once.
    fn parts_for(&self, points: u64) -> usize {
        ((points as f64 / (FILL * self.plan.tile as f64)).ceil() as usize).clamp(2, self.plan.parts)
    }

    /// The piles that `deal` parts a pile into, given so many `rows` at a time.
    fn spread<const D: usize>(
        &self,
        (pile, rows): (Pile<D>, usize),
        deal: impl Fn(&Sites<D>) -> Result<Vec<Sites<D>>, Stop>,
    ) -> Result<Vec<Pile<D>>, Error> {
        let (file, mut piles, mut held) = (self.file()?, Vec::new(), Vec::<Sites<D>>::new());
        let (layout, mut batches) = (pile.layout(), pile.into_batches(rows).peekable());
        memory::give_back();
        while let Some(batch) = batches.next() {
            self.control().check()?;
            let parts = deal(&batch?)?;
            piles.resize(parts.len(), Pile::new(layout));
            if held.is_empty() {
                held = parts;
            } else {
                held.iter_mut()
                    .zip(&parts)
                    .for_each(|(all, part)| part.iter().for_each(|it| all.push(it)));
            }
            if 2 * held.iter().map(Sites::len).sum::<usize>() >= self.plan.batch
                || batches.peek().is_none()
            {
                piles
                    .iter_mut()
                    .zip(held.drain(..))
                    .try_for_each(|(pile, part)| pile.put(&file, &part))?;
            }
        }
        Ok(piles)
    }
}

/// `None` for a piece that is worth parting because it has passed its memory.
fn unless_too_large<P>(piece: Result<P, Error>, points: u64) -> Result<Option<P>, Error> {
    match piece {
        Err(Error::Stopped(Stop::MemoryLimit { .. })) if points > FEWEST => Ok(None),
        piece => piece.map(Some),
    }
}

impl<const D: usize, const N: usize, T: Send, E: Send + From<Error>> Job<'_, D, N, T, E> {
    fn left(&self) -> u64 {
        self.borders.iter().map(|it| it.1.count()).sum()
    }

    /// Runs `build` on each pile, as many at once as memory allows. It gives a piece and its border.
    /// Returns the borders, or `None` for a pile that was too large.
    fn run(
        &mut self,
        piles: &[(usize, &Pile<D>)],
        build: impl Fn(Sites<D>, &Tiling<D>, usize, Rules) -> Result<(Piece<D, N>, Sites<D>), Error>
        + Sync,
    ) -> Result<Vec<Option<Pile<D>>>, E> {
        let (disk, plan, file) = (self.disk, self.disk.plan, self.disk.file()?);
        let is_small = piles.iter().all(|it| it.1.count() <= plan.tile as u64);
        let size = if is_small { plan.tile } else { plan.most };
        let (rules, mut borders) = (disk.rules_for(size), Vec::new());
        memory::give_back();
        for group in piles.chunks((plan.most / size).clamp(1, tasks::threads())) {
            let (tiling, work, vertices) = (&self.tiling, self.work, &self.vertices);
            let results = tasks::map(group, |&(place, pile)| -> Result<_, E> {
                let built = build(pile.load()?, tiling, place, rules);
                let Some((piece, sites)) = unless_too_large(built, pile.count())? else {
                    return Ok(None);
                };
                let mut border = Pile::new(pile.layout());
                border.put(&file, &{ sites })?;
                let marks = vertices.as_ref().map(|it| mark_vertices(&piece, &it.0, it.1.len()));
                let (tally, marks) = (piece.tally, marks.transpose()?.unwrap_or_default());
                Ok(Some((work(piece, rules.builder.current_control())?, border, tally, marks)))
            });
            for (result, (_, pile)) in results.into_iter().zip(group) {
                let Some((made, border, tally, marks)) = result? else {
                    borders.push(None);
                    continue;
                };
                (self.take)(made)?;
                self.vertices
                    .iter_mut()
                    .flat_map(|it| &mut it.1)
                    .zip(marks)
                    .for_each(|(all, it)| all.push(it));
                self.summary.tally += tally;
                self.summary.built += pile.count();
                self.summary.bytes += border.bytes();
                self.progress[0] += pile.count();
                borders.push(Some(border));
            }
            memory::give_back();
            let [done, total] = self.progress.map(|points| (points >> 4) as usize);
            disk.control()
                .report(Phase::Building, done.min(total), Some(total))
                .map_err(Error::from)?;
        }
        Ok(borders)
    }

    /// Builds the pieces of some boxes, and keeps their borders. Returns the boxes that were too large.
    fn settle(&mut self, piles: Vec<(usize, Pile<D>)>) -> Result<Vec<(usize, Pile<D>)>, E> {
        let listed = Vec::from_iter(piles.iter().map(|(tile, pile)| (*tile, pile)));
        let borders = self.run(&listed, |sites, tiling, tile, rules| {
            Piece::of_tile(sites, (tiling, tile), rules)
        })?;
        let mut refused = Vec::new();
        for ((tile, pile), border) in piles.into_iter().zip(borders) {
            match border {
                Some(border) => {
                    self.tiling.settle(tile);
                    self.borders.push((tile, border));
                }
                None => refused.push((tile, pile)),
            }
        }
        Ok(refused)
    }

    /// Parts the points of a leaf until every part is settled.
    fn cut(&mut self, leaf: usize, pile: Pile<D>, sample: Option<Sites<D>>) -> Result<(), E> {
        let (disk, plan) = (self.disk, self.disk.plan);
        let count = disk.parts_for(pile.count());
        let drawn = || pile.sample(plan.sample().min(1024 * count), 0, plan.batch);
        let leaves = self.tiling.split(leaf, &sample.map_or_else(drawn, Ok)?, count);
        let piles = match leaves.len() {
            1 => vec![self.without_copies(&{ pile })?],
            _ => {
                let control = disk.control().progress(&|_| ());
                disk.spread((pile, plan.batch), |it| {
                    self.tiling.deal((leaf, &leaves), it, control)
                })?
            }
        };
        self.summary.bytes += piles.iter().map(Pile::bytes).sum::<u64>();
        let (small, large): (Vec<_>, _) =
            leaves.into_iter().zip(piles).partition(|it| it.1.count() <= plan.tile as u64);
        let refused = self.settle(small)?;
        large.into_iter().chain(refused).try_for_each(|(leaf, pile)| self.cut(leaf, pile, None))
    }

    /// For a pile that is nearly all one point, which no cut can part.
    fn without_copies(&mut self, pile: &Pile<D>) -> Result<Pile<D>, Error> {
        let (half, file) = (self.disk.plan.tile.div_ceil(2), self.disk.file()?);
        let (mut rest, mut held) = (Pile::new(pile.layout()), Sites::new(pile.layout()));
        for batch in pile.batches(half) {
            if held.len() > half {
                rest.put(&file, &std::mem::replace(&mut held, Sites::new(pile.layout())))?;
            }
            batch?.iter().for_each(|site| held.push(site));
            let piece = Piece::<D, N>::new(held, self.disk.rules_for(self.disk.plan.tile))?;
            self.summary.tally += piece.tally;
            held = piece.vertices()?;
        }
        rest.put(&file, &held)?;
        self.progress[0] += pile.count() - rest.count();
        if rest.count() < pile.count() { Ok(rest) } else { Err(Error::Inseparable(pile.count())) }
    }

    /// Joins the borders in the largest boxes where they fit, until all fit or none can be joined.
    fn join_borders(&mut self) -> Result<(), E> {
        let most = self.disk.plan.most as u64;
        while self.left() > most {
            let (mut sizes, mut owners) =
                (vec![0; self.tiling.len()], vec![None; self.tiling.len()]);
            self.borders.iter().for_each(|(tile, pile)| sizes[*tile] = pile.count());
            let parents = (0..sizes.len()).filter_map(|it| Some((it, self.tiling.children(it)?)));
            let parents = Vec::from_iter(parents);
            parents
                .iter()
                .rev()
                .for_each(|&(tile, [low, high])| sizes[tile] += sizes[low] + sizes[high]);
            for &(tile, children) in &parents {
                let has_parts = children.iter().any(|&child| sizes[child] > 0);
                let owner = owners[tile].or((has_parts && sizes[tile] <= most).then_some(tile));
                children.into_iter().for_each(|child| owners[child] = owner);
            }
            let mut joined = std::collections::BTreeMap::new();
            for (tile, pile) in self.borders.extract_if(.., |it| owners[it.0].is_some()) {
                let all = joined
                    .entry(owners[tile].unwrap_or(tile))
                    .or_insert_with(|| Pile::new(pile.layout()));
                all.append(pile);
            }
            self.progress = [0, joined.values().map(Pile::count).sum()];
            let is_stuck = joined.is_empty();
            let refused = self.settle(joined.into_iter().collect())?;
            if is_stuck || !refused.is_empty() {
                self.borders.extend(refused);
                break;
            }
        }
        Ok(())
    }

    /// Builds the last pieces: all that is left, or else the `piles` of some sectors within the `outer`
    /// ones. Returns the places of those that were too large.
    fn finish(
        &mut self,
        outer: &[Sector<D, N>],
        piles: &[(usize, &Pile<D>)],
    ) -> Result<Vec<usize>, E> {
        let borders = self.run(piles, |sites, tiling, place, rules| {
            let (mut chain, none) = (outer.to_vec(), Sites::new(sites.layout()));
            chain.last_mut().into_iter().for_each(|last| last.1 = place);
            Ok((Piece::of_rest(sites, (tiling, &chain), rules)?, none))
        })?;
        Ok(piles.iter().zip(borders).filter(|it| it.1.is_none()).map(|it| it.0.0).collect())
    }

    fn finish_borders(&mut self) -> Result<(), E> {
        let mut borders = std::mem::take(&mut self.borders).into_iter().map(|it| it.1);
        let Some(mut rest) = borders.next() else { return Ok(()) };
        borders.for_each(|pile| rest.append(pile));
        let (count, plan) = (rest.count(), self.disk.plan);
        self.progress = [0, count];
        if count <= plan.most as u64 && self.finish(&[], &[(0, &rest)])?.is_empty() {
            return Ok(());
        }
        if rest.layout().is_weighted {
            let lists = vec![Vec::new(); count.div_ceil(plan.batch as u64) as usize];
            self.vertices = Some((Scratch::new(self.disk.folder).map_err(Error::from)?, lists));
        }
        self.share(&[], rest, 0)?;
        if let Some((file, lists)) = &self.vertices {
            self.summary.tally.hidden += count - count_distinct(file, lists)?;
        }
        Ok(())
    }

    /// Parts a pile among sectors until all are built. Its `outer` ones have not shrunk so many times.
    fn share(&mut self, outer: &[Sector<D, N>], pile: Pile<D>, tries: usize) -> Result<(), E> {
        let (disk, plan, points) = (self.disk, self.disk.plan, pile.count());
        // With few sample points each, sectors would be mostly overlap.
        let count = disk.parts_for(points * D as u64 * 3 / 4).max(2 << (2 * tries));
        let count = count.min(plan.guides / 64).max(2);
        let control = disk.rules_for(plan.tile).builder.current_control();
        // Each level of sectors is held, and a sample along lines has a quadratic number of cells.
        let (mut size, small) =
            (plan.guides.min(1024 * count), control.memory_limit(plan.bytes / 8));
        let sectors = loop {
            let sample = pile.sample(size, outer.len() as u64 + 1, plan.batch)?;
            match unless_too_large(Sectors::<D, N>::new(&sample, count, small), size as u64)? {
                Some(sectors) => break sectors.filter(|_| tries < TRIES),
                None => size /= 2,
            }
        };
        let sectors = sectors.ok_or(Error::Inseparable(points))?;
        // A point may go to every sector.
        let piles =
            disk.spread((pile, plan.batch / count), |batch| sectors.deal(batch, control))?;
        self.summary.bytes += piles.iter().map(Pile::bytes).sum::<u64>();
        self.progress[1] += piles.iter().map(Pile::count).sum::<u64>().saturating_sub(points);

        let mut chain = [outer, &[(&sectors, 0)]].concat();
        let (small, large): (Vec<_>, Vec<_>) =
            piles.iter().enumerate().partition(|it| it.1.count() <= plan.most as u64);
        let refused = self.finish(&chain, &small)?;
        self.summary.sectors += (small.len() - refused.len()) as u64;
        for place in large.into_iter().map(|it| it.0).chain(refused) {
            chain[outer.len()].1 = place;
            let has_shrunk = piles[place].count() < points - points / 16;
            self.share(&chain, piles[place].clone(), if has_shrunk { 0 } else { tries + 1 })?;
        }
        Ok(())
    }
}

/// Stores the numbers of a piece's own vertices, in so many lists.
fn mark_vertices<const D: usize, const N: usize>(
    piece: &Piece<D, N>,
    file: &Scratch,
    lists: usize,
) -> Result<Vec<Extent>, Error> {
    let (mut lists, count) = (vec![Vec::new(); lists], lists as u64);
    for site in piece.own_vertices()?.iter() {
        lists[((scramble(site.number()) >> 24) % count) as usize].push(site.number());
    }
    lists.iter().map(|list| Ok(file.put(list)?)).collect()
}

fn count_distinct(file: &Scratch, lists: &[Vec<Extent>]) -> Result<u64, Error> {
    let count = |list: &Vec<Extent>| {
        let mut numbers: Vec<u64> = Vec::new();
        list.iter().try_for_each(|&extent| {
            file.get(extent).map(|more| numbers.extend::<Vec<u64>>(more))
        })?;
        numbers.sort_unstable();
        Ok(numbers.chunk_by(u64::eq).count() as u64)
    };
    lists.iter().map(count).sum()
}
