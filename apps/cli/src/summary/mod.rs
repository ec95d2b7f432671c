//! A run's report in words.

mod solid;

use std::time::Duration;

use delone::StageCounts;
use delone::internal::Measures;
use delone_workflow::duplicates::Keep;
use delone_workflow::numbers::{count, exact, scaled, significant};
use delone_workflow::report::{
    Constraining, Flattened, Geometry, Origin, Product, Report, Simplifying, Snaps, Step, Tiled,
};

pub fn lines(report: &Report, elapsed: Duration) -> Vec<String> {
    let is_planar = report.dimension == 2;
    let mut lines = Vec::new();
    let mut add = |label: &str, text: String| lines.push(format!("{label:<15} {text}"));
    if let Some(Origin { name, format, columns, files, passed_over }) = &report.source {
        add("input", format!("{name} ({format}: {columns})"));
        if files + passed_over > 1 {
            let far = (*passed_over > 0)
                .then(|| format!("{passed_over} more passed over, as far from --clip"));
            add("files", with_remarks(*files, far));
        }
    }
    let guests = report.constrained.as_ref().map(|c| c.constraint_points).filter(|&n| n > 0);
    add("points", with_remarks(report.points, guests.map(|n| format!("{n} from --constraints"))));
    if let Some(Product::Diagram { clip, vertices, size }) = &report.product {
        let missing = report.vertices - report.cells;
        let missing = (missing > 0).then(|| format!("{missing} empty in the box"));
        add("cells", with_remarks(report.cells, left_out(report).into_iter().chain(missing)));
        add("cell vertices", vertices.to_string());
        if report.geometry.is_none() {
            add("box", numbers(clip));
        }
        let is_metric = matches!(report.geometry, Some(Geometry::Sphere));
        add(report.size_name(), scaled(size, 6) + if is_metric { " m²" } else { "" });
    } else if let Some(Product::Surface { used, area, volume, parts, genus }) = report.product {
        let missed = (used < report.vertices)
            .then(|| format!("{} not on the surface", report.vertices - used));
        add("vertices", with_remarks(used, left_out(report).into_iter().chain(missed)));
        let rim = || count(report.boundary_faces, "edge", "edges") + " on the rim";
        let kind = genus.map_or_else(rim, |genus| format!("closed, of genus {genus}"));
        add("triangles", with_remarks(report.cells, [count(parts, "part", "parts"), kind]));
        add("area", significant(area, 6));
        volume.into_iter().for_each(|volume| add("volume", significant(volume, 6)));
    } else if let Some(Product::Hull { size, boundary }) = &report.product {
        add("vertices", report.vertices.to_string());
        add(if is_planar { "edges" } else { "triangles" }, report.boundary_faces.to_string());
        add(report.size_name(), scaled(size, 6));
        add(if is_planar { "perimeter" } else { "surface" }, significant(*boundary, 6));
    } else {
        mesh_lines(report, &mut add);
    }
    if let Some(Geometry::Periodic { origin, vectors, axes }) = &report.geometry {
        let side = |(vector, &repeats): (&Vec<_>, _)| {
            numbers(vector) + if repeats { "" } else { " (not repeated)" }
        };
        let sides = Vec::from_iter(vectors.iter().zip(axes).map(side));
        add("periodic box", format!("from {} along {}", numbers(origin), sides.join("; ")));
    }
    if let Some(measures) = &report.measures {
        add(report.size_name(), scaled(&measures.size, 6));
        add("smallest angle", angle(measures) + if is_planar { "" } else { " (dihedral)" });
        let is_bound =
            report.constrained.is_some() || report.filling.is_some() || report.tiled.is_some();
        let is_bound = is_bound || report.geometry.is_some();
        let can_trim = measures.slivers > 0 && report.trimmed.is_none() && !is_bound;
        let remark = "very thin but valid; --trim-slivers peels them off the boundary";
        add("slivers", with_remarks(measures.slivers, can_trim.then(|| remark.to_owned())));
    }
    if let Some(filling) = &report.filling {
        solid::quality_lines(filling, &mut add);
    }
    if let Some(Product::Grid { grid, filled, range, crs }) = &report.product {
        let (columns, rows, size) = (grid.columns(), grid.rows(), exact(grid.cell_size()));
        let empty = columns * rows - filled;
        add("grid", format!("{columns} by {rows} cells of {size} ({empty} without a height)"));
        add("south-west", grid.south_west().map(|x| significant(x, 15)).join(" "));
        add("heights", range.map(|z| significant(z, 6)).join(" to "));
        // WKT opens with the system's name.
        let name = crs.as_deref().map(|crs| delone_io::crs::System::parse(crs).label());
        add("reference", name.unwrap_or_else(|| "unknown (--crs states one)".into()));
    }
    if let Some(Product::Contours { features, are_bands, points, range }) = &report.product {
        let label = if *are_bands { "bands" } else { "contours" };
        add(label, with_remarks(*features, [count(*points, "point", "points")]));
        add("heights", range.map(|z| significant(z, 6)).join(" to "));
    }
    if report.seconds.contains_key(&Step::Verify) {
        let kind = match (&report.hidden, &report.constrained) {
            (Some(_), _) => "regular",
            (_, Some(_)) => "constrained Delaunay",
            _ if report.filling.is_some() => "filling the solid",
            _ => "Delaunay",
        };
        add("verified", format!("exactly {kind}"));
    }
    if let Some([x, y, z]) = report.shift.map(|shift| shift.map(|x| significant(x, 17))) {
        add("shift", format!("{x} {y} {z} (subtracted from every point written)"));
    }
    if let Some(unused) = report.unused {
        add("unused points", format!("{unused} (not written)"));
    }
    if !report.outputs.is_empty() {
        add("output", report.outputs.join(", "));
    }
    add("time", time(report, elapsed));
    lines
}

