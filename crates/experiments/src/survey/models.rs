//! The survey's six models: three as it describes them, and three stand-ins or a user's files.

use std::f64::consts::TAU;

use delone_workloads::{Random, Spatial};

use crate::lab::Lab;
use crate::settings::{Model, Role};

type Generator = fn(usize, u64) -> Vec<[f64; 3]>;

/// One column of the tables.
pub struct Column<'a> {
    pub name: String,
    /// Its position in the survey's tables.
    pub paper: Option<usize>,
    /// The size of the survey's model, from which samples are reckoned.
    size: usize,
    generate: Generator,
    file: Option<&'a [[f64; 3]]>,
}

pub fn columns(models: &[Model]) -> Vec<Column<'_>> {
    let cube: Generator = |count, seed| Spatial::Cube.generate(count, seed);
    let survey: [(&str, usize, Generator, Option<Role>); 6] = [
        ("R5", 500_000, cube, None),
        ("R20", 2_000_000, cube, None),
        ("E", 500_000, |count, seed| Spatial::Ellipsoid.generate(count, seed), None),
        ("M", 500_000, molecule, Some(Role::Molecule)),
        ("B", 500_000, scan, Some(Role::Scan)),
        ("D", 50_000, cad_part, Some(Role::Cad)),
    ];
    let known = survey.into_iter().enumerate().map(|(at, (letter, size, generate, role))| {
        let model = models.iter().find(|model| role.is_some() && model.role == role);
        let name = match (model, role) {
            (Some(model), _) => format!("{letter}: {}", model.name),
            (None, Some(_)) => format!("{letter} stand-in"),
            (None, None) => letter.to_owned(),
        };
        Column { name, paper: Some(at), size, generate, file: model.map(|model| &model.points[..]) }
    });
    let further = models.iter().filter(|model| model.role.is_none()).map(|model| Column {
        name: model.name.clone(),
        paper: None,
        size: 500_000,
        generate: cube,
        file: Some(&model.points),
    });
    known.chain(further).collect()
}

impl Column<'_> {
    /// The model at the run's scale, or all of a file.
    pub fn whole(&self, lab: &Lab) -> Vec<[f64; 3]> {
        self.file.map_or_else(|| self.sample(lab, 1), <[_]>::to_vec)
    }

    /// The model with `divisor` times fewer points, or as many drawn from a file.
    pub fn sample(&self, lab: &Lab, divisor: usize) -> Vec<[f64; 3]> {
        let count = lab.size(self.size / divisor, 72);
        let Some(file) = self.file else { return (self.generate)(count, lab.settings.seed) };
        let mut points = file.to_vec();
        lab.random().shuffle(&mut points);
        points.truncate(count);
        points
    }
}

/// As a text file with this many decimals would hold it.
fn printed(point: [f64; 3], decimals: f64) -> [f64; 3] {
    let unit = libm::exp10(decimals).round();
    point.map(|x| (x * unit).round() / unit)
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>().sqrt()
}

/// The outside of a chain of 400 overlapping atoms of radius 1.7, to three decimals.
fn molecule(count: usize, seed: u64) -> Vec<[f64; 3]> {
    const RADIUS: f64 = 1.7;
    let random = &mut Random::new(seed);
    let near = |center: [f64; 3], reach: f64, random: &mut Random| {
        let direction: [f64; 3] = random.direction();
        [0, 1, 2].map(|axis| center[axis] + reach * direction[axis])
    };
    let mut atoms = vec![[0.0; 3]];
    while atoms.len() < 400 {
        let next = near(atoms[atoms.len() - 1], 1.5, random);
        if distance(next, [0.0; 3]) < 14.0 {
            atoms.push(next);
        }
    }
    let touches = |a: [f64; 3], b: [f64; 3]| a != b && distance(a, b) < 2.0 * RADIUS;
    let neighbors = |&atom: &[f64; 3]| atoms.iter().filter(move |&&other| touches(atom, other));
    let neighbors: Vec<Vec<_>> = atoms.iter().map(|atom| neighbors(atom).collect()).collect();
    let mut points = Vec::with_capacity(count);
    while points.len() < count {
        let atom = random.below(atoms.len());
        let point = near(atoms[atom], RADIUS, random);
        if neighbors[atom].iter().all(|&&other| distance(point, other) > RADIUS) {
            points.push(printed(point, 3.0));
        }
    }
    points
}

/// A closed, folded surface 0.2 tall, with a scanner's noise, to six decimals.
fn scan(count: usize, seed: u64) -> Vec<[f64; 3]> {
    let random = &mut Random::new(seed);
    let point = |_| {
        let [x, y, z] = random.direction();
        let folds = 0.2 * libm::sin(5.0 * x + 1.0) * libm::sin(9.0 * y)
            + 0.05 * libm::sin(23.0 * y + 7.0 * z) * libm::sin(17.0 * x);
        let radius = 1.0 + folds + 2e-4 * random.normal();
        printed([0.04 * radius * x, 0.15 + 0.1 * radius * y, 0.04 * radius * z], 6.0)
    };
    (0..count).map(point).collect()
}

/// Regular grids on the six faces of a block, a bore through it and a sloping rib, to four decimals.
fn cad_part(count: usize, _seed: u64) -> Vec<[f64; 3]> {
    let side = count.div_ceil(8).isqrt() + 1;
    let point = |index: usize| {
        let node = index / 8;
        let [u, v] = [node % side, node / side].map(|step| (step + 1) as f64 / (side + 1) as f64);
        let (face, end) = (index % 8, (index % 2) as f64);
        let (sin, cos) = libm::sincos(TAU * u);
        let [x, y, z] = match face {
            0 | 1 => [end, u, v],
            2 | 3 => [u, end, v],
            4 | 5 => [u, v, end],
            6 => [0.3 + 0.15 * cos, 0.5 + 0.3 * sin, v],
            _ => [0.6 + 0.3 * v, u, v],
        };
        printed([80.0 * x, 40.0 * y, 24.0 * z], 4.0)
    };
    (0..count).map(point).collect()
}
