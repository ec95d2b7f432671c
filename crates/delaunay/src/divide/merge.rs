//! Sewing two triangulations together, from their lower common tangent to the upper one.
//!
//! "Left" is the side before the cut, turned so that the cut is vertical. The *base* is the newest
//! edge across the cut. Whatever the predicates answer, the mesh stays a closed surface and the
//! merge ends: each step uses up a ghost or an old triangle.

use std::hint::select_unpredictable;

use super::block::{Block, HEAD, Hull, NEXT, PREVIOUS, TAIL, first_slot};
use super::signs::Signs;
use crate::cells::link;
use crate::simd::Unit;
use crate::site::GHOST;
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
    let (bottom, top) = (first_slot(first_right) - 2, first_slot(first_right) - 1);
    let (mut l, mut r) = (left_hull.last[axis], right_hull.first[axis]);

    // A single point has no ring: the bottom ghost stands in for it.
    let mut below_left = select_unpredictable(left_hull.is_point(), bottom, block.site(l).note);
    let mut right = select_unpredictable(right_hull.is_point(), bottom, block.site(r).note);
    if block.corners(below_left)[0] != GHOST || block.corners(right)[0] != GHOST {
        // Earlier answers took an extreme vertex off the hull.
        return None;
    }
    *block.links(bottom) = [link(top, 0), bottom, bottom];
    let mut below_right = block.links(right)[PREVIOUS];
    let mut budget = 2 * block.sites.len();
    loop {
        let (lower_left, lower_right) =
            (block.corners(below_left)[HEAD], block.corners(below_right)[TAIL]);
        let (at_l, at_r) = (block.end(l), block.end(r));
        if below_left != bottom && signs.is_left(block, [at_r, at_l, block.end(lower_left)]) {
            (l, below_left) = (lower_left, block.links(below_left)[NEXT]);
        } else if below_right != bottom
            && signs.is_left(block, [at_r, at_l, block.end(lower_right)])
        {
            (r, right, below_right) =
                (lower_right, below_right, block.links(below_right)[PREVIOUS]);
        } else {
            break;
        }
        budget = budget.checked_sub(1)?;
    }
    let mut left = block.links(below_left)[PREVIOUS];
    block.set(bottom, [GHOST, r, l], [link(top, 0), below_left, below_right]);
    if below_left != bottom {
        block.links(below_left)[PREVIOUS] = bottom;
    }
    if below_right != bottom {
        block.links(below_right)[NEXT] = bottom;
    }
    block.set_leaving(r, bottom);

    // The ends of the base, and the candidates: the next vertex up each side.
    let (mut l, mut r, mut base) = (block.end(l), block.end(r), link(bottom, 0));
    let (mut lc, mut rc) = (block.ghost_end(left, TAIL), block.ghost_end(right, HEAD));
    loop {
        let left_rises = left != bottom && signs.is_left(block, [l, r, lc]);
        if left_rises {
            loop {
                let inner = block.links(left)[0];
                let apex = block.apex(inner);
                let is_old = apex != GHOST && apex < first_right;
                if !(is_old && signs.encloses(block, [l, r, lc, block.end(apex)])) {
                    break;
                }
                (left, lc) =
                    (remove_triangle::<true>(block, left, inner, apex, l.vertex), block.end(apex));
            }
        }
        let right_rises = right != bottom && signs.is_left(block, [l, r, rc]);
        if right_rises {
            loop {
                let inner = block.links(right)[0];
                let apex = block.apex(inner);
                if !(apex >= first_right && signs.encloses(block, [l, r, rc, block.end(apex)])) {
                    break;
                }
                (right, rc) = (
                    remove_triangle::<false>(block, right, inner, apex, r.vertex),
                    block.end(apex),
                );
            }
        }
        if !left_rises && !right_rises {
            break;
        }
        // The chosen side's ghost becomes the triangle on the base.
        if !left_rises || (right_rises && signs.encloses(block, [l, r, lc, rc])) {
            block.corners(right)[0] = l.vertex;
            block.links(right)[2] = base;
            *block.across(base) = link(right, 2);
            (base, right, r) = (link(right, 1), block.links(right)[NEXT], rc);
            rc = block.ghost_end(right, HEAD);
        } else {
            block.corners(left)[0] = r.vertex;
            block.links(left)[1] = base;
            *block.across(base) = link(left, 1);
            (base, left, l) = (link(left, 2), block.links(left)[PREVIOUS], lc);
            lc = block.ghost_end(left, TAIL);
        }
    }
    let (l, r) = (l.vertex, r.vertex);
    block.set(top, [GHOST, l, r], [base, right, left]);
    *block.across(base) = link(top, 0);
    block.links(left)[NEXT] = top;
    block.links(right)[PREVIOUS] = top;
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
    ghost: u32,
    inner: u32,
    apex: u32,
    foot: u32,
) -> u32 {
    let (triangle, corner) = (inner >> 2, inner & 3);
    let after = *block.across(link(triangle, (0b00_10_01 >> (2 * corner)) & 3));
    let before = *block.across(link(triangle, (0b01_00_10 >> (2 * corner)) & 3));
    let (upper, lower) = if LEFT { (after, before) } else { (before, after) };
    block.corners(ghost)[if LEFT { HEAD } else { TAIL }] = apex;
    block.links(ghost)[0] = upper;
    block.links(ghost)[if LEFT { NEXT } else { PREVIOUS }] = triangle;
    let corners = if LEFT { [GHOST, apex, foot] } else { [GHOST, foot, apex] };
    // The ring link towards the base is set when the seam closes, if this ghost is still there.
    block.set(triangle, corners, [lower, ghost, ghost]);
    *block.across(upper) = link(ghost, 0);
    *block.across(lower) = link(triangle, 0);
    triangle
}

/// Across the cut the sides are in order. Along it, the left side comes first in a tie.
#[inline(always)]
fn joint_hull(block: &Block, left: Hull, right: Hull, axis: usize) -> Hull {
    let along = 1 - axis;
    let height = |vertex: u32| block.site(vertex).at[along];
    let mut hull = Hull { first: left.first, last: right.last };
    let (first, last) =
        ([left.first[along], right.first[along]], [left.last[along], right.last[along]]);
    hull.first[along] =
        select_unpredictable(height(first[1]) < height(first[0]), first[1], first[0]);
    hull.last[along] = select_unpredictable(height(last[1]) < height(last[0]), last[0], last[1]);
    hull
}
