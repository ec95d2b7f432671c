//! Points on disk.

use std::path::Path;
use std::sync::Arc;

use delone_control::memory;

use crate::{Error, Extent, Layout, Sample, Scratch, Sites};

/// Points in order, in stretches of scratch files. A file is freed with the last pile in it.
#[derive(Clone)]
pub struct Pile<const D: usize> {
    layout: Layout,
    parts: Vec<(Arc<Scratch>, Extent)>,
    count: u64,
}

impl<const D: usize> Pile<D> {
    /// None.
    pub fn new(layout: Layout) -> Self {
        Self { layout, parts: Vec::new(), count: 0 }
    }

    /// What their rows hold.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Their size on disk.
    pub fn bytes(&self) -> u64 {
        8 * self.layout.width::<D>() as u64 * self.count
    }

    /// Stores more in `file`.
    pub fn put(&mut self, file: &Arc<Scratch>, sites: &Sites<D>) -> Result<(), Error> {
        if !sites.is_empty() {
            self.parts.push((file.clone(), file.put(sites.words())?));
            self.count += sites.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.parts.append(&mut other.parts);
        self.count += other.count;
    }

    /// Stores more in files of its own, so that its start can be freed while its end is still read.
    /// They grow with the pile, and so stay few.
    pub fn put_apart(&mut self, folder: &Path, sites: &Sites<D>) -> Result<(), Error> {
        let has_room = |it: &&(_, Extent)| it.1.start < (self.bytes() / 16).max(64 << 20);
        let file = match self.parts.last().filter(has_room) {
            Some((file, _)) => file.clone(),
            None => Arc::new(Scratch::new(folder)?),
        };
        self.put(&file, sites)
    }

    /// All, in batches of so many `rows`, whatever batches they were stored in.
    pub fn batches(&self, rows: usize) -> impl Iterator<Item = Result<Sites<D>, Error>> + use<D> {
        self.clone().into_batches(rows)
    }

    pub(crate) fn into_batches(self, rows: usize) -> impl Iterator<Item = Result<Sites<D>, Error>> {
        let (mut left, mut parts) = (self.count, self.parts.into_iter());
        let mut current: Option<(Arc<Scratch>, Extent)> = None;
        let mut read = move |count: usize| {
            let mut words: Vec<u64> = memory::zeroed(count * self.layout.width::<D>())?;
            let mut room = &mut words[..];
            while !room.is_empty() {
                current = current.take().filter(|it| it.1.bytes > 0).or_else(|| parts.next());
                let (file, rest) = current.as_mut().expect("the parts hold every row");
                let extent = rest.take(size_of_val(room));
                file.fill(extent, room.split_off_mut(..extent.bytes / 8).unwrap_or_default())?;
            }
            Ok(Sites::from_words(self.layout, words))
        };
        std::iter::from_fn(move || {
            let count = left.min(rows.max(1) as u64);
            left -= count;
            (count > 0).then(|| read(count as usize))
        })
    }

    pub(crate) fn load(&self) -> Result<Sites<D>, Error> {
        self.batches(usize::MAX).next().unwrap_or(Ok(Sites::new(self.layout)))
    }

    pub(crate) fn sample(&self, most: usize, seed: u64, rows: usize) -> Result<Sites<D>, Error> {
        let mut sample = Sample::new(self.layout, most, seed);
        for batch in self.batches(rows) {
            sample.add(&batch?);
        }
        Ok(sample.finish())
    }
}
