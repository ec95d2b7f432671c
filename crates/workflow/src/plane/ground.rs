//! Heights for the lines that have none, from the surface of all that has.
//!
//! That surface holds the lines with heights, so a line without one crosses a 3D embankment at its
//! crest, and changes the terrain only by its own edges.

use delone_control::{CHUNK, Control, Phase, memory};
use delone_meshing::{Builder, Constraints, Error, Mesh};

use crate::duplicates::{self, Keep};
use crate::failure::Failure;

/// Splits the segments of `mesh` that lack a height where they bend on the ground, and makes `z`
/// whole. It comes with one for each input point, or NaN, and some of each.
pub(super) fn lay(
    mesh: &mut Mesh,
    z: &mut Vec<f64>,
    rule: Keep,
    budget: usize,
    control: Control,
) -> Result<(), Failure> {
    let (points, heights, breaklines) = known(mesh, z, control)?;
    let mut lacking = memory::with_room(mesh.points().len())?;
    lacking.extend((0..z.len() as u32).filter(|&point| z[point as usize].is_nan()));
    let ground = match Builder::new().control(control).triangulate(&points, &breaklines) {
        Err(Error::Collinear) => None,
        ground => Some(with_heights(ground?, &heights, rule, control)?),
    };
    let mut on_edges = Vec::new();
    if let Some((ground, heights)) = &ground {
        let left = budget - (mesh.points().len() - z.len());
        let lacks_height = |point: u32| z[point as usize].is_nan();
        on_edges =
            mesh.drape((ground, heights), lacks_height, left, control).map_err(over(budget))?;
    }
    memory::reserve_exactly(z, mesh.points().len() - z.len())?;
    z.resize(mesh.points().len(), f64::NAN);
    memory::reserve_exactly(&mut lacking, z.len() - mesh.input_count())?;
    lacking.extend(mesh.input_count() as u32..z.len() as u32);
    // Equal points must not differ by how their heights were rounded.
    control.afford(0, size_of_val(mesh.duplicates()))?;
    let copies = mesh.duplicates().iter().filter(|pair| z[pair[0] as usize].is_nan());
    let copies: Vec<_> = copies.map(|pair| pair.map(|point| point as usize)).collect();

    for (point, height) in on_edges {
        if z[point as usize].is_nan() {
            z[point as usize] = height;
        }
    }
    let places = |lacking: &[u32]| {
        let place = |k: usize| mesh.points()[lacking[k] as usize];
        control.tabulate(Phase::Finishing, (lacking.len(), CHUNK), place)
    };
    lacking.retain(|&point| z[point as usize].is_nan());
    if let Some((ground, heights)) = ground {
        let found =
            ground.interpolate_linear_with(&heights, &places(&lacking)?, f64::NAN, control)?;
        lacking.iter().zip(found).for_each(|(&point, height)| z[point as usize] = height);
        lacking.retain(|&point| z[point as usize].is_nan());
    }
    let (given, added) =
        lacking.split_at(lacking.partition_point(|&it| (it as usize) < mesh.input_count()));
    if !given.is_empty() {
        let plain = delone::Builder::new().control(control).triangulate(points)?;
        let chosen =
            duplicates::choose(rule, (heights.len(), &heights), plain.duplicates(), control)?.1;
        for (&point, nearest) in given.iter().zip(plain.nearest_all_with(&places(given)?, control)?)
        {
            let nearest = chosen.as_ref().map_or(nearest, |all| all[nearest as usize]);
            z[point as usize] = heights[nearest as usize];
        }
    }
    copies.into_iter().for_each(|[point, first]| z[point] = z[first]);
    Ok(mesh.fill_in(z, added)?)
}

/// Names the whole `budget` in an error about what was left of it.
pub(super) fn over(budget: usize) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::OverBudget { .. } => Error::OverBudget { budget },
        other => other,
    }
}

type Known = (Vec<[f64; 2]>, Vec<f64>, Constraints);

/// The input points that have heights, those heights, and the segments between them.
fn known(mesh: &Mesh, z: &[f64], control: Control) -> Result<Known, Failure> {
    control.afford(0, 28 * z.len() + 40 * mesh.constraints().segment_count())?;
    let (mut points, mut heights) = (memory::with_room(z.len())?, memory::with_room(z.len())?);
    let mut numbers = memory::with_room(z.len())?;
    for (&point, &height) in mesh.points().iter().zip(z) {
        numbers.push(points.len() as u32);
        if !height.is_nan() {
            points.push(point);
            heights.push(height);
        }
    }
    let mut breaklines = Constraints::new();
    for (_, ends) in mesh.constraints().ends() {
        if ends.iter().all(|&end| !z[end as usize].is_nan()) {
            breaklines.add_segment(ends.map(|end| numbers[end as usize]), 0);
        }
    }
    Ok((points, heights, breaklines))
}

/// `ground`, with the height that counts at each of its vertices.
fn with_heights(
    ground: Mesh,
    given: &[f64],
    rule: Keep,
    control: Control,
) -> Result<(Mesh, Vec<f64>), Failure> {
    let chosen = duplicates::choose(rule, (given.len(), given), ground.duplicates(), control)?.1;
    let chosen = duplicates::values_at_vertices(given, chosen.as_deref(), control)?;
    control.afford(0, 24 * ground.points().len())?;
    let heights = ground.interpolate(chosen.as_deref().unwrap_or(given))?;
    Ok((ground, heights))
}
