//! The stages that the papers' experiments take as baselines, against hand-written ones: Shewchuk's
//! B to D against `robust`, which is a port of his code, and intervals against CGAL's.

use anyhow::Result;
use delone::predicates::{Adaptive, Decision, Kernel};

use super::predicates::{Kind, PREDICATES};
use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, figure, or_dash};

/// The stage, the input, the position in `adaptive` at which its cases stop, and the target.
const ROWS: [(&str, Kind, Option<u8>, f64); 7] = [
    ("B, degenerate integers", Kind::Integers, Some(1), 1.3),
    ("B, nearly degenerate", Kind::Near, Some(1), 1.3),
    ("C, nearly degenerate", Kind::Near, Some(2), 1.3),
    ("D, degenerate", Kind::Mixed, Some(3), 1.3),
    ("intervals, random", Kind::Random, None, 2.0),
    ("intervals, degenerate integers", Kind::Integers, None, 2.0),
    ("intervals, nearly degenerate", Kind::Near, None, 2.0),
];

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Cases", "Delone", "Peer", "Delone / peer", "Target"];
    let mut table = Table::new("Stages: nanoseconds a call", heading);
    let cgal = peers::cgal(bench, "predicates");
    for (predicate, coordinates, generate, _) in PREDICATES {
        for (stage, kind, stop, target) in ROWS {
            let workload = format!("{predicate}, {stage}");
            if !bench.wants(&workload) {
                continue;
            }
            let all = generate(kind);
            let stops = |case: &&[f64]| stop.is_none_or(|stop| adaptive(case).stage == stop);
            let cases: Vec<_> = all.chunks(coordinates).filter(stops).collect();
            let file = bench.write_doubles("cases", &cases.concat())?;
            let child =
                |name, library| Entrant::child(name, bench).args(["predicate", library, predicate]);
            let (ours, peer) = match stop {
                Some(_) => ("adaptive", bench.has_peer("robust").then(|| child("Peer", "robust"))),
                None => {
                    let entrant =
                        |it| Entrant::new("Peer", it).arg(format!("{predicate}-intervals"));
                    ("intervals", cgal.as_ref().map(entrant))
                }
            };
            let entrants = [child("Delone", ours).ours()].into_iter().chain(peer);
            let results = race(bench, &workload, &Vec::from_iter(entrants.map(|it| it.arg(&file))));
            let both @ [ours, peer] = ["Delone", "Peer"].map(|name| results.get(name));
            if ours.zip(peer).is_some_and(|(ours, peer)| ours.answer != peer.answer) {
                bench.fault(format!("{workload}: the peer finds other signs."));
            }
            let times = both.map(|runs| or_dash(runs.map(|runs| figure(1e9 * runs.seconds()))));
            let ratio = ours.zip(peer).map(|(ours, peer)| ours.over(peer));
            let verdict = Target::beside(Some(Target::AtMost(target)), ratio);
            table.row([workload, cases.len().to_string()].into_iter().chain(times).chain(verdict));
        }
    }
    bench.print(&table);
    Ok(())
}

fn adaptive(case: &[f64]) -> Decision {
    let bytes = bytemuck::cast_slice(case);
    match case.len() {
        6 => Adaptive.orient2d(bytemuck::from_bytes(bytes)),
        8 => Adaptive.incircle(bytemuck::from_bytes(bytes)),
        12 => Adaptive.orient3d(bytemuck::from_bytes(bytes)),
        _ => Adaptive.insphere(bytemuck::from_bytes(bytes)),
    }
}
