//! Values along the edge of turned grids, whose hull is lined with slivers.

use std::array::from_fn;

use delone::{Grid, Location};

use crate::{Dimension, Space, in_both_dimensions};

in_both_dimensions!(the_rim_has_the_values_of_its_own_points, axes_keep_their_own_units);

/// Turns and shifts. The third puts the middle of a side at the origin, and the last is almost none.
const POSES: [(f64, [f64; 2], f64); 5] = [
    (std::f64::consts::FRAC_PI_4, [0.0; 2], 0.0),
    (0.3, [0.0; 2], 5e6),
    (0.7, [-150.0, 0.0], 0.0),
    (2.1, [0.0; 2], 17.0),
    (std::f64::consts::FRAC_PI_2, [0.0; 2], 0.0),
];

fn placed<const D: usize>(
    mut at: [f64; D],
    (angle, start, offset): (f64, [f64; 2], f64),
) -> [f64; D] {
    let (sine, cosine) = angle.sin_cos();
    (at[0], at[1]) = (at[0] + start[0], at[1] + start[1]);
    for k in 0..D - 1 {
        (at[k], at[k + 1]) = (at[k] * cosine - at[k + 1] * sine, at[k] * sine + at[k + 1] * cosine);
    }
    at.map(|x| x + offset)
}

fn nodes<const D: usize>() -> Vec<[f64; D]> {
    let sides = if D == 2 { [301, 4, 1] } else { [9, 8, 7] };
    let node = |k: usize| [k % sides[0], k / sides[0] % sides[1], k / sides[0] / sides[1]];
    (0..sides.iter().product()).map(|k| from_fn(|axis| node(k)[axis] as f64)).collect()
}

/// Far from linear, and the same across the rows, so that no diagonal changes it.
fn wave(x: f64) -> f64 {
    let share = x - x.floor();
    (1.0 - share) * x.floor().sin() + share * x.ceil().sin()
}

fn the_rim_has_the_values_of_its_own_points<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let (nodes, mut outside) = (nodes::<D>(), 0);
    let values: Vec<f64> = nodes.iter().map(|at| wave(at[0])).collect();
    let last = nodes[nodes.len() - 1];
    let on_side = nodes.iter().filter(|at| at[0] < last[0] && (at[1] == 0.0 || at[1] == last[1]));
    let along = |at: &[f64; D]| {
        let depth = if D == 3 { (at[D - 1] + 0.3).min(last[D - 1]) } else { 0.0 };
        [0.0, 0.25, 0.5].map(|share| from_fn(|k| [at[0] + share, at[1], depth][k]))
    };
    let wanted: Vec<[f64; D]> = on_side.flat_map(along).collect();
    for pose in POSES {
        let points: Vec<_> = nodes.iter().map(|&at| placed(at, pose)).collect();
        let mesh = Space::build(&points, None);
        for nudge in [|x| x, f64::next_up, f64::next_down] {
            let queries: Vec<_> = wanted.iter().map(|&at| placed(at, pose).map(nudge)).collect();
            outside +=
                mesh.locate_all(&queries).iter().filter(|it| **it == Location::Outside).count();
            let mut results = vec![mesh.interpolate_linear(&values, &queries, f64::NAN).unwrap()];
            if let Some(mesh) =
                (&mesh as &dyn std::any::Any).downcast_ref::<delone::Triangulation2>()
            {
                let queries = queries.as_flattened().as_chunks().0;
                results.push(mesh.interpolate_natural(&values, queries, f64::NAN).unwrap());
            }
            for (method, result) in results.iter().enumerate() {
                for (at, value) in wanted.iter().zip(result) {
                    assert!(
                        (value - wave(at[0])).abs() < 1e-6,
                        "{method} {pose:?} {at:?}: {value}"
                    );
                }
            }
        }
        let beyond = [placed(from_fn(|k| [2.5, -1e-6, 1.5][k]), pose), placed([-1e-6; D], pose)];
        assert_eq!(mesh.interpolate_linear(&values, &beyond, -7.0).unwrap(), [-7.0; 2]);
    }
    assert!(outside > 100);
}

fn axes_keep_their_own_units<const D: usize, const N: usize>()
where
    Space<D, N>: Dimension<D, N>,
{
    let in_units = |at: [f64; D]| from_fn(|k| if k == 0 { 1e9 + at[0] } else { 1e-9 * at[k] });
    let nodes = nodes::<D>();
    let mesh = Space::build(&nodes.iter().copied().map(in_units).collect::<Vec<_>>(), None);
    let rows: Vec<f64> = nodes.iter().map(|at| at[1]).collect();
    let queries = [1.25, -0.01].map(|y| in_units(from_fn(|k| [2.5, y, 1.5][k])));
    let found = mesh.interpolate_linear(&rows, &queries, -7.0).unwrap();
    assert!((found[0] - 1.25).abs() < 1e-9 && found[1] == -7.0, "{found:?}");
}

#[test]
fn pixels_on_the_rim_have_the_values_of_its_own_points() {
    let nodes = nodes::<2>();
    let heights: Vec<f64> = nodes.iter().map(|at| wave(at[0])).collect();
    for pose in POSES {
        let points: Vec<_> = nodes.iter().map(|&at| placed(at, pose)).collect();
        let mesh = delone::triangulate(&points).unwrap();
        for (k, y) in (0..600).zip([0.0, 3.0].into_iter().cycle()) {
            let (x, size) = (0.5 * f64::from(k) + 0.3, 0.125);
            let corner = placed([x, y], pose).map(|x| x - size / 2.0);
            let pixel =
                mesh.rasterize(&heights, &Grid::new(corner, size, 1, 1).unwrap()).unwrap()[0];
            assert!((pixel - wave(x)).abs() < 1e-6, "{pose:?} {x} {y}: {pixel}");
        }
    }
}

#[test]
fn slivers_decide_nothing_in_a_grid_that_was_written_with_fewer_digits() {
    let writers: [fn(f64) -> String; 2] = [|x| format!("{x:.13e}"), |x| format!("{x:.12}")];
    for (write, turn) in
        writers.into_iter().flat_map(|it| [0.1_f64, 0.5, 2.0].map(|turn| (it, turn)))
    {
        let (sine, cosine) = turn.sin_cos();
        let written = |[x, y]: [f64; 2]| {
            [x * cosine - y * sine, x * sine + y * cosine].map(|it| write(it).parse().unwrap())
        };
        let nodes = (0..144).map(|k| [f64::from(k / 12), f64::from(k % 12)]);
        let values: Vec<f64> = nodes.clone().map(|[x, y]| (x + y) % 2.0).collect();
        let mesh = delone::triangulate(Vec::from_iter(nodes.map(written))).unwrap();
        let halves = (0..11).map(|k| f64::from(k) + 0.5);
        let rim = halves.flat_map(|t| [[t, 0.0], [t, 11.0], [0.0, t], [11.0, t]]);
        let found =
            mesh.interpolate_linear(&values, &Vec::from_iter(rim.map(written)), f64::NAN).unwrap();
        // A query may be outside by more than counts as rounding.
        assert!(found.iter().all(|it| it.is_nan() || (it - 0.5).abs() < 1e-9), "{found:?}");
        assert!(found.iter().filter(|it| it.is_nan()).count() < 22);
    }
}
