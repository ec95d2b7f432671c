//! A run's report in words.

use delone::StageCounts;

use super::measure::Measures;
use super::{Keep, Report};
use crate::human::{count, seconds, significant};

pub fn lines(report: &Report) -> Vec<String> {
    let is_planar = report.dimension == 2;
    let mut lines = Vec::new();
    let mut add = |label: &str, text: String| lines.push(format!("{label:<15} {text}"));
    add("input", report.source.clone());
    add("points", report.points.to_string());
    add("vertices", with_remarks(report.vertices, left_out(report)));
    let trimmed = report.trimmed.map(|n| count(n, "sliver", "slivers") + " trimmed");
    add(if is_planar { "triangles" } else { "tetrahedra" }, with_remarks(report.cells, trimmed));
    add(
        if is_planar { "boundary edges" } else { "boundary faces" },
        report.boundary_faces.to_string(),
    );
    if let Some(measures) = &report.measures {
        add(report.size_name(), measures.size.to_text(6));
        add("smallest angle", angle(measures) + if is_planar { "" } else { " (dihedral)" });
        let can_trim = measures.slivers > 0 && report.trimmed.is_none();
        let remark = "very thin but valid; --trim-slivers peels them off the boundary";
        add("slivers", with_remarks(measures.slivers, can_trim.then(|| remark.to_owned())));
    }
    if report.seconds.verify.is_some() {
        add(
            "verified",
            format!("exactly {}", if report.hidden.is_some() { "regular" } else { "Delaunay" }),
        );
    }
    if let Some([x, y, z]) = report.shift.map(|shift| shift.map(|x| significant(x, 17))) {
        add("shift", format!("{x} {y} {z} (subtracted from every point written)"));
    }
    if !report.outputs.is_empty() {
        add("output", report.outputs.join(", "));
    }
    add("time", time(report));
    lines
}

fn with_remarks(count: usize, remarks: impl IntoIterator<Item = String>) -> String {
    let remarks = remarks.into_iter().collect::<Vec<_>>().join("; ");
    if remarks.is_empty() { count.to_string() } else { format!("{count} ({remarks})") }
}

/// Why there are fewer vertices than points.
fn left_out(report: &Report) -> Vec<String> {
    let mut reasons = Vec::new();
    if report.duplicates > 0 {
        reasons.push(count(report.duplicates, "duplicate", "duplicates") + " merged");
    }
    if let Some(heights) = report.heights.as_ref().filter(|heights| heights.count > 0) {
        let kept = match heights.rule {
            Keep::First => "first (see --duplicates)",
            Keep::Lowest => "lowest",
            Keep::Highest => "highest",
        };
        reasons.push(format!("{} had a different z: kept the {kept}", heights.count));
    }
    reasons.extend(report.hidden.map(|hidden| format!("{hidden} hidden by weights")));
    reasons
}

fn angle(measures: &Measures) -> String {
    // Rounding in the measurement is larger than such an angle; the angle itself is never 0.
    if measures.smallest_angle < 1e-12 {
        return "under 1e-12°".into();
    }
    significant(measures.smallest_angle, 3) + "°"
}

fn time(report: &Report) -> String {
    let steps =
        report.seconds.steps().filter(|&(step, _)| step != "write" || !report.outputs.is_empty());
    let steps: Vec<_> =
        steps.map(|(step, time)| format!("{step} {:.3}", time.as_secs_f64())).collect();
    let threads = count(rayon::current_num_threads(), "thread", "threads");
    format!("{} on {threads} ({})", seconds(report.seconds.start.elapsed()), steps.join(", "))
}

pub fn stage_table(counts: &StageCounts) -> Vec<String> {
    let row = |predicate: &str, stage: &str, calls: &str, share: &str| {
        format!("{predicate:<10} {stage:<14} {calls:>12} {share:>10}")
    };
    let mut lines = vec![String::new(), row("predicate", "stage", "calls", "share")];
    for (predicate, stages) in counts.iter() {
        let total: u64 = stages.iter().map(|&(_, calls)| calls).sum();
        lines.extend(stages.iter().chain([&("all", total)]).map(|&(stage, calls)| {
            let share = 100.0 * calls as f64 / total.max(1) as f64;
            row(predicate.name(), stage, &calls.to_string(), &format!("{share:.4}%"))
        }));
    }
    lines
}
