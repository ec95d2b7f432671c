//! Devillers and Pion, *Efficient Exact Geometric Predicates for Delaunay Triangulations*, as a
//! survey in course notes reports it: five tables over six models.

mod census;
mod models;
mod timing;

use crate::settings::Model;
use census::Failures;

use crate::Error;
use crate::lab::{Lab, percent};
use crate::report::{Cell, Table};

const TITLES: [(&str, &str); 4] = [
    (
        "Wrong signs in doubles",
        "Percent of the calls of an exact tetrahedralization. A stand-in is generated, and shares \
         only its kind and size with the survey's model: M is a molecular surface, B a scan and D a \
         CAD part. `--input` puts real files in their place.",
    ),
    (
        "Failures of static filters",
        "Percent of the same calls. One bound follows the survey's rules for bit lengths. The other \
         is from the bounding box, as in our `static` kernel.",
    ),
    (
        "Failures of semi-static filters",
        "Percent of the same calls. The bound scales with the largest difference in each call. \
         The zero filter gets the calls that this leaves, and translation those left then. The filter of `fast` scales each axis apart.",
    ),
    (
        "Failures of interval arithmetic",
        "Percent of the same calls, and those that are truly zero.",
    ),
];

/// The table, the label, the predicate (orient3d, insphere), our count and the survey's percentages.
type Row = (usize, &'static str, usize, fn(&Failures) -> u64, [f64; 6]);

const NONE: [f64; 6] = [f64::NAN; 6];

const ROWS: [Row; 16] = [
    (0, "orient3d", 0, |of| of.wrong_in_doubles, [0.0, 0.0, 0.0, 0.0001, 0.002, 0.17]),
    (0, "insphere", 1, |of| of.wrong_in_doubles, [0.0, 0.0, 0.0, 0.005, 0.0005, 0.8]),
    (1, "orient3d, bit lengths", 0, |of| of.bit_lengths, [0.0, 0.0, 0.001, 0.015, 0.1, 7.3]),
    (1, "insphere, bit lengths", 1, |of| of.bit_lengths, [7.0, 37.0, 39.0, 16.0, 74.0, 17.0]),
    (1, "orient3d, bounding box", 0, |of| of.bounding_box, NONE),
    (1, "insphere, bounding box", 1, |of| of.bounding_box, NONE),
    (2, "orient3d", 0, |of| of.semi_static, [0.0, 0.0, 0.0002, 0.001, 0.1, 7.3]),
    (2, "insphere", 1, |of| of.semi_static, [0.6, 4.6, 20.0, 4.0, 37.0, 7.5]),
    (2, "orient3d, zero filter", 0, |of| of.zero_filter, NONE),
    (2, "orient3d, translation", 0, |of| of.translation, [0.0, 0.0, 0.0, 0.007, 0.003, 0.8]),
    (2, "orient3d, `fast`", 0, |of| of.columns, NONE),
    (2, "insphere, `fast`", 1, |of| of.columns, NONE),
    (3, "orient3d", 0, |of| of.interval, [0.0, 0.0, 0.0, 0.0005, 0.005, 7.4]),
    (3, "insphere", 1, |of| of.interval, [0.0, 0.0, 0.0, 0.007, 0.001, 1.35]),
    (3, "orient3d is zero", 0, |of| of.zeros, NONE),
    (3, "insphere is zero", 1, |of| of.zeros, NONE),
];

impl Model {
    /// Refuses a model that has no tetrahedra, before any time is spent on the others.
    pub fn check(&self) -> Result<(), Error> {
        match delone::tetrahedralize(&self.points)?.cells() {
            [] => Err(Error::FlatModel(self.name.clone())),
            _ => Ok(()),
        }
    }
}

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    let columns = models::columns(&lab.settings.models);
    let names: Vec<_> = columns.iter().map(|column| column.name.as_str()).collect();
    let mut tables = TITLES.map(|(title, note)| Table::new(title, note, &names));
    let mut times = timing::table(&names);
    for column in &columns {
        lab.step(&format!("{}: counting", column.name));
        let points = column.whole(lab);
        let count = points.len();
        let failures = census::take(lab, points)?;
        tables[0].put("Points", Cell::ours(count));
        for (name, of) in ["orient3d", "insphere"].iter().zip(&failures) {
            tables[0]
                .put(&format!("{name} calls a point"), Cell::ours(of.calls as f64 / count as f64));
        }
        for (table, label, predicate, failed, paper) in ROWS {
            let of = &failures[predicate];
            let theirs = column.paper.map(|at| paper[at]);
            tables[table].put(label, Cell::both(percent(failed(of), of.calls), theirs));
        }
        lab.step(&format!("{}: timing", column.name));
        timing::add_column(lab, column, &mut times)?;
    }
    tables.into_iter().chain([times]).for_each(|table| lab.add(table));
    Ok(())
}
