//! Tables 3 and 4: the calls of a whole triangulation by stage, and its running time.
//!
//! As in the paper, the random and the round inputs are 53-bit integers, so that LN can take them.

use delone::Builder;
use delone_predicates::polynomials::{Incircle, Insphere, Orient2d, Orient3d};
use delone_predicates::stages::ShewchukWithoutC;
use delone_predicates::{Adaptive, Decision, Fast, Kernel, Predicate, Staged};
use delone_workloads::{Planar, Random, Spatial};

use super::{STAGES, enclosed};
use crate::Error;
use crate::kernels::{LN_LIMIT, ask, ln};
use crate::lab::Lab;
use crate::meshes::{Approximation, Points};
use crate::report::{Cell, Table, Value};
use crate::samples::Samples;
use crate::tuples::NEVER_WRONG;

/// One column of the paper. Pairs are for the orientation test and the circle or sphere test.
struct Paper {
    name: &'static str,
    stages: [[u64; 4]; 2],
    microseconds: [f64; 2],
    /// The calls that LN's filter left to its exact stage, where LN could run.
    ln_exact: Option<[u64; 2]>,
    ln_microseconds: [f64; 2],
    /// Approximate (infinite if it failed), robust and LN.
    seconds: [f64; 3],
    without_c: Option<f64>,
}

const NONE: f64 = f64::NAN;

const TABLE_3: [Paper; 3] = [
    Paper {
        name: "Uniform",
        stages: [[9_497_314, 0, 0, 0], [7_596_885, 0, 0, 0]],
        microseconds: [0.32, 0.65],
        ln_exact: Some([0, 1_519_823]),
        ln_microseconds: [0.35, 7.36],
        seconds: [57.3, 61.7, 116.0],
        without_c: None,
    },
    Paper {
        name: "Circle",
        stages: [[6_291_742, 0, 0, 0], [3_970_796, 50_551, 120, 0]],
        microseconds: [0.38, 1.11],
        ln_exact: Some([4_179_458, 4_021_467]),
        ln_microseconds: [3.16, 32.78],
        seconds: [59.9, 64.7, 214.6],
        without_c: None,
    },
    Paper {
        name: "Tilted grid",
        stages: [[9_318_610, 121_081, 118, 3], [7_201_317, 176_470, 47, 4]],
        microseconds: [0.33, 1.67],
        ln_exact: None,
        ln_microseconds: [NONE; 2],
        seconds: [48.3, 62.2, NONE],
        without_c: None,
    },
];

const TABLE_4: [Paper; 3] = [
    Paper {
        name: "Uniform",
        stages: [[2_735_668, 0, 0, 0], [439_090, 0, 0, 0]],
        microseconds: [0.72, 2.23],
        ln_exact: Some([0, 896]),
        ln_microseconds: [0.99, 2.50],
        seconds: [4.3, 5.8, 6.5],
        without_c: None,
    },
    Paper {
        name: "Sphere",
        stages: [[1_935_978, 0, 0, 0], [122_273, 180_383, 1_667, 0]],
        microseconds: [0.72, 96.45],
        ln_exact: Some([58, 199_707]),
        ln_microseconds: [1.00, 70.82],
        seconds: [3.0, 34.1, 30.5],
        without_c: None,
    },
    Paper {
        name: "Tilted lattice",
        stages: [[5_542_567, 602_344, 1_267_423, 28_185], [3_080_312, 267_162, 548_063, 0]],
        microseconds: [4.12, 48.12],
        ln_exact: None,
        ln_microseconds: [NONE; 2],
        seconds: [f64::INFINITY, 108.5, NONE],
        without_c: Some(2.0),
    },
];

struct Study<'a> {
    table: &'static str,
    paper: &'static [Paper; 3],
    paper_size: usize,
    /// Each with the number of its coordinates.
    predicates: [(Predicate, usize); 2],
    without_c: Option<&'a dyn Kernel>,
}

pub fn plane(lab: &mut Lab) -> Result<(), Error> {
    let study = Study {
        table: "Table 3",
        paper: &TABLE_3,
        paper_size: 1_000_000,
        predicates: [(Predicate::Orient2d, 6), (Predicate::Incircle, 8)],
        without_c: None,
    };
    let (size, seed) = (lab.size(study.paper_size, 100), lab.settings.seed);
    study.run(lab, &|column| {
        let points = match column {
            0 => Planar::Square.generate(size, seed),
            1 => circle(size, seed),
            _ => Planar::TiltedGrid.generate(size, seed),
        };
        Points::Plane(fit_for_ln(points, &TABLE_3[column]))
    })
}