fn numbers(all: &[f64]) -> String {
    all.iter().map(|&x| significant(x, 12)).collect::<Vec<_>>().join(",")
}

fn mesh_lines(report: &Report, add: &mut impl FnMut(&str, String)) {
    let is_planar = report.dimension == 2;
    add("vertices", with_remarks(report.vertices, left_out(report)));
    if let Some(constrained) = &report.constrained {
        constraint_lines(constrained, add);
    }
    if let Some(filling) = &report.filling {
        solid::surface_lines(filling, add);
    }
    if let Some(Snaps { moved, junctions }) = report.snaps {
        let moved = count(moved, "end moved onto another", "ends moved onto others");
        let joined = count(junctions, "end joined to a segment", "ends joined to segments");
        add("snapped", format!("{moved}; {joined}"));
    }
    if let Some(Flattened { levels, points }) = &report.flattened {
        let [low, high] = [f64::min, f64::max]
            .map(|pick| significant(levels.iter().copied().fold(f64::NAN, pick), 6));
        let at = if low == high { format!("at {low}") } else { format!("at {low} to {high}") };
        let dropped = count(*points, "point", "points") + " dropped";
        add(
            "flattened",
            with_remarks(
                levels.len(),
                (!levels.is_empty()).then_some(at).into_iter().chain([dropped]),
            ),
        );
    }
    if let Some(Simplifying { vertices, error }) = report.simplified {
        add(
            "simplified",
            format!("{vertices} vertices (no point is further off than {})", significant(error, 6)),
        );
    }
    if let Some(added) = report.cut_points {
        add("cut", count(added, "point", "points") + " added along the polygons");
    }
    let mut remarks = Vec::new();
    if let Some(limited) = &report.limited {
        limited.alpha.into_iter().for_each(|radius| add("alpha", exact(radius)));
        remarks.push(format!("{} too large and dropped", limited.dropped));
        if limited.stranded > 0 {
            remarks.push(count(limited.stranded, "vertex", "vertices") + " left without a cell");
        }
    }
    let dropped = report.tiled.as_ref().and_then(|tiled| tiled.dropped);
    remarks.extend(dropped.map(|n| format!("{n} too large and dropped")));
    remarks.extend(report.trimmed.map(|n| count(n, "sliver", "slivers") + " trimmed"));
    add(if is_planar { "triangles" } else { "tetrahedra" }, with_remarks(report.cells, remarks));
    if let Some(Tiled { summary, .. }) = &report.tiled {
        let border =
            (summary.border > 0).then(|| format!("{} points on their borders", summary.border));
        add("tiles", with_remarks(summary.tiles as usize, border));
    }
    if dropped.is_some() {
        return;
    }
    add(
        if is_planar { "boundary edges" } else { "boundary faces" },
        with_remarks(
            report.boundary_faces,
            report
                .filling
                .iter()
                .filter(|it| it.walls > 0)
                .map(|it| format!("and {} on inner walls", it.walls)),
        ),
    );
}

