//! The arrangement of some ellipses: its vertices, edges and faces, from roots of quartics.
//!
//! It stands in for test 8, whose arrangement is of patches in a robot's configuration space. Some
//! ellipses are made to pass through the crossings of two others, which gives identities, and some to
//! miss them by a rounding error, which gives faces 10^-16 across.

use std::collections::BTreeMap;

use delone_constructions::{Context, Error, Real, Sign};
use delone_exact::vector::determinant;
use delone_topology::Sets;
use delone_workloads::Random;

use super::classes::classes;
use super::ellipse::{Ellipse, Vector};

#[derive(Debug, PartialEq)]
pub struct Arrangement {
    pub vertices: usize,
    pub edges: usize,
    /// The half-edges along each boundary of a face. The 2k-th leaves the k-th stop counter-clockwise.
    pub cycles: Vec<Vec<usize>>,
    /// Of the curves that cross any other.
    components: usize,
}

/// A curve's visit to a vertex.
struct Stop {
    curve: usize,
    /// One of the crossings there.
    crossing: usize,
    /// The curve's stops after and before it.
    beside: [usize; 2],
}

/// Families of four: two ellipses that cross, one through their crossings, and one nearly so.
pub fn ellipses(context: &Context, seed: u64, families: usize) -> Result<Vec<Ellipse>, Error> {
    let (random, mut all) = (&mut Random::new(seed), Vec::new());
    for _ in 0..families {
        let (center, [u, v]) = (random.in_unit_box().map(|it| 2.0 * it), random.direction());
        let mut around = |axis| Ellipse::around(context, center, axis, 1.5 + random.unit());
        let pair = [around([u, v])?, around([-v, u])?];
        for is_rounded in [false, true] {
            all.push(loop {
                let point = center.map(|it| it + 2.0 * random.unit() - 1.0);
                if let Some(third) = Ellipse::through(context, pair.each_ref(), point, is_rounded)?
                {
                    break third;
                }
            });
        }
        all.extend(pair);
    }
    Ok(all)
}

impl Arrangement {
    pub fn new(context: &Context, curves: &[Ellipse]) -> Result<Self, Error> {
        let mut points = Vec::new();
        let mut passes: Vec<Vec<(usize, Real)>> = vec![Vec::new(); curves.len()];
        for pair in (0..curves.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
            for (point, slopes) in curves[pair[0]].crossings(context, &curves[pair[1]])? {
                for (curve, slope) in pair.into_iter().zip(slopes) {
                    passes[curve].push((points.len(), slope));
                }
                points.push(point);
            }
        }
        let (mut stops, mut same) = (Vec::new(), Sets::new(points.len()));
        for (curve, passes) in passes.iter().enumerate() {
            let order = |a: usize, b: usize| context.compare(&passes[a].1, &passes[b].1);
            let sorted = classes((0..passes.len()).collect(), &order)?;
            let (first, count) = (stops.len(), sorted.len());
            for (index, class) in sorted.iter().enumerate() {
                let crossing = passes[class[0]].0;
                class
                    .iter()
                    .for_each(|&pass| _ = same.join(passes[pass].0 as u32, crossing as u32));
                let beside = [1, count - 1].map(|step| first + (index + step) % count);
                stops.push(Stop { curve, crossing, beside });
            }
        }
        let mut at_vertex = BTreeMap::<_, Vec<_>>::new();
        for (index, stop) in stops.iter().enumerate() {
            at_vertex.entry(same.find(stop.crossing as u32) as usize).or_default().push(index);
        }
        let mut turned = vec![None; 2 * stops.len()];
        for (&vertex, here) in &at_vertex {
            let tangent = |&stop: &usize| curves[stops[stop].curve].tangent(&points[vertex]);
            let fan = fan(context, here, &here.iter().map(tangent).collect::<Vec<_>>())?;
            for (&half, &next) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                turned[half] = Some(next);
            }
        }
        stops.iter().for_each(|stop| {
            _ = same.join(stop.crossing as u32, stops[stop.beside[0]].crossing as u32)
        });
        let components = (0..points.len() as u32).filter(|&it| same.find(it) == it).count();
        let cycles = cycles(&stops, turned);
        Ok(Self { vertices: at_vertex.len(), edges: stops.len(), cycles, components })
    }

    /// Euler's formula, which a wrong order along a curve or around a vertex breaks.
    pub fn is_planar(&self) -> bool {
        self.vertices + self.cycles.len() == self.edges + 2 * self.components
    }
}

/// The half-edges that leave a vertex, counter-clockwise.
fn fan(context: &Context, stops: &[usize], tangents: &[Vector]) -> Result<Vec<usize>, Error> {
    let rises = tangents.iter().map(|[_, y]| context.sign(y)).collect::<Result<Vec<_>, _>>()?;
    let order = |a: usize, b: usize| {
        let turn = context.sign(&determinant([&tangents[a], &tangents[b]]))?;
        Ok(Sign::Zero.cmp(&(turn * rises[a] * rises[b])))
    };
    let rising = |it: usize| 2 * stops[it] + usize::from(rises[it] == Sign::Negative);
    let upper = classes((0..stops.len()).collect(), &order)?.concat().into_iter().map(rising);
    Ok(upper.clone().chain(upper.map(|half| half ^ 1)).collect())
}

/// Follows each half-edge to its end, and turns there.
fn cycles(stops: &[Stop], mut turned: Vec<Option<usize>>) -> Vec<Vec<usize>> {
    let twin = |half: usize| 2 * stops[half / 2].beside[half % 2] + 1 - half % 2;
    let from = |mut half: usize| {
        let mut cycle = Vec::new();
        while let Some(next) = turned[twin(half)].take() {
            cycle.push(std::mem::replace(&mut half, next));
        }
        cycle
    };
    (0..2 * stops.len()).map(from).filter(|cycle| !cycle.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use delone_constructions::{Detector, Options};

    use super::*;

    #[test]
    fn a_third_curve_through_four_crossings_or_past_them() {
        let context = Options::modular(1).detector(Detector::Perturbation).build().unwrap();
        let counts = |left_out: &[usize]| {
            let mut curves = ellipses(&context, 1, 1).unwrap();
            left_out.iter().for_each(|&it| drop(curves.remove(it)));
            let arrangement = Arrangement::new(&context, &curves).unwrap();
            assert!(arrangement.is_planar());
            [arrangement.vertices, arrangement.edges, arrangement.cycles.len()]
        };
        assert_eq!(counts(&[1, 0]), [4, 8, 6]);
        assert_eq!(counts(&[1]), [4, 12, 10]);
        assert_eq!(counts(&[0]), [12, 24, 14]);
    }
}
