//! The domain of a given mesh: its boundary, its holes, its regions and its lines. With the edges that
//! are not Delaunay, those make the mesher find the very same triangles.

use delone::Control;
use delone::predicates::{Sign, orient2d};
use delone_control::{memory, tasks};
use delone_meshing::Builder;
use delone_topology::{Geometry, Plain, Sets};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::faces::{self, Faces, Tiling};
use crate::failure::{Cause, Failure};
use crate::input::Dataset;
use crate::linework::{Linework, undirected};
use crate::numbers;
use crate::output::{Subset, holes};
use crate::run::Run;

/// All the tables below, for a point or a triangle.
const BYTES_EACH: usize = 128;

/// What bounds `faces`, over `points`. If they are no mesh in the plane, nothing, and a warning.
pub(super) fn of(
    faces: Faces,
    points: &[[f64; 2]],
    z: Option<&[f64]>,
    run: &mut Run,
) -> Result<Linework, Failure> {
    if matches!(faces, Faces::None) {
        return Ok(Linework::default());
    }
    let traced =
        faces.load(points, run).and_then(|tiling| trace(&tiling, points, Folds::Lost(z), run));
    Ok(or_warning(traced, "the convex hull is refined", run)?.unwrap_or_default())
}

/// Makes a `dataset` with faces mesh into just those. If they are no terrain, it warns.
pub(crate) fn keep_triangles(dataset: &mut Dataset<2>, run: &mut Run) -> Result<(), Failure> {
    if matches!(dataset.faces, Faces::None)
        || dataset.linework.is_some()
        || dataset.values.is_weighted
    {
        return Ok(());
    }
    if let Faces::InFile(path, _) = &dataset.faces
        && let Some(shift) = delone_io::read::shift(path)
    {
        let shift = shift.map(crate::numbers::exact).join(" ");
        let fact =
            format!("the mesh was recentred, and so is the result: add {shift} to x, y and z");
        run.front.warn(&run.blame(Failure::input(fact)).message);
    }
    let traced =
        std::mem::take(&mut dataset.faces).load(&dataset.points, run).and_then(|mut tiling| {
            // A point in no triangle would become a vertex.
            let no_point = || Failure::input("a triangle names a point that does not exist");
            let subset = Subset::new(
                tiling.points.len(),
                |_| true,
                [tiling.triangles.as_flattened(), &[]],
                run.control,
            )?;
            let (subset, control) = (subset.ok_or_else(no_point)?, run.control);
            let z = tiling.z.as_ref().or(dataset.values.z.as_ref());
            let z = z.map(|z| subset.pick(z, control)).transpose()?;
            tiling.points = subset.pick(&tiling.points, control)?;
            tiling.triangles =
                subset.renumber(tiling.triangles.as_flattened(), control)?.as_chunks().0.to_vec();
            tiling.labels = Default::default();
            Ok((hold_triangles(&tiling, run)?, tiling.points, z))
        });
    if let Some((linework, points, z)) = or_warning(traced, "they are triangulated anew", run)? {
        (dataset.linework, dataset.points, dataset.values.z) = (Some(linework), points, z);
        run.report.points = dataset.points.len();
    }
    Ok(())
}

/// What makes the mesher find the triangles of `tiling`, which uses all its points.
pub(crate) fn hold_triangles(tiling: &Tiling, run: &Run) -> Result<Linework, Failure> {
    trace(tiling, &tiling.points, Folds::Held, run)
}

fn or_warning<T>(
    traced: Result<T, Failure>,
    instead: &str,
    run: &Run,
) -> Result<Option<T>, Failure> {
    match traced {
        Err(failure) if failure.cause == Cause::Input => {
            let reason = failure.message.spell(|setting, value| run.front.spell(setting, value));
            faces::warn(&format!(", so {instead}: {reason}"), run);
            Ok(None)
        }
        traced => traced.map(Some),
    }
}

/// What becomes of the inner edges.
#[derive(Clone, Copy)]
enum Folds<'a> {
    /// They may change, which matters where these heights fold along them.
    Lost(Option<&'a [f64]>),
    Held,
}

