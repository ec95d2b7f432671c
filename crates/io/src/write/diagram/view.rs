//! A diagram as borrowed arrays and cells. It is checked once, and writers then index it freely.

use delone_control::{CHUNK, Control, Phase};

use crate::budget::Budget;
use crate::write::{MeshView, WriteError};

/// The cells of a diagram, one for each site.
pub trait DiagramCells: Sync {
    /// The area or the volume.
    fn measure(&self, site: usize) -> f64;

    /// For each side of a polygon or face of a polyhedron, the site beyond it, or `u32::MAX`.
    /// An empty cell has none.
    fn across(&self, site: usize) -> &[u32];

    /// Visits the polygon, or each face of the polyhedron in the order of [`across`](Self::across),
    /// as indices of vertices that run counter-clockwise from above or from outside.
    ///
    /// A clipped cell of the plane may be several simple polygons that tile it. Then `across` need not
    /// match the sides, but still has an entry unless the cell is empty.
    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32]));

    /// Visits each ring around a cell of the plane, and tells whether it is a hole in the last outline.
    /// Outlines run counter-clockwise, and holes clockwise.
    #[doc(hidden)]
    fn rings(&self, site: usize, visit: &mut dyn FnMut(&[u32], bool)) {
        self.faces(site, &mut |polygon| visit(polygon, false));
    }

    /// The neighbors to list, where they are not simply those [`across`](Self::across).
    #[doc(hidden)]
    fn contacts(&self, _site: usize) -> Option<Contacts> {
        None
    }
}

/// A cell's neighbors, and what is to be said of each.
#[derive(Default)]
pub struct Contacts {
    /// Their sites.
    pub sites: Vec<u32>,
    /// The size of each border.
    pub measures: Option<Vec<f64>>,
    /// In a periodic box, which copy each is: a number for each axis.
    pub offsets: Option<Vec<i32>>,
}

/// A diagram to write. Nothing is copied.
///
/// ```
/// use delone_io::write::{DiagramCells, DiagramView, Format, MeshView, Options};
///
/// struct Corner;
/// impl DiagramCells for Corner {
///     fn measure(&self, _: usize) -> f64 { 8.0 }
///     fn across(&self, _: usize) -> &[u32] { &[u32::MAX; 3] }
///     fn faces(&self, _: usize, visit: &mut dyn FnMut(&[u32])) { visit(&[0, 1, 2]) }
/// }
/// let sites = MeshView::planar(&[[1.0, 1.0]], None);
/// let vertices = MeshView::planar(&[[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]], None);
/// let mut obj = Vec::new();
/// DiagramView::new(sites, vertices, &Corner)?.write(Format::Obj, Options::default(), &mut obj)?;
/// assert!(obj.ends_with(b"f 1 2 3\n"));
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
#[derive(Clone)]
pub struct DiagramView<'a> {
    pub(super) sites: MeshView<'a>,
    pub(super) vertices: MeshView<'a>,
    pub(super) cells: &'a dyn DiagramCells,
    /// The sites whose cells are not empty.
    pub(super) shown: Vec<u32>,
}

impl<'a> DiagramView<'a> {
    /// The point attributes of `sites` become values on the cells, and its reference system the
    /// diagram's. The diagram is planar if `vertices` are.
    pub fn new(
        sites: MeshView<'a>,
        vertices: MeshView<'a>,
        cells: &'a dyn DiagramCells,
    ) -> Result<Self, WriteError> {
        Self::new_under(sites, vertices, cells, Control::new())
    }

    /// [`new`](Self::new), under a [`Control`]. It is not kept for writing.
    pub fn new_under(
        sites: MeshView<'a>,
        vertices: MeshView<'a>,
        cells: &'a dyn DiagramCells,
        control: Control,
    ) -> Result<Self, WriteError> {
        sites.check(control)?;
        vertices.check(control)?;
        let all = 0..sites.point_count() as u32;
        let shown = all.filter(|&site| !cells.across(site as usize).is_empty());
        let shown = Budget::new(control).collect(shown)?;
        let view = Self { sites, vertices, cells, shown };
        let is_broken = |&&site: &&u32| {
            let site = site as usize;
            let mut is_broken = view.neighbors(site).any(|n| n as usize >= sites.point_count());
            let is_missing = |&vertex: &u32| vertex as usize >= vertices.point_count();
            let mut count = 0;
            cells.faces(site, &mut |face| {
                is_broken |= face.is_empty() || face.iter().any(is_missing);
                count += 1;
            });
            if !vertices.is_planar() {
                return is_broken || count != cells.across(site).len();
            }
            let mut has_outline = false;
            cells.rings(site, &mut |ring, is_hole| {
                has_outline |= !is_hole;
                is_broken |= !has_outline || ring.iter().any(is_missing);
            });
            is_broken || count == 0
        };
        control.map(Phase::Writing, view.shown.chunks(CHUNK), |sites| {
            match sites.iter().find(is_broken) {
                Some(site) => {
                    Err(WriteError::InvalidMesh(format!("cell {site} has a wrong index")))
                }
                None => Ok(()),
            }
        })?;
        Ok(view)
    }

    pub(super) fn is_planar(&self) -> bool {
        self.vertices.is_planar()
    }

    /// The rings of a cell, but for those that rounding has left no area: no format has valid ones.
    pub(super) fn rings(&self, site: usize, visit: &mut dyn FnMut(&[u32], bool)) {
        let mut has_outline = false;
        self.cells.rings(site, &mut |ring, is_hole| {
            has_outline = if is_hole { has_outline } else { ring.len() >= 3 };
            if has_outline && ring.len() >= 3 {
                visit(ring, is_hole);
            }
        });
    }

    pub(super) fn measure_name(&self) -> &'static str {
        if self.is_planar() { "area" } else { "volume" }
    }

    /// Whether the sites have a z that the cells do not show.
    pub(super) fn has_heights(&self) -> bool {
        self.sites.height_count().is_some()
    }

    pub(super) fn neighbors(&self, site: usize) -> impl Iterator<Item = u32> {
        // One border may be bent into several faces, also around the start of the list.
        let listed = self.cells.contacts(site).map(|it| it.sites);
        let across = if listed.is_some() { &[] } else { self.cells.across(site) };
        let runs = across.chunk_by(PartialEq::eq).map(|run| run[0]);
        let wraps = across.first() == across.last() && runs.clone().nth(1).is_some();
        let runs = runs.clone().take(runs.count() - usize::from(wraps));
        runs.filter(|&other| other != u32::MAX).chain(listed.into_iter().flatten())
    }
}
