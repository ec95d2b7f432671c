//! Constrained meshes, tetrahedra and Voronoi cells. `package/mesh.ts` describes the arrays.

use std::collections::BTreeSet;

use delone::internal::Polygons;
use delone::{Builder, Control, Triangulation, Voronoi, VoronoiCell};
use delone_meshing::{Constraints, Quality};
use delone_web_host::{self as host, Refusal};

/// A constrained mesh in the plane, refined if any bound is given.
#[unsafe(no_mangle)]
pub extern "C" fn triangulate() {
    host::answer(|| {
        use delone_meshing::Builder;
        let mut builder = Builder::new();
        builder = host::number("minAngle")?.into_iter().fold(builder, Builder::min_angle);
        builder = host::number("maxArea")?.into_iter().fold(builder, Builder::max_area);
        builder = host::number("edgeLength")?.into_iter().fold(builder, Builder::edge_length);
        if let Some(count) = host::number("maxAddedPoints")? {
            builder = builder.max_added_points(count as usize);
        }
        let mesh =
            builder.triangulate(host::rows("coords")?.unwrap_or_default(), &constraints()?)?;
        host::give("coords", mesh.points().as_flattened());
        host::give("triangles", mesh.cells().as_flattened());
        host::give_links("neighbors", mesh.neighbors().as_flattened());
        host::give("segments", mesh.segments().as_flattened());
        let Quality { shielded_cells, unresolved_cells, .. } = mesh.quality();
        let missed = BTreeSet::from_iter(shielded_cells.iter().chain(unresolved_cells).copied());
        host::give("missed", &Vec::from_iter(missed));
        Ok(())
    });
}

fn constraints() -> Result<Constraints, Refusal> {
    let mut constraints = Constraints::new();
    for ends in host::rows("segments")?.unwrap_or_default() {
        constraints.add_segment(ends, 0);
    }
    for ends in host::rows("boundaries")?.unwrap_or_default() {
        constraints.add_boundary(ends, 0);
    }
    let polygons = Polygons {
        corners: host::list("corners")?.unwrap_or_default(),
        ring_sizes: host::list("ringSizes")?.unwrap_or_default(),
        ring_counts: host::list("ringCounts")?.unwrap_or_default(),
    };
    for (feature, rings) in (0..).zip(polygons.iter()) {
        constraints.add_polygon(rings.map(|ring| ring.iter().copied()), feature);
    }
    for point in host::rows("holes")?.unwrap_or_default() {
        constraints.add_hole(point);
    }
    Ok(constraints)
}

/// The tetrahedra of points in space.
#[unsafe(no_mangle)]
pub extern "C" fn tetrahedralize() {
    host::answer(|| {
        let mesh = build::<3, 4>()?;
        host::give("tetrahedra", mesh.cells().as_flattened());
        host::give_links("neighbors", mesh.neighbors().as_flattened());
        host::give("hull", mesh.hull().as_flattened());
        Ok(())
    });
}

/// Voronoi or power cells in the plane.
#[unsafe(no_mangle)]
pub extern "C" fn voronoi() {
    host::answer(|| {
        let diagram = trace::<2, 3>("areas")?;
        host::give(
            "corners",
            &Vec::from_iter(diagram.cells().flat_map(|it| it.polygon()).copied()),
        );
        Ok(())
    });
}

/// The same in space.
#[unsafe(no_mangle)]
pub extern "C" fn voronoi3d() {
    host::answer(|| {
        let diagram = trace::<3, 4>("volumes")?;
        let faces = diagram.cells().flat_map(VoronoiCell::faces);
        give_lists(["faceStarts", "corners"], faces, host::give);
        Ok(())
    });
}

fn build<const D: usize, const N: usize>() -> Result<Triangulation<D, N>, Refusal> {
    let weights = host::list("weights")?;
    let builder = weights.as_deref().into_iter().fold(Builder::new(), Builder::weights);
    Ok(builder.triangulate_any(host::rows("coords")?.unwrap_or_default())?)
}

/// The diagram, of which it gives what both dimensions have.
fn trace<const D: usize, const N: usize>(measures: &str) -> Result<Voronoi<D>, Refusal> {
    let bounds = host::list("bounds")?.map(|all| match all.as_chunks() {
        (&[low, high], []) => Ok([low, high]),
        _ => Err(format!("bounds must have {} numbers, not {}", 2 * D, all.len())),
    });
    let diagram = build::<D, N>()?.voronoi_with(bounds.transpose()?, Control::new())?;
    host::give("bounds", diagram.bounds().as_flattened());
    host::give("vertices", diagram.vertices().as_flattened());
    host::give(measures, &Vec::from_iter(diagram.cells().map(VoronoiCell::measure)));
    let across = diagram.cells().map(VoronoiCell::across);
    give_lists(["cellStarts", "neighbors"], across, host::give_links);
    Ok(diagram)
}

/// Gives where each list starts, and all their items.
fn give_lists<'a>(
    names: [&str; 2],
    lists: impl Iterator<Item = &'a [u32]>,
    give: fn(&str, &[u32]),
) {
    let (mut starts, mut items) = (vec![0], Vec::new());
    for list in lists {
        items.extend_from_slice(list);
        starts.push(items.len() as u32);
    }
    host::give(names[0], &starts);
    give(names[1], &items);
}
