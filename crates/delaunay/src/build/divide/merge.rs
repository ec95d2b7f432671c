//! Sewing two triangulations together, from their lower common tangent to the upper one.
//!
//! "Left" is the side before the cut, turned so that the cut is vertical. The *base* is the newest
//! edge across the cut. Whatever the predicates answer, the mesh stays a closed surface and the
//! merge ends: each step uses up a ghost or an old triangle.

use std::hint::select_unpredictable;

use delone_topology::{CellId, VertexId};

use super::block::{Block, HEAD, Hull, NEXT, PREVIOUS, TAIL, first_slot};
use super::signs::Signs;
use crate::build::simd::Unit;
use crate::site::GHOST_SITE;
use crate::stats::Tally;

/// Merges the triangulations before and from the position `middle`, which a cut across `axis`
/// separates. `None` if the predicates admit no tangent.
#[inline(always)]
pub(super) fn merge<U: Unit, T: Tally>(
    block: &mut Block,
    [left_hull, right_hull]: [Hull; 2],
    middle: usize,
    axis: usize,
    signs: &mut Signs<U, T>,
) -> Option<Hull> {
    let first_right = block.vertex(middle);
    let (bottom, top) =
        (CellId(first_slot(first_right).0 - 2), CellId(first_slot(first_right).0 - 1));
    let (mut l, mut r) = (left_hull.last[axis], right_hull.first[axis]);

    // A single point has no ring: the bottom ghost stands in for it.
    let mut below_left = select_unpredictable(left_hull.is_point(), bottom, block.leaving(l));
    let mut right = select_unpredictable(right_hull.is_point(), bottom, block.leaving(r));
    if block.corner(below_left, 0) != GHOST_SITE || block.corner(right, 0) != GHOST_SITE {
        // Earlier answers took an extreme vertex off the hull.
        return None;
    }
    block.set_ring(bottom, NEXT, bottom);
    block.set_ring(bottom, PREVIOUS, bottom);
    let mut below_right = block.ring(right, PREVIOUS);
    let mut budget = 2 * block.sites().len();
    loop {
        let (lower_left, lower_right) =
            (block.corner(below_left, HEAD), block.corner(below_right, TAIL));
        if below_left != bottom && signs.is_left(block, signs.see(block, [r, l], lower_left)) {
            (l, below_left) = (lower_left, block.ring(below_left, NEXT));
        } else if below_right != bottom
            && signs.is_left(block, signs.see(block, [r, l], lower_right))
        {
            (r, right, below_right) = (lower_right, below_right, block.ring(below_right, PREVIOUS));
        } else {
            break;
        }
        budget = budget.checked_sub(1)?;
    }
    let mut left = block.ring(below_left, PREVIOUS);
    block.set_ghost(bottom, [r, l], top.face(0), [below_left, below_right]);
    if below_left != bottom {
        block.set_ring(below_left, PREVIOUS, bottom);
    }
    if below_right != bottom {
        block.set_ring(below_right, NEXT, bottom);
    }
    block.set_leaving(r, bottom);

    let mut base = bottom.face(0);
    // Each side's candidate is the next vertex up, and its rival the apex behind the edge to it. They
    // are loaded as soon as they are known, so that a wrong guess at a branch does not undo that.
    let (mut lc, mut rc) = (block.corner(left, TAIL), block.corner(right, HEAD));
    let (mut left_rival, mut right_rival) = (block.behind(left), block.behind(right));
    loop {
        let (mut from_left, mut from_right) =
            (signs.see(block, [l, r], lc), signs.see(block, [l, r], rc));
        let left_rises = left != bottom && signs.is_left(block, from_left);
        while left_rises & (left_rival != GHOST_SITE) & (left_rival < first_right) {
            let rival = signs.see(block, [l, r], left_rival);
            if !signs.encloses(block, from_left, rival) {
                break;
            }
            left = remove_triangle::<true>(block, left, left_rival, l);
            (lc, from_left, left_rival) = (left_rival, rival, block.behind(left));
        }
        let right_rises = right != bottom && signs.is_left(block, from_right);
        while right_rises & (right_rival >= first_right) {
            let rival = signs.see(block, [l, r], right_rival);
            if !signs.encloses(block, from_right, rival) {
                break;
            }
            right = remove_triangle::<false>(block, right, right_rival, r);
            (rc, from_right, right_rival) = (right_rival, rival, block.behind(right));
        }
        if !left_rises && !right_rises {
            break;
        }
        // The chosen side's ghost becomes the triangle on the base.
        if !left_rises || (right_rises && signs.encloses(block, from_left, from_right)) {
            block.set_corner(right, 0, l);
            block.join(right, 2, base);
            (base, right, r) = (right.face(1), block.ring(right, NEXT), rc);
            (rc, right_rival) = (block.corner(right, HEAD), block.behind(right));
        } else {
            block.set_corner(left, 0, r);
            block.join(left, 1, base);
            (base, left, l) = (left.face(2), block.ring(left, PREVIOUS), lc);
            (lc, left_rival) = (block.corner(left, TAIL), block.behind(left));
        }
    }
    block.set_ghost(top, [l, r], base, [right, left]);
    block.join(top, 0, base);
    block.set_ring(left, NEXT, top);
    block.set_ring(right, PREVIOUS, top);
    block.set_leaving(l, top);
    block.set_leaving(r, right);
    Some(joint_hull(block, left_hull, right_hull, axis))
}

/// Removes the triangle behind `ghost`, whose edge rises from the base's end `foot`. The triangle's
/// slot becomes the ghost of the lower of the two edges laid bare, and is returned.
///
/// ```text
///        tip                 tip
///        /|                  /  ghost
///  apex < | ghost   →  apex <
///        \|                  \  returned
///        foot                foot
/// ```
#[inline(always)]
fn remove_triangle<const LEFT: bool>(
    block: &mut Block,
    ghost: CellId,
    apex: VertexId,
    foot: VertexId,
) -> CellId {
    let inner = block.inner(ghost);
    let (triangle, corner) = (inner.cell(), inner.corner());
    let after = block.across(triangle, (0b00_10_01 >> (2 * corner)) & 3);
    let before = block.across(triangle, (0b01_00_10 >> (2 * corner)) & 3);
    let (upper, lower) = if LEFT { (after, before) } else { (before, after) };
    block.set_corner(ghost, if LEFT { HEAD } else { TAIL }, apex);
    block.set_ring(ghost, if LEFT { NEXT } else { PREVIOUS }, triangle);
    // The ring link towards the base is set when the seam closes, if this ghost is still there.
    block.set_ghost(triangle, if LEFT { [apex, foot] } else { [foot, apex] }, lower, [ghost; 2]);
    block.join(ghost, 0, upper);
    block.join(triangle, 0, lower);
    triangle
}

/// Across the cut the sides are in order. Along it, the left side comes first in a tie.
#[inline(always)]
fn joint_hull(block: &Block, left: Hull, right: Hull, axis: usize) -> Hull {
    let along = 1 - axis;
    let height = |vertex: VertexId| block.site(vertex).at[along];
    let mut hull = Hull { first: left.first, last: right.last };
    let (first, last) =
        ([left.first[along], right.first[along]], [left.last[along], right.last[along]]);
    hull.first[along] =
        select_unpredictable(height(first[1]) < height(first[0]), first[1], first[0]);
    hull.last[along] = select_unpredictable(height(last[1]) < height(last[0]), last[0], last[1]);
    hull
}
