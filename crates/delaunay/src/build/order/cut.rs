//! Cutting sites in two by a plane across an axis.
//!
//! Both sides of a cut hold a site, and every site before it is strictly below every site after it
//! on the cut's axis.

use delone_control::{CHUNK, scramble, tasks};

use crate::site::{Bounds, Site};

#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub axis: usize,
    /// The number of sites before the cut.
    pub below: usize,
}

/// Cuts near the median, across the direction in which the sites spread most, whatever their
/// distribution. `None` if they are all equal.
pub(crate) fn cut_evenly<const D: usize>(sites: &mut [Site<D>]) -> Option<Cut> {
    const MAX_SAMPLES: usize = 255;
    let count = (sites.len().isqrt() / 2).clamp(1, MAX_SAMPLES);
    let stride = sites.len() / count;
    let mut samples = [[0.0; D]; MAX_SAMPLES];
    let samples = &mut samples[..count];
    for (k, sample) in samples.iter_mut().enumerate() {
        let jitter = ((scramble(k as u64) >> 32) * stride as u64) >> 32;
        *sample = sites[k * stride + jitter as usize].at;
    }
    let mut bounds = Bounds::around(samples.iter().copied());
    if bounds.longest_side().1 == 0.0 {
        bounds = Bounds::of(sites);
    }
    let (axis, side) = bounds.longest_side();
    if side == 0.0 {
        return None;
    }
    let median =
        samples.select_nth_unstable_by(count / 2, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
    let pivot = if median > bounds.low[axis] { median } else { median.next_up() };
    let below = match sites.len() > 8 * CHUNK {
        true => partition_in_parallel(sites, axis, pivot),
        false => partition(sites, axis, pivot),
    };
    Some(Cut { axis, below })
}

/// Halves the longest side of the box around the sites. Cheaper than [`cut_evenly`], but the sides may
/// be of any size. `None` if all sites are equal.
#[inline(always)]
pub(crate) fn cut_in_middle<const D: usize>(sites: &mut [Site<D>]) -> Option<Cut> {
    let bounds = Bounds::around(sites.iter().map(|site| site.at));
    let (axis, side) = bounds.longest_side();
    let (low, high) = (bounds.low[axis], bounds.high[axis]);
    let middle = 0.5 * low + 0.5 * high;
    let pivot = if low < middle && middle <= high { middle } else { high };
    (side != 0.0).then(|| Cut { axis, below: partition(sites, axis, pivot) })
}

/// Lomuto's scheme, swapping always: a branch on the comparison would be a coin toss.
#[inline(always)]
fn partition<const D: usize>(sites: &mut [Site<D>], axis: usize, pivot: f64) -> usize {
    let mut below = 0;
    for next in 0..sites.len() {
        let is_below = sites[next].at[axis] < pivot;
        // Field by field, so that the site stays in registers.
        let (Site { at, index, note }, above) = (sites[next], sites[below]);
        sites[next] = Site { at: std::array::from_fn(|k| above.at[k]), ..above };
        sites[below] = Site { at: std::array::from_fn(|k| at[k]), index, note };
        below += usize::from(is_below);
    }
    below
}

/// Partitions each chunk, then swaps the runs that lie on the wrong side of the whole's cut.
fn partition_in_parallel<const D: usize>(sites: &mut [Site<D>], axis: usize, pivot: f64) -> usize {
    let counts: Vec<usize> =
        tasks::map(sites.chunks_mut(CHUNK), |chunk| partition(chunk, axis, pivot));
    let below: usize = counts.iter().sum();
    let (mut too_early, mut too_late) = (Vec::new(), Vec::new());
    for (number, (chunk, count)) in sites.chunks_mut(CHUNK).zip(counts).enumerate() {
        let cut = below.saturating_sub(number * CHUNK).min(chunk.len());
        match count < cut {
            true => too_early.push(&mut chunk[count..cut]),
            false => too_late.push(&mut chunk[cut..count]),
        }
    }
    let mut swaps = Vec::new();
    while let (Some(early), Some(late)) = (too_early.pop(), too_late.pop()) {
        let len = early.len().min(late.len());
        let ((early, early_rest), (late, late_rest)) =
            (early.split_at_mut(len), late.split_at_mut(len));
        swaps.push((early, late));
        too_early.extend((!early_rest.is_empty()).then_some(early_rest));
        too_late.extend((!late_rest.is_empty()).then_some(late_rest));
    }
    tasks::each(swaps, |(early, late)| early.swap_with_slice(late));
    below
}
