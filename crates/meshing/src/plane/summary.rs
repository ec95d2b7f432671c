//! What a run did to its input, and what it reached.

/// What was done about dirty input, by a build and by the edits since. All zero for a clean graph inside its domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repairs {
    /// Segments whose ends are equal, which hold no edge.
    pub zero_length: usize,
    /// Stretches that several segments share, each now one edge. Shared borders count.
    pub overlaps: usize,
    /// Times that a segment was split at an input point that lies exactly on it.
    pub points_on_segments: usize,
    /// Points added where segments cross.
    pub crossings: usize,
    /// Times that a segment was led through a vertex within rounding of it.
    pub snaps: usize,
    /// Distinct points outside the domain, which are in no cell.
    pub points_outside: usize,
    /// Segments that lie outside the domain in part or in whole.
    pub segments_outside: usize,
    /// Holes and regions whose point is outside the domain already, and which do nothing.
    pub stray_seeds: usize,
}

/// What refinement left undone. Every other cell meets every bound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quality {
    /// The points at which segments meet, inside the domain, at less than the minimum angle; sorted.
    pub sharp_corners: Vec<u32>,
    /// The cells below the minimum angle that lie between the two segments of a sharp corner; sorted.
    pub shielded_cells: Vec<u32>,
    /// The cells that miss a bound because doubles are too coarse to split them; sorted.
    pub unresolved_cells: Vec<u32>,
}
