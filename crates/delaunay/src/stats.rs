//! Counting predicate calls by the stage that decided them.

use delone_predicates::Predicate;

/// Counts for one predicate: the triangulators' own filters, then the kernel's stages.
const SLOTS: usize = 32;

/// The two questions that a triangulator asks.
#[derive(Clone, Copy)]
pub(crate) enum Question {
    Orientation,
    InSphere,
}

/// The triangulators' own filters, in the order in which they are tried.
#[derive(Clone, Copy)]
pub(crate) enum Filter {
    Sphere,
    Extent,
    Heights,
}

const FILTERS: [&str; 3] = ["sphere", "extent", "heights"];

/// One task's counts. Tasks share none, and `()` compiles to nothing.
pub(crate) trait Tally: Default + Send {
    /// Counts `calls` that `filter` decided.
    fn filtered(&mut self, question: Question, filter: Filter, calls: u32);

    /// Counts a call that the kernel decided at `stage`.
    fn decided(&mut self, question: Question, stage: u8);

    fn absorb(&mut self, other: Self);

    fn into_counts(self) -> Counts;
}

impl Tally for () {
    #[inline(always)]
    fn filtered(&mut self, _: Question, _: Filter, _: u32) {}

    #[inline(always)]
    fn decided(&mut self, _: Question, _: u8) {}

    fn absorb(&mut self, (): Self) {}

    fn into_counts(self) -> Counts {
        Counts::default()
    }
}

#[derive(Default)]
pub(crate) struct Counts([[u64; SLOTS]; 2]);

impl Tally for Counts {
    #[inline(always)]
    fn filtered(&mut self, question: Question, filter: Filter, calls: u32) {
        self.0[question as usize][filter as usize] += u64::from(calls);
    }

    #[inline(always)]
    fn decided(&mut self, question: Question, stage: u8) {
        self.0[question as usize][(usize::from(stage) + FILTERS.len()).min(SLOTS - 1)] += 1;
    }

    fn absorb(&mut self, other: Self) {
        for (sum, count) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *sum += count;
        }
    }

    fn into_counts(self) -> Counts {
        self
    }
}

/// How many calls of each predicate each stage decided.
///
/// With the `fast` kernel the triangulators' own filters come first: `sphere`, the circumsphere kept
/// with a tetrahedron; `extent`, the determinant with a bound from the size of the neighborhood; and
/// `heights`, the same about the points' own sphere or circle.
///
/// ```
/// let grid: Vec<[f64; 2]> = (0..100).map(|i| [f64::from(i / 10), f64::from(i % 10)]).collect();
/// let mesh = delone::Builder::new().count_stages(true).triangulate(grid)?;
/// for (predicate, stages) in mesh.stage_counts().unwrap().iter() {
///     println!("{}: {stages:?}", predicate.name());
/// }
/// # Ok::<(), delone::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StageCounts(Vec<(Predicate, Vec<(&'static str, u64)>)>);

impl StageCounts {
    /// Names `counts`, given the predicate and the stages that answer each [`Question`].
    pub(crate) fn new(
        counts: &Counts,
        stages: [(Predicate, &'static [&'static str]); 2],
        filtered: bool,
    ) -> Self {
        let named = stages.into_iter().zip(counts.0).map(|((predicate, stages), counts)| {
            let own: &[Filter] = match predicate {
                _ if !filtered => &[],
                Predicate::Insphere => &[Filter::Sphere, Filter::Extent, Filter::Heights],
                Predicate::Incircle => &[Filter::Extent, Filter::Heights],
                _ => &[Filter::Extent],
            };
            let own = own.iter().map(|&filter| (FILTERS[filter as usize], counts[filter as usize]));
            let kernel = stages.iter().copied().zip(counts[FILTERS.len()..].iter().copied());
            (predicate, own.chain(kernel).collect())
        });
        Self(named.collect())
    }

    /// Each predicate, with the name and the calls of each of its stages, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Predicate, &[(&'static str, u64)])> {
        self.0.iter().map(|(predicate, stages)| (*predicate, stages.as_slice()))
    }
}
