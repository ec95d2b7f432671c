//! Constraints that nearly meet: joining them, or saying where they are.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use delone_control::Control;
use delone_meshing::Constraints;

use crate::failure::Failure;
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::numbers;
use crate::report::Snaps;
use crate::run::Run;

/// Closes the gaps up to `distance` in `constraints`, and in the `linework` that they were made from.
pub(super) fn snap(
    points: &mut [[f64; 2]],
    (constraints, linework): (&mut Constraints, &mut Linework),
    distance: f64,
    control: Control,
) -> Result<Snaps, Failure> {
    let snapped = delone_meshing::snap_with(points, constraints, distance, control)?;
    control.afford(0, 2 * linework.bytes() + 96 * snapped.junctions.len())?;
    let (mut stops, mut all) = (HashMap::new(), constraints.ends());
    for own in snapped.junctions.chunk_by(|a, b| a[0] == b[0]) {
        stops.extend(all.find(|it| it.0 == own[0][0]).map(|(_, ends)| (ends, own)));
    }
    drop(all);
    linework
        .lead_through(|ends| stops.get(&ends).copied().unwrap_or_default().iter().map(|it| it[1]));
    let counts = Snaps { moved: snapped.moved.len(), junctions: snapped.junctions.len() };
    *constraints = snapped.constraints;
    Ok(counts)
}

pub(super) struct NearMisses {
    /// Their number, and the first few.
    found: Mutex<(usize, Vec<[f64; 2]>)>,
    /// A distance that is far more than rounding, and far less than any feature.
    advice: f64,
}

impl NearMisses {
    const NAMED: usize = 3;

    pub fn among(points: &[[f64; 2]], constraints: &Constraints) -> Self {
        let ends =
            constraints.ends().flat_map(|it| it.1).filter_map(|end| points.get(end as usize));
        let largest = ends.flatten().fold(0.0, |largest: f64, x| largest.max(x.abs()));
        Self { found: Mutex::default(), advice: 1e-12 * largest }
    }

    pub fn note(&self, place: [f64; 2]) {
        let (count, named) = &mut *self.found.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        named.extend((named.len() < Self::NAMED).then_some(place));
    }

    pub fn warn(&self, run: &Run) {
        let (count, named) = &*self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if *count == 0 {
            return;
        }
        let spelled = |at: &[f64; 2]| format!("({})", at.map(numbers::exact).join(", "));
        let places = Vec::from_iter(named.iter().map(spelled)).join(", ");
        let ends = numbers::count(*count, "end of a segment misses", "ends of segments miss");
        run.front.warn(&message![
            format!("{ends} another only by rounding, which may part the mesh or leave a "),
            format!("boundary open, at {places}"),
            (*count > named.len()).then_some(" and elsewhere"),
            "; ",
            Setting::Snap.at(numbers::significant(self.advice, 1)),
            " joins them"
        ]);
    }
}
