//! The signatures of `delone-predicates`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::panic::UnwindSafe;
use std::str::FromStr;

use delone_predicates::{
    Adaptive, Arithmetic, Decision, Exact, Fast, Inputs, Interval, Kernel, KernelKind, Naive,
    Polynomial, Predicate, Sign, Staged, UnknownKernel, expansion, polynomials, stages,
};

use super::AutoTraits;

fn free_items() {
    let _: fn(f64, f64) -> (f64, f64) = expansion::fast_two_sum;
    let _: fn(f64, f64) -> (f64, f64) = expansion::two_sum;
    let _: fn(f64, f64) -> (f64, f64) = expansion::two_diff;
    let _: fn(f64) -> (f64, f64) = expansion::split;
    let _: fn(f64, f64) -> (f64, f64) = expansion::two_product;
    let _: fn(f64, f64) -> (f64, f64) = expansion::two_product_fma;
    let _: for<'a> fn(&[f64], &[f64], &'a mut [f64]) -> &'a mut [f64] =
        expansion::linear_expansion_sum;
    let _: for<'a> fn(&[f64], &[f64], &'a mut [f64]) -> &'a mut [f64] =
        expansion::fast_expansion_sum;
    let _: for<'a> fn(&[f64], f64, &'a mut [f64]) -> &'a mut [f64] = expansion::scale_expansion;
    let _: fn(&mut [f64]) -> &mut [f64] = expansion::compress;
    let _: fn(&[f64]) -> f64 = expansion::approximate;
    let _: fn(&[f64]) -> Sign = expansion::sign;
    let _: fn([f64; 2], [f64; 2], [f64; 2], [f64; 2]) -> Sign =
        delone_predicates::compare_distances2d;
    let _: fn([f64; 3], [f64; 3], [f64; 3], [f64; 3]) -> Sign =
        delone_predicates::compare_distances3d;
    let _: fn([f64; 2], [f64; 2], [f64; 2], [f64; 2]) -> Sign = delone_predicates::incircle;
    let _: fn([f64; 3], [f64; 3], [f64; 3], [f64; 3], [f64; 3]) -> Sign =
        delone_predicates::insphere;
    let _: fn([f64; 2], [f64; 2], [f64; 2]) -> Sign = delone_predicates::orient2d;
    let _: fn([f64; 3], [f64; 3], [f64; 3], [f64; 3]) -> Sign = delone_predicates::orient3d;
    let _: fn([[f64; 2]; 4], [f64; 4]) -> Sign = delone_predicates::power2d;
    let _: fn([[f64; 3]; 5], [f64; 5]) -> Sign = delone_predicates::power3d;
}

implements!(polynomials::untranslated::Orient2d: Polynomial + AutoTraits);

implements!(polynomials::untranslated::Orient3d: Polynomial + AutoTraits);

implements!(polynomials::untranslated::Incircle: Polynomial + AutoTraits);

implements!(polynomials::untranslated::Insphere: Polynomial + AutoTraits);

implements!(polynomials::Orient2d: Polynomial + polynomials::OfPoints + AutoTraits);
implements!(stages::Translation: stages::Stage<polynomials::Orient2d>);

implements!(polynomials::Orient3d: Polynomial + polynomials::OfPoints + AutoTraits);
implements!(stages::Translation: stages::Stage<polynomials::Orient3d>);