pub fn space(lab: &mut Lab) -> Result<(), Error> {
    let study = Study {
        table: "Table 4",
        paper: &TABLE_4,
        paper_size: 10_000,
        predicates: [(Predicate::Orient3d, 12), (Predicate::Insphere, 15)],
        without_c: Some(&Staged::new((), (), (), ShewchukWithoutC, ShewchukWithoutC, ())),
    };
    let (size, seed) = (lab.size(study.paper_size, 100), lab.settings.seed);
    let input = |column: usize| {
        let kind = [Spatial::Cube, Spatial::Sphere, Spatial::TiltedLattice][column];
        fit_for_ln(kind.generate(size, seed), &TABLE_4[column])
    };
    study.run(lab, &|column| Points::Space(input(column)))?;
    let mut table = enclosed::table(&TABLE_4.each_ref().map(|paper| paper.name));
    let inputs = [input(0), input(1), enclosed::lattice_in_order(size)];
    for (points, paper) in inputs.into_iter().zip(&TABLE_4) {
        lab.step(&format!("{}: his own set-up", paper.name));
        enclosed::add_column(lab, points, (paper.stages, paper.without_c), &mut table)?;
    }
    lab.add(table);
    Ok(())
}

/// By sine and cosine. [`Planar::Circle`] rounds more often, and its points stray so far from the
/// circle that stage A leaves less than half as many calls as in the paper.
fn circle(count: usize, seed: u64) -> Vec<[f64; 2]> {
    let random = &mut Random::new(seed);
    (0..count).map(|_| libm::sincos(std::f64::consts::TAU * random.unit()).into()).collect()
}

fn fit_for_ln<const D: usize>(mut points: Vec<[f64; D]>, paper: &Paper) -> Vec<[f64; D]> {
    if paper.ln_exact.is_some() {
        points.as_flattened_mut().iter_mut().for_each(|x| *x = (*x * LN_LIMIT).round());
    }
    points
}

/// The calls of one predicate in one triangulation.
#[derive(Default)]
struct Calls {
    total: u64,
    /// A to D, and the big integers that no input here should reach.
    stages: [u64; 5],
    ln_exact: u64,
    ln_wrong: u64,
    /// The coordinates of evenly spaced calls, to time them apart from the triangulator.
    sample: Vec<f64>,
}

