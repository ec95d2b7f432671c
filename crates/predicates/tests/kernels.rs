//! Every exact kernel against rational arithmetic, in lockstep.

mod common;

use common::{hard_case, oracle};
use delone_predicates::{Decision, Kernel, KernelKind, Predicate, Sign};
use delone_workloads::Random;

fn exact_kernels() -> Vec<(KernelKind, Box<dyn Kernel>)> {
    let all = KernelKind::ALL.iter().map(|&kind| (kind, kind.build([-1.0; 3], [2.0; 3])));
    all.filter(|(_, kernel)| kernel.is_exact()).collect()
}

fn check<const D: usize, const K: usize>(
    predicate: Predicate,
    ask: impl Fn(&dyn Kernel, &[[f64; D]; K], &[f64; K]) -> Decision,
) {
    let (random, kernels) = (&mut Random::new(1), exact_kernels());
    let weighted = matches!(predicate, Predicate::Power2d | Predicate::Power3d);
    for _ in 0..4000 {
        let (mut points, weights) = hard_case::<D, K>(random);
        let expected = oracle(&points, if weighted { &weights } else { &[] });
        for (kind, kernel) in &kernels {
            let decision = ask(kernel.as_ref(), &points, &weights);
            let stage = kernel.stages(predicate)[usize::from(decision.stage)];
            assert_eq!(decision.sign, expected, "{kind}, {stage}: {points:?} {weights:?}");
        }
        let broken = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][random.below(3)];
        points[random.below(K)][random.below(D)] = broken;
        for (kind, kernel) in &kernels {
            assert_eq!(
                ask(kernel.as_ref(), &points, &weights).sign,
                Sign::Zero,
                "{kind}: {points:?}"
            );
        }
    }
}

#[test]
fn orient2d() {
    check(Predicate::Orient2d, |kernel, points, _| kernel.orient2d(points));
}

#[test]
fn incircle() {
    check(Predicate::Incircle, |kernel, points, _| kernel.incircle(points));
}

#[test]
fn power2d() {
    check(Predicate::Power2d, |kernel, points, weights| kernel.power2d(points, weights));
}

#[test]
fn orient3d() {
    check(Predicate::Orient3d, |kernel, points, _| kernel.orient3d(points));
}

#[test]
fn insphere() {
    check(Predicate::Insphere, |kernel, points, _| kernel.insphere(points));
}

#[test]
fn power3d() {
    check(Predicate::Power3d, |kernel, points, weights| kernel.power3d(points, weights));
}

#[test]
fn names_parse_back() {
    for &kind in KernelKind::ALL {
        assert_eq!(kind.to_string().parse(), Ok(kind));
        assert_eq!(kind.build([0.0; 3], [1.0; 3]).is_exact(), kind != KernelKind::Naive);
    }
    let message = "quick".parse::<KernelKind>().unwrap_err().to_string();
    assert!(
        message.starts_with("no kernel is named \"quick\"; the kernels are fast, "),
        "{message}"
    );
}

#[test]
#[ignore = "needs the corpus, at DELONE_CORPUS"]
fn published_vectors() {
    let corpus = std::env::var("DELONE_CORPUS").expect("DELONE_CORPUS names the corpus");
    let mut vectors = 0;
    for name in ["orient2d", "incircle", "orient3d", "insphere"] {
        let text = std::fs::read_to_string(format!("{corpus}/predicates/{name}.txt")).unwrap();
        for line in text.lines() {
            let numbers: Vec<f64> =
                line.split_whitespace().map(|word| word.parse().unwrap()).collect();
            let [_, coordinates @ .., expected] = &numbers[..] else { panic!("{name}: {line}") };
            let (planar, spatial) = (coordinates.as_chunks().0, coordinates.as_chunks().0);
            for (kind, kernel) in exact_kernels() {
                let decision = match name {
                    "orient2d" => kernel.orient2d(planar.try_into().unwrap()),
                    "incircle" => kernel.incircle(planar.try_into().unwrap()),
                    "orient3d" => kernel.orient3d(spatial.try_into().unwrap()),
                    _ => kernel.insphere(spatial.try_into().unwrap()),
                };
                assert_eq!(decision.sign, Sign::of(*expected), "{kind}, {name}: {line}");
            }
            vectors += 1;
        }
    }
    assert_eq!(vectors, 4000);
}