implements!(polynomials::Incircle: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(polynomials::Insphere: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(polynomials::Power2d: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(polynomials::Power3d: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(polynomials::Distances2d: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(polynomials::Distances3d: Polynomial + polynomials::OfPoints + AutoTraits);

implements!(stages::BigInteger: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::BigInteger: stages::Stage<P>);
const _: stages::BigInteger = stages::BigInteger;

implements!(stages::Standard: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Standard: stages::Stack<P>);
const _: stages::Standard = stages::Standard;

implements!(stages::Columns: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Columns: stages::Stage<P>);
const _: stages::Columns = stages::Columns;

implements!(stages::Extent: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Extent: stages::Stage<P>);
const _: stages::Extent = stages::Extent;

implements!(stages::Flat: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Flat: stages::Stage<P>);
const _: stages::Flat = stages::Flat;

implements!(stages::Fpg: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Fpg: stages::Stage<P>);
const _: stages::Fpg = stages::Fpg;

implements!(stages::Permanent: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Permanent: stages::Stage<P>);
const _: stages::Permanent = stages::Permanent;

implements!(stages::SemiStatic: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::SemiStatic: stages::Stage<P>);
const _: stages::SemiStatic = stages::SemiStatic;

implements!(stages::Unprotected: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Unprotected: stages::Stage<P>);
const _: stages::Unprotected = stages::Unprotected;

implements!(stages::Zero: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Zero: stages::Stage<P>);
const _: stages::Zero = stages::Zero;

implements!(stages::Int64: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Int64: stages::Stage<P>);
const _: stages::Int64 = stages::Int64;

implements!(stages::Int128: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Int128: stages::Stage<P>);
const _: stages::Int128 = stages::Int128;

implements!(stages::Integer53: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Integer53: stages::Stage<P>);
const _: stages::Integer53 = stages::Integer53;

implements!(stages::Short: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Short: stages::Stage<P>);
const _: stages::Short = stages::Short;

implements!(
    stages::Intervals: Clone + Copy + Debug + Default + Arithmetic<Number = Interval> + AutoTraits
);
implements!([P: Polynomial] stages::Intervals: stages::Stage<P>);
const _: stages::Intervals = stages::Intervals;

implements!(
    stages::Translation: Clone + Copy + Debug + Default + stages::Stage<polynomials::Orient2d>
        + stages::Stage<polynomials::Orient3d> + AutoTraits
);
const _: stages::Translation = stages::Translation;

implements!(stages::Shewchuk: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Shewchuk: stages::Stack<P>);
const _: stages::Shewchuk = stages::Shewchuk;

implements!([S: Clone] stages::ShewchukThen<S>: Clone);
implements!([S: Copy] stages::ShewchukThen<S>: Copy);
implements!([S: Debug] stages::ShewchukThen<S>: Debug);
implements!([S: Default] stages::ShewchukThen<S>: Default);
implements!([P: Polynomial, S: stages::Stage<P>] stages::ShewchukThen<S>: stages::Stack<P>);
implements!(stages::ShewchukThen<stages::Standard>: AutoTraits);

fn stages_shewchuk_then<S>() {
    let _: fn(S) -> stages::ShewchukThen<S> = stages::ShewchukThen;
    let _: fn(stages::ShewchukThen<S>) -> S = |it| it.0;
}

implements!(stages::ShewchukWithoutC: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::ShewchukWithoutC: stages::Stack<P>);
const _: stages::ShewchukWithoutC = stages::ShewchukWithoutC;

implements!(stages::StageA: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::StageA: stages::Stage<P>);
const _: stages::StageA = stages::StageA;

implements!(stages::StageB: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::StageB: stages::Stage<P>);
const _: stages::StageB = stages::StageB;

implements!(stages::StageC: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::StageC: stages::Stage<P>);
const _: stages::StageC = stages::StageC;

implements!(stages::StageD: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::StageD: stages::Stage<P>);
const _: stages::StageD = stages::StageD;

implements!(stages::Doubles: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Doubles: stages::Stack<P>);
const _: stages::Doubles = stages::Doubles;

implements!([P: Polynomial] stages::AlmostStatic<P>: stages::Stage<P>);
implements!(stages::AlmostStatic<polynomials::Orient2d>: Send + Unpin + UnwindSafe);

fn stages_almost_static<P: Polynomial>() {
    let _: fn(&Inputs<P>, &Inputs<P>) -> stages::AlmostStatic<P> = stages::AlmostStatic::<P>::new;
    let _: fn(&stages::AlmostStatic<P>) -> f64 = stages::AlmostStatic::<P>::bound;
}

implements!([P: Polynomial] stages::Static<P>: stages::Stage<P>);
implements!(stages::Static<polynomials::Orient2d>: AutoTraits);

fn stages_static<P: Polynomial>() {
    let _: fn(&Inputs<P>, &Inputs<P>) -> stages::Static<P> = stages::Static::<P>::new;
    let _: fn(&stages::Static<P>) -> f64 = stages::Static::<P>::bound;
    let _: fn(stages::Static<P>) -> stages::UncheckedStatic<P> = stages::Static::<P>::unchecked;
}

fn stages_static_in_box<P: Polynomial + polynomials::OfPoints>(
    low: [f64; 3],
    high: [f64; 3],
) -> stages::Static<P> {
    stages::Static::<P>::in_box(low, high)
}

implements!([P: Polynomial] stages::UncheckedStatic<P>: stages::Stage<P>);
implements!(stages::UncheckedStatic<polynomials::Orient2d>: AutoTraits);

implements!(stages::DemmelHida: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::DemmelHida: stages::Stage<P>);
const _: stages::DemmelHida = stages::DemmelHida;

implements!(stages::Ozaki: Clone + Copy + Debug + Default + AutoTraits);
implements!([P: Polynomial] stages::Ozaki: stages::Stage<P>);
const _: stages::Ozaki = stages::Ozaki;

implements!(
    Interval: Clone + Copy + Debug + PartialEq + Neg<Output = Interval> + Add<Output = Interval>
        + Sub<Output = Interval> + Mul<Output = Interval> + Div<Output = Interval> + AutoTraits
);

fn interval() {
    let _: Interval = Interval::WHOLE;
    let _: fn(f64, f64) -> Interval = Interval::new;
    let _: fn(f64) -> Interval = Interval::point;
    let _: fn(Interval) -> f64 = Interval::low;
    let _: fn(Interval) -> f64 = Interval::high;
    let _: fn(Interval) -> Option<Sign> = Interval::sign;
    let _: fn(Interval) -> Interval = Interval::sqrt;
}

implements!(Decision: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn decision() {
    let _: fn(Decision) -> Sign = |it| it.sign;
    let _: fn(Decision) -> u8 = |it| it.stage;
    let _ = |sign, stage| Decision { sign, stage };
}

implements!(Predicate: Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits);

fn predicate() {
    let _: Predicate = Predicate::Orient2d;
    let _: Predicate = Predicate::Incircle;
    let _: Predicate = Predicate::Power2d;
    let _: Predicate = Predicate::Orient3d;
    let _: Predicate = Predicate::Insphere;
    let _: Predicate = Predicate::Power3d;
    let _: fn(Predicate) -> &'static str = Predicate::name;
}

implements!(Adaptive: Clone + Copy + Debug + Default + Kernel + AutoTraits);
const _: Adaptive = Adaptive;

implements!(Exact: Clone + Copy + Debug + Default + Kernel + AutoTraits);
const _: Exact = Exact;

implements!(Fast: Clone + Copy + Debug + Default + Kernel + AutoTraits);
const _: Fast = Fast;

implements!(Naive: Clone + Copy + Debug + Default + Kernel + AutoTraits);
const _: Naive = Naive;

implements!(
    [O2: Clone, I2: Clone, P2: Clone, O3: Clone, I3: Clone, P3: Clone]
        Staged<O2, I2, P2, O3, I3, P3>: Clone
);
implements!(
    [O2: Copy, I2: Copy, P2: Copy, O3: Copy, I3: Copy, P3: Copy] Staged<O2, I2, P2, O3, I3, P3>:
        Copy
);
implements!(
    [O2: Debug, I2: Debug, P2: Debug, O3: Debug, I3: Debug, P3: Debug]
        Staged<O2, I2, P2, O3, I3, P3>: Debug
);
implements!(
    [O2: stages::Stack<polynomials::Orient2d> + Sync, I2: stages::Stack<polynomials::Incircle>
        + Sync, P2: stages::Stack<polynomials::Power2d>
        + Sync, O3: stages::Stack<polynomials::Orient3d>
        + Sync, I3: stages::Stack<polynomials::Insphere>
        + Sync, P3: stages::Stack<polynomials::Power3d> + Sync] Staged<O2, I2, P2, O3, I3, P3>:
        Kernel
);
implements!(

        Staged<stages::Standard, stages::Standard, stages::Standard, stages::Standard, stages::Standard, stages::Standard>:
        AutoTraits
);

const fn staged_new<
    O2: stages::Stack<polynomials::Orient2d>,
    I2: stages::Stack<polynomials::Incircle>,
    P2: stages::Stack<polynomials::Power2d>,
    O3: stages::Stack<polynomials::Orient3d>,
    I3: stages::Stack<polynomials::Insphere>,
    P3: stages::Stack<polynomials::Power3d>,
>(
    orient2d: O2,
    incircle: I2,
    power2d: P2,
    orient3d: O3,
    insphere: I3,
    power3d: P3,
) -> Staged<O2, I2, P2, O3, I3, P3> {
    Staged::<O2, I2, P2, O3, I3, P3>::new(orient2d, incircle, power2d, orient3d, insphere, power3d)
}

implements!(
    KernelKind: Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Display
        + FromStr<Err = UnknownKernel> + AutoTraits
);

fn kernel_kind() {
    let _: KernelKind = KernelKind::Fast;
    let _: KernelKind = KernelKind::Adaptive;
    let _: KernelKind = KernelKind::Exact;
    let _: KernelKind = KernelKind::Static;
    let _: KernelKind = KernelKind::SemiStatic;
    let _: KernelKind = KernelKind::Fpg;
    let _: KernelKind = KernelKind::Interval;
    let _: KernelKind = KernelKind::Ozaki;
    let _: KernelKind = KernelKind::Naive;
    let _: &'static [KernelKind] = KernelKind::ALL;
    let _: fn(KernelKind) -> &'static str = KernelKind::name;
    let _: fn(KernelKind, [f64; 3], [f64; 3]) -> Box<dyn Kernel> = KernelKind::build;
}

implements!(
    UnknownKernel: Clone + Debug + PartialEq + Eq + Display + std::error::Error + AutoTraits
);

implements!(
    Sign: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Neg<Output = Sign>
        + Mul<Output = Sign> + AutoTraits
);

fn sign() {
    let _: Sign = Sign::Negative;
    let _: Sign = Sign::Zero;
    let _: Sign = Sign::Positive;
    let _ = |it: Sign| match it {
        Sign::Negative | Sign::Zero | Sign::Positive => {}
    };
    let _: fn(f64) -> Sign = Sign::of;
}