impl Study<'_> {
    fn run(&self, lab: &mut Lab, input: &dyn Fn(usize) -> Points) -> Result<(), Error> {
        let (orient2d, incircle) = (ln::<Orient2d, 6>(), ln::<Incircle, 8>());
        let ln =
            Staged::new(orient2d, incircle, (), ln::<Orient3d, 12>(), ln::<Insphere, 15>(), ());
        let columns = self.paper.each_ref().map(|paper| paper.name);
        let mut calls = Table::new(
            &format!("{}: calls", self.table),
            "Calls by the stage that decided them. A mean time is from replaying an even sample of \
             the calls; × is its ratio to the adaptive test on uniform input. LN-style is a static \
             filter from bit lengths, then integers of fixed width.",
            &columns,
        );
        let mut times = Table::new(
            &format!("{}: running time", self.table),
            "Whole triangulations. Every kernel is called through a pointer, \
             except that `fast` as shipped is inlined and vectorized.",
            &columns,
        );
        let mut units = [Vec::new(), Vec::new()];
        for (column, paper) in self.paper.iter().enumerate() {
            lab.step(&format!("{}: counting", paper.name));
            let (points, ln) = (input(column), paper.ln_exact.map(|_| &ln as &dyn Kernel));
            calls.put("Points", Cell::both(points.len(), self.paper_size));
            for (which, seen) in self.count(lab, &points, ln)?.iter().enumerate() {
                let (predicate, coordinates) = self.predicates[which];
                let mut put = |label: &str, cell| {
                    calls.put(&format!("{}, {label}", predicate.name()), cell);
                };
                let total: u64 = paper.stages[which].iter().sum();
                let per_point = |calls: u64, points: usize| calls as f64 / points as f64;
                let theirs = per_point(total, self.paper_size);
                put("calls a point", Cell::both(per_point(seen.total, points.len()), theirs));
                for (stage, name) in STAGES.iter().enumerate() {
                    put(name, Cell::both(seen.stages[stage], paper.stages[which][stage]));
                }
                if column == 0 {
                    units[which].clone_from(&seen.sample);
                }
                let replays = [
                    (Some(&Adaptive as &dyn Kernel), &units[which]),
                    (Some(&Adaptive), &seen.sample),
                    (ln, &seen.sample),
                    (Some(&Fast), &seen.sample),
                ];
                let means = lab.interleaved(replays.len(), |lab, rival| {
                    let (Some(kernel), sample) = replays[rival] else { return Ok(NONE) };
                    let sample: Vec<_> = sample.chunks(coordinates).collect();
                    Ok(lab.nanoseconds(&sample, |case| ask(kernel, predicate, case)))
                })?;
                let relative = |rival: usize, theirs: f64| {
                    let theirs = theirs / self.paper[0].microseconds[which];
                    Cell::both(means[rival].over(&means[0]), theirs)
                };
                put("mean ns", Cell::ours(&means[1]));
                put("mean ×", relative(1, paper.microseconds[which]));
                let exact = paper.ln_exact.map(|theirs| (seen.ln_exact, theirs[which]));
                let approximate = exact.map(|(ours, theirs)| (seen.total - ours, total - theirs));
                for (label, pair) in
                    [("LN-style approximate", approximate), ("LN-style exact", exact)]
                {
                    let (ours, theirs) = pair.unzip();
                    put(label, Cell::both(ours, theirs));
                }
                put("LN-style mean ×", relative(2, paper.ln_microseconds[which]));
                put("`fast` mean ×", relative(3, NONE));
                lab.check(NEVER_WRONG, seen.ln_wrong == 0);
                lab.check("stages A to D decide every call", seen.stages[4] == 0);
            }
            lab.step(&format!("{}: timing", paper.name));
            self.time(lab, &points, ln, paper, &mut times)?;
        }
        lab.add(calls);
        lab.add(times);
        Ok(())
    }

    fn count(
        &self,
        lab: &mut Lab,
        points: &Points,
        ln: Option<&dyn Kernel>,
    ) -> Result<[Calls; 2], Error> {
        let mut seen = [Calls::default(), Calls::default()];
        let (predicates, stride) = (self.predicates, (points.len() as u64 / 1000) | 1);
        lab.watch(points, None, &Adaptive, &mut |predicate, inputs, Decision { sign, stage }| {
            let Some(which) = predicates.iter().position(|&(one, _)| one == predicate) else {
                return;
            };
            let calls = &mut seen[which];
            if calls.total % stride == 0 {
                calls.sample.extend(inputs);
            }
            calls.total += 1;
            calls.stages[usize::from(stage)] += 1;
            if let Some(decision) = ln.map(|ln| ask(ln, predicate, inputs)) {
                calls.ln_exact += u64::from(decision.stage > 0);
                calls.ln_wrong += u64::from(decision.sign != sign);
            }
        })?;
        Ok(seen)
    }

    fn time(
        &self,
        lab: &mut Lab,
        points: &Points,
        ln: Option<&dyn Kernel>,
        paper: &Paper,
        table: &mut Table,
    ) -> Result<(), Error> {
        let kernels = [Some(&Fast as &dyn Kernel), Some(&Adaptive), ln, self.without_c];
        let custom = kernels.iter().flatten().map(|&kernel| Builder::new().custom_kernel(kernel));
        let builders: Vec<_> = [Builder::new()].into_iter().chain(custom).collect();
        let outcome = Approximation::of(points)?;
        let race = lab.race(points, &builders, Some(outcome))?;
        let (mut seconds, none) = (race.seconds[1..].iter(), &Samples::default());
        let [fast, robust, ln, without_c] =
            kernels.map(|kernel| kernel.and_then(|_| seconds.next()).unwrap_or(none));
        let [their_approximate, their_robust, their_ln] = paper.seconds;
        let their_outcome = if their_approximate.is_finite() { "ends" } else { "never ends" };
        table.put("Approximate: result", Cell::both(outcome.name(), their_outcome));
        for (label, seconds) in [
            ("Approximate, s", &race.doubles),
            ("Robust, s", robust),
            ("LN-style, s", ln),
            ("`fast`, s", fast),
            ("`fast` as shipped, s", &race.seconds[0]),
        ] {
            table.put(label, Cell::ours(seconds));
        }
        let penalty = their_approximate.is_finite().then(|| their_robust / their_approximate);
        table.put(
            "Robust / approximate",
            Cell::both(robust.over(&race.doubles), Value::from(penalty)),
        );
        table.put("LN-style / robust", Cell::both(ln.over(robust), their_ln / their_robust));
        if self.without_c.is_some() {
            table.put(
                "Without stage C / robust",
                Cell::both(without_c.over(robust), paper.without_c),
            );
        }
        Ok(())
    }
}