fn constraint_lines(constrained: &Constraining, add: &mut impl FnMut(&str, String)) {
    let Constraining { segments, segment_edges, repairs, quality, .. } = constrained;
    if *segments > 0 {
        let held = Some("held as ".to_owned() + &count(*segment_edges, "edge", "edges"));
        let outside = repairs.segments_outside;
        let outside =
            (outside > 0).then(|| format!("{outside} partly or wholly outside the domain"));
        add("segments", with_remarks(*segments, held.into_iter().chain(outside)));
        let repairs = [
            (repairs.crossings, "crossing split", "crossings split"),
            (
                repairs.overlaps,
                "overlap or shared border merged",
                "overlaps or shared borders merged",
            ),
            (repairs.points_on_segments, "split at a point", "splits at points"),
            (repairs.snaps, "snap to a point within rounding", "snaps to points within rounding"),
            (repairs.zero_length, "segment of no length", "segments of no length"),
        ];
        add("repairs", listed(&repairs));
    }
    if let Some(draped) = constrained.draped {
        add("draped", count(draped, "point", "points") + " without z, laid on the ground");
    }
    if let Some(quality) = quality.as_ref().filter(|quality| !quality.sharp_corners.is_empty()) {
        let cells =
            count(quality.shielded_cells.len(), "triangle in them stays", "triangles in them stay");
        let remark = format!("{cells} under the minimum angle");
        add("sharp corners", with_remarks(quality.sharp_corners.len(), [remark]));
    }
}

/// The counts that are not 0, each with its singular or plural.
fn listed(counts: &[(usize, &str, &str)]) -> String {
    let made = counts.iter().filter(|it| it.0 > 0);
    let made: Vec<_> = made.map(|&(n, one, many)| count(n, one, many)).collect();
    if made.is_empty() { "none".into() } else { made.join("; ") }
}

fn with_remarks(count: usize, remarks: impl IntoIterator<Item = String>) -> String {
    let remarks = remarks.into_iter().collect::<Vec<_>>().join("; ");
    if remarks.is_empty() { count.to_string() } else { format!("{count} ({remarks})") }
}

/// Why there are not as many vertices as points.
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
    let hidden = report.hidden.as_ref().map(|all| all.len() as u64);
    let hidden = hidden.or(report.tiled.as_ref().and_then(|tiled| tiled.hidden));
    reasons.extend(hidden.map(|count| format!("{count} hidden by weights")));
    if let Some(Constraining { added, repairs, .. }) = &report.constrained {
        let others = [(repairs.points_outside, "outside the domain"), (*added, "added")];
        reasons
            .extend(others.iter().filter(|(n, _)| *n > 0).map(|(n, what)| format!("{n} {what}")));
    }
    if let Some(filling) = &report.filling {
        reasons
            .extend((filling.outside > 0).then(|| format!("{} not on the solid", filling.outside)));
        reasons.extend((filling.added > 0).then(|| {
            format!("{} added, {} of them on the surface", filling.added, filling.added_on_surface)
        }));
    }
    reasons
}

fn angle(measures: &Measures) -> String {
    // Rounding in the measurement is larger than such an angle; the angle itself is never 0.
    if measures.smallest_angle < 1e-12 {
        return "under 1e-12°".into();
    }
    significant(measures.smallest_angle, 3) + "°"
}

fn time(report: &Report, elapsed: Duration) -> String {
    let steps =
        report.seconds.iter().filter(|it| *it.0 != Step::Write || !report.outputs.is_empty());
    let steps: Vec<_> =
        steps.map(|(step, time)| format!("{} {:.3}", step.name(), time.as_secs_f64())).collect();
    let threads = count(rayon::current_num_threads(), "thread", "threads");
    format!("{:.3} s on {threads} ({})", elapsed.as_secs_f64(), steps.join(", "))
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