fn trace(
    tiling: &Tiling,
    points: &[[f64; 2]],
    edges: Folds,
    run: &Run,
) -> Result<Linework, Failure> {
    let control = run.control;
    control.afford(0, BYTES_EACH * (points.len() + tiling.triangles.len()))?;
    let firsts = joined(&tiling.points, points);
    let number = |point: u32| {
        let found = firsts.get(point as usize).copied().flatten();
        found.ok_or_else(|| Failure::input(format!("there is no point {point}")))
    };
    let (cells, regions) = upright(tiling, number, points, control)?;
    let mut markers = FxHashMap::default();
    for &([a, b], marker) in &tiling.labels.lines {
        markers.entry(undirected([number(a)?, number(b)?])).or_insert(marker);
    }

    let ends = |side: usize| [1, 2].map(|step| cells[side / 3][(side + step) % 3]);
    let mut sides = memory::with_room(3 * cells.len())?;
    sides.extend((0..3 * cells.len()).map(|side| (undirected(ends(side)), side)));
    tasks::sort_by(&mut sides, Ord::cmp);
    control.check()?;
    // The parts are the triangles that no segment parts.
    let (mut linework, mut parts) = (Linework::default(), Sets::new(cells.len()));
    let (mut inner, mut folds) = (Vec::new(), 0);
    for same in sides.chunk_by(|a, b| a.0 == b.0) {
        let marker = markers.get(&same[0].0).copied();
        match *same {
            [(_, side)] => linework.boundaries.push((ends(side), marker.unwrap_or(0))),
            [(edge, one), (_, other)] if ends(one) != ends(other) => {
                if marker.is_some() || regions.get(one / 3) != regions.get(other / 3) {
                    inner.push((edge, marker.unwrap_or(0)));
                } else {
                    parts.join((one / 3) as u32, (other / 3) as u32);
                    let far = cells[other / 3][other % 3];
                    let place = |point: u32| points[point as usize];
                    match edges {
                        Folds::Lost(z) => {
                            folds += usize::from(
                                z.is_some_and(|z| is_fold(cells[one / 3], far, points, z)),
                            );
                        }
                        Folds::Held
                            if Plain(points).encloses(&cells[one / 3].map(place), place(far)) =>
                        {
                            linework.segments.push((edge, 0));
                        }
                        Folds::Held => {}
                    }
                }
            }
            _ => return Err(no_tiling()),
        }
    }
    let boundary: Vec<_> = linework.boundaries.iter().map(|edge| edge.0).collect();
    linework.holes = holes::within(points, &boundary, run)?;
    linework.boundaries.extend(inner);
    check_area(&linework, &cells, points, control)?;
    if folds > 0 {
        let edges = numbers::count(folds, "inner edge", "inner edges");
        let warning = format!(
            "the surface folds along {edges}, which refining does not hold, so heights between the \
             points may change; lines that are given as constraints are held"
        );
        run.front.warn(&run.blame(Failure::input(warning)).message);
    }

    // The centroid of a part's largest triangle is the safest from rounding.
    let mut largest: Vec<usize> = (0..regions.len()).collect();
    for cell in 0..regions.len() {
        let best = &mut largest[parts.find(cell as u32) as usize];
        if area(points, cells[cell]) > area(points, cells[*best]) {
            *best = cell;
        }
    }
    let seeds =
        (0..regions.len()).filter(|&cell| parts.find(cell as u32) as usize == cell).map(|root| {
            let corners = cells[largest[root]].map(|corner| points[corner as usize]);
            (holes::centroid(corners), regions[root], None)
        });
    linework.regions = seeds.collect();
    Ok(linework)
}

/// Whether the point `far` is off the plane of `cell`, by more than single precision explains.
fn is_fold([a, b, c]: [u32; 3], far: u32, points: &[[f64; 2]], z: &[f64]) -> bool {
    let terms = [([far, b, c], a), ([a, far, c], b), ([a, b, far], c), ([a, c, b], far)];
    let terms = terms.map(|(others, corner)| (area(points, others), z[corner as usize]));
    let gap: f64 = terms.iter().map(|(share, height)| share * (height - z[a as usize])).sum();
    gap.abs() > 2e-7 * terms.iter().map(|(share, height)| (share * height).abs()).sum::<f64>()
}

fn no_tiling() -> Failure {
    Failure::input("seen from above, the triangles overlap or do not meet edge to edge")
}

/// For each of `own`, the first of `points` at its place.
fn joined(own: &[[f64; 2]], points: &[[f64; 2]]) -> Vec<Option<u32>> {
    // Adding 0 turns -0 into 0.
    let key = |point: &[f64; 2]| point.map(|x| (x + 0.0).to_bits());
    let numbered = points.iter().enumerate().filter(|(_, at)| at.iter().all(|x| x.is_finite()));
    let mut firsts = std::collections::HashMap::with_capacity(points.len());
    firsts.extend(numbered.rev().map(|(number, at)| (key(at), number as u32)));
    own.iter().map(|point| firsts.get(&key(point)).copied()).collect()
}

/// The triangles that have an area, counter-clockwise, and their regions if they have any. Each
/// comes once, though Gmsh repeats one for every group that it is in.
fn upright(
    Tiling { triangles, labels, .. }: &Tiling,
    number: impl Fn(u32) -> Result<u32, Failure>,
    points: &[[f64; 2]],
    control: Control,
) -> Result<(Vec<[u32; 3]>, Vec<f64>), Failure> {
    let (mut cells, mut regions) = (memory::with_room(triangles.len())?, Vec::new());
    let mut seen = FxHashSet::with_capacity_and_hasher(triangles.len(), Default::default());
    for (at, &[a, b, c]) in triangles.iter().enumerate() {
        control.check()?;
        let mut cell = [number(a)?, number(b)?, number(c)?];
        cell.sort_unstable();
        let [p, q, r] = cell.map(|corner| points[corner as usize]);
        let turn = orient2d(p, q, r);
        if turn != Sign::Zero && seen.insert(cell) {
            cells.push(if turn == Sign::Positive { cell } else { [cell[0], cell[2], cell[1]] });
            regions.extend(labels.regions.get(at));
        }
    }
    if cells.is_empty() { Err(no_tiling()) } else { Ok((cells, regions)) }
}

fn area(points: &[[f64; 2]], cell: [u32; 3]) -> f64 {
    holes::twice_area(cell.map(|corner| points[corner as usize]))
}

/// Sheets that lie on each other, and corners that lie on sides, change the area that is enclosed.
fn check_area(
    linework: &Linework,
    cells: &[[u32; 3]],
    points: &[[f64; 2]],
    control: Control,
) -> Result<(), Failure> {
    let builder = Builder::new().control(control).max_added_points(0);
    let enclosed = match builder.triangulate(points, &linework.to_constraints(control)?) {
        Err(error) => {
            let failure = Failure::from(error);
            return Err(if failure.cause == Cause::Input { no_tiling() } else { failure });
        }
        Ok(mesh) => mesh,
    };
    let [given, found] = [cells, enclosed.cells()]
        .map(|cells| cells.iter().map(|&cell| area(points, cell)).sum::<f64>());
    if (given - found).abs() > 1e-9 * given { Err(no_tiling()) } else { Ok(()) }
}
