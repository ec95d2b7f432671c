//! Points with their numbers and values, as rows of words that can be stored or sent as they are.

use std::array::from_fn;

use delone_control::{CHUNK, Control, Phase, Stop, memory};

/// What a row has after its coordinates and its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// Whether a weight comes first.
    pub is_weighted: bool,
    /// Whether a height comes next.
    pub has_height: bool,
    /// The further values, which are only carried along.
    pub attributes: usize,
}

impl Layout {
    /// The words of a row, for points of `D` coordinates.
    pub fn width<const D: usize>(self) -> usize {
        D + 1 + usize::from(self.is_weighted) + usize::from(self.has_height) + self.attributes
    }
}

/// Some points, in an order that decides among duplicates.
#[derive(Clone, Debug)]
pub struct Sites<const D: usize> {
    layout: Layout,
    words: Vec<u64>,
}

/// One of them.
#[derive(Clone, Copy)]
pub struct Site<'a, const D: usize>(Layout, &'a [u64]);

impl<const D: usize> Site<'_, D> {
    /// The coordinates.
    #[inline]
    pub fn position(self) -> [f64; D] {
        from_fn(|axis| f64::from_bits(self.1[axis]))
    }

    /// Its place in the whole input.
    #[inline]
    pub fn number(self) -> u64 {
        self.1[D]
    }

    /// 0 if there are none.
    #[inline]
    pub fn weight(self) -> f64 {
        if self.0.is_weighted { f64::from_bits(self.1[D + 1]) } else { 0.0 }
    }

    /// 0 if there are none.
    #[inline]
    pub fn height(self) -> f64 {
        let at = D + 1 + usize::from(self.0.is_weighted);
        if self.0.has_height { f64::from_bits(self.1[at]) } else { 0.0 }
    }

    /// One of the further values.
    pub fn attribute(self, column: usize) -> f64 {
        f64::from_bits(self.1[self.1.len() - self.0.attributes + column])
    }
}

impl<const D: usize> Sites<D> {
    /// None.
    pub fn new(layout: Layout) -> Self {
        Self { layout, words: Vec::new() }
    }

    /// From whole rows, as [`words`](Self::words) gave them.
    pub fn from_words(layout: Layout, words: Vec<u64>) -> Self {
        assert!(words.len().is_multiple_of(layout.width::<D>()), "the rows are whole");
        Self { layout, words }
    }

    /// Numbered from `first`. `value` gives what follows the number of a point, by column.
    pub fn numbered(
        layout: Layout,
        (first, count): (u64, usize),
        position: impl Fn(usize) -> [f64; D],
        value: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, Stop> {
        let mut words = memory::with_room(count * layout.width::<D>())?;
        for point in 0..count {
            words.extend(position(point).map(f64::to_bits));
            words.push(first + point as u64);
            (0..layout.width::<D>() - D - 1).for_each(|k| words.push(value(point, k).to_bits()));
        }
        Ok(Self { layout, words })
    }

    /// What the rows hold.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// All rows.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// All rows.
    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.words.len() / self.layout.width::<D>()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The point in this row.
    #[inline]
    pub fn at(&self, row: usize) -> Site<'_, D> {
        let width = self.layout.width::<D>();
        Site(self.layout, &self.words[row * width..][..width])
    }

    /// In order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Site<'_, D>> + Clone {
        self.words.chunks_exact(self.layout.width::<D>()).map(|row| Site(self.layout, row))
    }

    /// Something of each point.
    pub fn column<T: Copy + Send>(
        &self,
        control: Control,
        of: impl Fn(Site<D>) -> T + Sync,
    ) -> Result<Vec<T>, Stop> {
        control.tabulate(Phase::Preparing, (self.len(), CHUNK), |row| of(self.at(row)))
    }

    /// Adds a point of the same layout.
    pub fn push(&mut self, site: Site<D>) {
        self.words.extend(site.1);
    }

    /// The points in these rows.
    pub fn pick(&self, rows: impl Iterator<Item = usize> + Clone) -> Result<Self, Stop> {
        let words = memory::with_room(rows.clone().count() * self.layout.width::<D>())?;
        let mut picked = Self { layout: self.layout, words };
        rows.for_each(|row| picked.push(self.at(row)));
        Ok(picked)
    }

    pub(crate) fn copy(&mut self, from: usize, to: usize) {
        let width = self.layout.width::<D>();
        self.words.copy_within(from * width..(from + 1) * width, to * width);
    }

    /// Sorts rows into `count` parts, keeping their order. `deals` has the part and the row of each.
    pub fn deal(
        &self,
        count: usize,
        deals: impl Iterator<Item = (u32, usize)> + Clone,
    ) -> Result<Vec<Self>, Stop> {
        let mut sizes = vec![0; count];
        deals.clone().for_each(|(part, _)| sizes[part as usize] += self.layout.width::<D>());
        let empty = |size| Ok(Self { layout: self.layout, words: memory::with_room(size)? });
        let mut parts = sizes.into_iter().map(empty).collect::<Result<Vec<_>, Stop>>()?;
        deals.for_each(|(part, row)| parts[part as usize].push(self.at(row)));
        Ok(parts)
    }
}
