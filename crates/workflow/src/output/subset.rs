//! Writing only some of the points, which are then numbered anew.

use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_io::{Attribute, ValueKind};

use crate::input::Values;

/// The value that tells which point each was.
const SOURCE: &str = "source";

pub(crate) struct Subset {
    /// The old number of each point that stays.
    sources: Vec<u32>,
    /// The new number of each old point that stays.
    numbers: Vec<u32>,
}

impl Subset {
    /// All of so many `points` but those that are `spare` and not `used`. `None` if a point that
    /// does not exist is used, which the writer will say.
    pub fn new(
        points: usize,
        spare: impl Fn(u32) -> bool,
        used: [&[u32]; 2],
        control: Control,
    ) -> Result<Option<Self>, Stop> {
        control.afford(0, 8 * points)?;
        let mut numbers: Vec<u32> = memory::zeroed(points)?;
        for &point in used.into_iter().flatten() {
            let Some(flag) = numbers.get_mut(point as usize) else { return Ok(None) };
            *flag = 1;
        }
        let mut sources = memory::with_room(points)?;
        for (point, number) in (0..).zip(&mut numbers) {
            if *number == 1 || !spare(point) {
                *number = sources.len() as u32;
                sources.push(point);
            }
        }
        Ok(Some(Self { sources, numbers }))
    }

    /// The points that are listed, each as often as it is. They cannot be renumbered.
    pub fn with_repeats(sources: Vec<u32>) -> Self {
        Self { sources, numbers: Vec::new() }
    }

    pub fn left_out(&self) -> usize {
        self.numbers.len() - self.sources.len()
    }

    pub fn renumber(&self, points: &[u32], control: Control) -> Result<Vec<u32>, Stop> {
        let number = |at: usize| self.numbers[points[at] as usize];
        control.tabulate(Phase::Writing, (points.len(), CHUNK), number)
    }

    /// The items of the points that stay.
    pub fn pick<T: Copy + Send + Sync>(&self, all: &[T], control: Control) -> Result<Vec<T>, Stop> {
        let item = |at: usize| all[self.sources[at] as usize];
        control.tabulate(Phase::Writing, (self.sources.len(), CHUNK), item)
    }

    /// Their values, and their old numbers as one more.
    pub fn values(&self, all: &Values, control: Control) -> Result<Values, Stop> {
        control.afford(
            0,
            8 * self.numbers.len().max(self.sources.len()) * (all.attributes.len() + 1),
        )?;
        let mut values = all.clone();
        for texts in &mut values.texts {
            *texts = texts.picked(&self.sources, control)?;
        }
        let attributes = &mut values.attributes;
        for column in attributes.iter_mut().map(|it| &mut it.values).chain(&mut values.z) {
            *column = self.pick(column, control)?;
        }
        if let Some(own) = attributes.iter().position(|it| it.name == SOURCE) {
            let is_free = |name: &String| attributes.iter().all(|it| it.name != *name);
            let name = (2..).map(|copy| format!("{SOURCE}_{copy}")).find(is_free);
            attributes[own].name = name.unwrap_or_default();
        }
        let source = |at: usize| f64::from(self.sources[at]);
        let sources = control.tabulate(Phase::Writing, (self.sources.len(), CHUNK), source)?;
        // A `.node` file takes the last attribute for the marker.
        let markers = usize::from(attributes.last().is_some_and(|it| it.name == "marker"));
        let place = attributes.len() - markers;
        attributes.insert(place, Attribute::new(SOURCE, ValueKind::I32, sources));
        Ok(values)
    }
}
