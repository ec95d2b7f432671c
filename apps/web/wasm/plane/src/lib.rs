//! The plain triangulation, as half-edges.

use delone::internal::HalfEdges;
use delone_web_host as host;

/// From `coords` to `triangles`, `halfedges` and `hull`.
#[unsafe(no_mangle)]
pub extern "C" fn triangulate() {
    host::answer(|| {
        let points = host::rows("coords")?.unwrap_or_default();
        let HalfEdges { triangles, twins, hull } = HalfEdges::of(points)?;
        host::give("triangles", triangles.as_flattened());
        host::give_links("halfedges", twins.as_flattened());
        host::give("hull", &hull);
        Ok(())
    });
}
