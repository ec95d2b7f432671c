//! The survey's last table: a tetrahedralization with each stack of filters and each number type.

use delone::Builder;
use delone_constructions::{Context, Real};
use delone_predicates::stages::{Extent, Intervals, Stage, Static, Translation};
use delone_predicates::{Arithmetic, Inputs, Kernel, KernelKind, Polynomial, Sign, Staged};

use super::census::bounding_box;
use super::models::Column;
use crate::Error;
use crate::lab::Lab;
use crate::meshes::{Approximation, Points};
use crate::report::{Cell, Table, Value};

/// How many times fewer points the filtered rows take than the survey's models, and the slow rows.
const DIVISORS: [usize; 2] = [5, 100];

/// The survey's seconds, for each of its models.
type Seconds = [f64; 6];

const DOUBLE: Seconds = [40.6, 176.5, 41.0, 44.0, 50.3, f64::INFINITY];
const SHEWCHUK: Seconds = [58.0, 249.0, 58.0, 63.0, 72.0, 7.0];
const NONE: Seconds = [f64::NAN; 6];

const FILTERED: [(&str, Seconds); 6] = [
    ("semi-static + interval", [52.0, 234.0, 61.0, 59.0, 93.0, 9.0]),
    ("static + semi-static + interval", [44.0, 210.0, 55.0, 52.0, 87.0, 8.0]),
    ("static + translation + interval", [43.0, 199.0, 52.0, 49.0, 64.0, 8.0]),
    ("static + semi-static + translation + interval", [43.0, 196.0, 49.0, 49.0, 64.0, 8.0]),
    ("`fast`", NONE),
    ("`fast` as shipped", NONE),
];

/// Each with the position of its run: one of ours answers to both CORE and LEDA.
const SLOW: [(&str, usize, Seconds); 5] = [
    ("interval", 1, [137.0, 574.0, 133.0, 144.0, 165.0, 16.0]),
    ("big integers (MP Float)", 2, [3063.0, 12524.0, 2777.0, 3195.0, 3472.0, 214.0]),
    ("lazy, with fractions (Lazy_exact_nt)", 3, [705.0, 2750.0, 631.0, 726.0, 820.0, 67.0]),
    ("lazy, with rising precision (LEDA real)", 4, [682.0, 2784.0, 640.0, 742.0, 850.0, 125.0]),
    ("the same run (CORE Expr)", 4, [570.0, 2431.0, 3520.0, 1355.0, 9600.0, 173.0]),
];

pub fn table(names: &[&str]) -> Table {
    let note = format!(
        "Time of a tetrahedralization relative to Shewchuk's predicates on the same points, since \
         doubles do not always finish. The upper rows run on a sample of 1/{} of each model's size, \
         and the lower rows on 1/{}. Big integers end every stack. Lazy numbers build a graph for \
         each call, and stand in for the libraries named. Only `fast` as shipped is inlined.",
        DIVISORS[0], DIVISORS[1],
    );
    Table::new("Running time", &note, names)
}

pub fn add_column(lab: &mut Lab, column: &Column, table: &mut Table) -> Result<(), Error> {
    let [larger, smaller] = DIVISORS.map(|divisor| column.sample(lab, divisor));
    let theirs = |row: Seconds| column.paper.map_or(f64::NAN, |at| row[at] / SHEWCHUK[at]);
    let (kind, custom) = (|kind| Builder::new().kernel(kind), Builder::custom_kernel);

    let [low, high] = bounding_box(&larger);
    let sphere = || (Static::in_box(low, high), Extent, Intervals);
    let semi_static =
        Staged::new((), (), (), (Static::in_box(low, high), Extent, Intervals), sphere(), ());
    let translation = (Static::in_box(low, high), Translation, Intervals);
    let translation =
        Staged::new((), (), (), translation, (Static::in_box(low, high), Intervals), ());
    let builders = [
        kind(KernelKind::Adaptive),
        kind(KernelKind::SemiStatic),
        custom(Builder::new(), &semi_static),
        custom(Builder::new(), &translation),
        kind(KernelKind::Static),
        custom(Builder::new(), &delone_predicates::Fast),
        Builder::new(),
    ];
    let points = Points::Space(larger);
    let outcome = Approximation::of(&points)?;
    let race = lab.race(&points, &builders, Some(outcome))?;
    let unit = &race.seconds[0];
    table.put("Points in the sample", Cell::ours(points.len()));
    table.put("Shewchuk's predicates, s", Cell::ours(unit));
    let or_failed = |failed: bool, ratio: Value| if failed { Value::Text("fails") } else { ratio };
    let ours = or_failed(outcome == Approximation::Failed, race.doubles.over(unit).into());
    table.put(
        "double",
        Cell::both(ours, or_failed(theirs(DOUBLE).is_infinite(), theirs(DOUBLE).into())),
    );
    for ((label, row), seconds) in FILTERED.into_iter().zip(&race.seconds[1..]) {
        table.put(label, Cell::both(seconds.over(unit), theirs(row)));
    }

    let contexts = [Context::exact(), Context::modular(lab.settings.seed)];
    let lazy = contexts.each_ref().map(|it| Staged::new((), (), (), (Lazy(it),), (Lazy(it),), ()));
    let [fractions, precision] =
        lazy.each_ref().map(|it| custom(Builder::new(), it as &dyn Kernel));
    let builders =
        [builders[0], kind(KernelKind::Interval), kind(KernelKind::Exact), fractions, precision];
    let points = Points::Space(smaller);
    let race = lab.race(&points, &builders, None)?;
    table.put("Points in the small sample", Cell::ours(points.len()));
    for (label, run, row) in SLOW {
        table.put(label, Cell::both(race.seconds[run].over(&race.seconds[0]), theirs(row)));
    }
    Ok(())
}

/// A predicate written over lazy numbers, as a user of such a library would write it.
struct Lazy<'a>(&'a Context);

impl<P: Polynomial> Stage<P> for Lazy<'_> {
    const NAME: &'static str = "lazy";

    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        self.0.sign(&P::evaluate(&mut Reals, inputs)).ok()
    }
}

struct Reals;

impl Arithmetic for Reals {
    type Number = Real;

    #[inline(never)]
    fn number(&mut self, value: f64) -> Real {
        Real::input(value).expect("the triangulator refuses points that are not finite")
    }

    #[inline(never)]
    fn add(&mut self, a: &Real, b: &Real) -> Real {
        a + b
    }

    #[inline(never)]
    fn sub(&mut self, a: &Real, b: &Real) -> Real {
        a - b
    }

    #[inline(never)]
    fn mul(&mut self, a: &Real, b: &Real) -> Real {
        a * b
    }

    fn neg(&mut self, a: &Real) -> Real {
        -a
    }
}
