//! A result as the arrays that `page/painter.ts` draws. The input's points come first among the `positions`.

use delone_web_host as host;
use delone_workflow::jobs::voronoi::CellLists;
use delone_workflow::plane::{Plane, PlaneMesh};

pub fn give_triangles(plane: &Plane) {
    let (cells, neighbors) = plane.cells();
    let mut edges = Vec::new();
    for (cell, (&[a, b, c], across)) in (0..).zip(cells.iter().zip(neighbors)) {
        // Of two cells the earlier has the edge, and no cell is later than the outside.
        let sides = [[b, c], [c, a], [a, b]].into_iter().zip(across);
        edges.extend(sides.filter(|side| cell < *side.1).map(|side| side.0));
    }
    give(plane.points(), plane.values.z.as_deref(), cells, &edges);
    if let PlaneMesh::Constrained(mesh) = &plane.mesh {
        host::give("segments", Vec::from_iter(mesh.segments_with_sources()).as_flattened());
    }
}

/// Each cell is a fan, whose triangles end in its site and take their color from that.
pub fn give_cells(
    (sites, z): (&[[f64; 2]], Option<&[f64]>),
    vertices: &[[f64; 2]],
    lists: &CellLists,
) {
    let (first, mut fans, mut edges) = (sites.len() as u32, Vec::new(), Vec::new());
    for (site, range) in (0..).zip(lists.cell_starts.windows(2)) {
        let (ring, across) =
            (&lists.corners[range[0]..range[1]], &lists.across[range[0]..range[1]]);
        for (k, &from) in ring.iter().enumerate() {
            let [from, to] = [from, ring[(k + 1) % ring.len()]].map(|vertex| first + vertex);
            fans.push([from, to, site]);
            edges.extend((site < across[k]).then_some([from, to]));
        }
    }
    give(&[sites, vertices].concat(), z, &fans, &edges);
}

fn give(positions: &[[f64; 2]], z: Option<&[f64]>, faces: &[[u32; 3]], edges: &[[u32; 2]]) {
    host::give("positions", positions.as_flattened());
    z.inspect(|z| host::give("heights", z));
    host::give("faces", faces.as_flattened());
    host::give("edges", edges.as_flattened());
}
