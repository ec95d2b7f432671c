//! The semi-static filter of Bartels, Fisikopoulos and Weiser: rules R1 to R7 and Theorem 16.
//!
//! Each node gets a coefficient a, known now, and a magnitude m, computed at run time, such that
//! its error is at most a·m.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::graph::{Graph, Id, Node};
use crate::lanes::{self, EPSILON, float, value};

/// `first * ε + second * ε²`. Higher powers are folded into `second`.
#[derive(Clone, Copy, Default)]
struct Coefficient {
    first: f64,
    second: f64,
}

impl Coefficient {
    const ONE_ROUNDING: Self = Self { first: 1.0, second: 0.0 };

    fn max(self, other: Self) -> Self {
        let excess = (self.first - other.first) + (self.second - other.second) * EPSILON;
        if excess >= 0.0 { self } else { other }
    }

    fn over_epsilon(self) -> f64 {
        self.first + self.second * EPSILON
    }

    /// a₁ + a₂ + a₁a₂.
    fn times(self, other: Self) -> Self {
        let second = self.second + other.second + self.over_epsilon() * other.over_epsilon();
        Self { first: self.first + other.first, second }
    }

    /// (1 + ε)a + ε. The last 1 covers the rounding of these very lines.
    fn rounded(self) -> Self {
        let second = self.second + self.over_epsilon();
        Self { first: self.first + 1.0, second: second + second.abs() * 2_f64.powi(-40) + 1.0 }
    }

    /// R5: Ozaki's bound for a product of two differences.
    fn of_two_differences() -> Self {
        let phi = 2.0 * ((-1.0 + (4.0 / EPSILON + 45.0).sqrt()) / 4.0).floor();
        Self { first: 3.0, second: 14.0 - phi }
    }

    /// The theorem's a₄: the next double above a(1 + ε)² / (1 − ε).
    fn final_factor(self) -> f64 {
        let second = self.second + 3.0 * self.over_epsilon() * (1.0 + 2_f64.powi(-40)) + 1.0;
        (self.first + second * EPSILON).next_up() * EPSILON
    }
}

pub fn methods(graph: &Graph) -> TokenStream {
    let magnitude = |id: Id| format_ident!("m{id}");
    let guard = |floor: f64, sum: TokenStream| {
        let floor = float(floor);
        quote!(if PROTECTED { #sum + #floor } else { #sum })
    };
    let is_exact_input = |id| graph.input(id).is_some_and(|at| graph.inputs[at].rounding == 0.0);
    let is_exact_pair = |id: Id| match graph.nodes[id] {
        Node::Add(a, b) | Node::Sub(a, b) => is_exact_input(a) && is_exact_input(b),
        _ => false,
    };
    let mut needed = vec![false; graph.nodes.len()];
    for id in graph.live() {
        needed[id] = true;
        graph.nodes[id].operands().into_iter().for_each(|operand| needed[operand] = true);
    }

    let mut coefficients = vec![Coefficient::default(); graph.nodes.len()];
    let mut steps = TokenStream::new();
    for id in (0..=graph.root).filter(|&id| needed[id]) {
        let own = value(id);
        let own_product = guard(f64::MIN_POSITIVE, quote!(#own.abs()));
        let (coefficient, step) = match graph.nodes[id] {
            Node::Constant(_) => (Coefficient::default(), quote!(#own)),
            Node::Input(at) if is_exact_input(id) => (Coefficient::default(), quote!(x[#at].abs())),
            Node::Input(at) => (
                Coefficient { first: graph.inputs[at].rounding, second: 0.0 },
                guard(graph.inputs[at].least_normal, quote!(x[#at].abs())),
            ),
            Node::Neg(a) => (coefficients[a], magnitude(a).into_token_stream()),
            _ if is_exact_pair(id) => (Coefficient::ONE_ROUNDING, quote!(#own.abs())),
            Node::Mul(a, b) if is_exact_input(a) && is_exact_input(b) => {
                (Coefficient::ONE_ROUNDING, own_product)
            }
            Node::Mul(a, b) if is_exact_pair(a) && is_exact_pair(b) => {
                (Coefficient::of_two_differences(), own_product)
            }
            Node::Add(a, b) | Node::Sub(a, b) => {
                let (left, right) = (magnitude(a), magnitude(b));
                (coefficients[a].max(coefficients[b]).rounded(), quote!(#left + #right))
            }
            Node::Mul(a, b) => {
                let (left, right) = (magnitude(a), magnitude(b));
                let step = guard(f64::MIN_POSITIVE, quote!(#left * #right));
                (coefficients[a].times(coefficients[b]).rounded(), step)
            }
        };
        coefficients[id] = coefficient;
        let result = magnitude(id);
        steps.extend(quote!(let #result = #step;));
    }

    // The theorem asks for a sum at the root, whose rounding cannot change the sign. Any other
    // root is bounded by its own coefficient.
    let coefficient = match graph.nodes[graph.root] {
        Node::Add(a, b) | Node::Sub(a, b) => coefficients[a].max(coefficients[b]),
        _ => coefficients[graph.root],
    };
    let (factor, root_magnitude) = (float(coefficient.final_factor()), magnitude(graph.root));
    // The paper adds the least subnormal number; many processors are slow with those.
    let bound = guard(f64::MIN_POSITIVE, quote!(#factor * #root_magnitude));
    let (leaves, values, root) = (lanes::leaves(graph), lanes::steps(graph), value(graph.root));
    let inputs = graph.inputs.len();
    quote! {
        const SEMI_STATIC_FACTOR: f64 = #factor;
        #[inline(always)]
        fn semi_static_filter<const PROTECTED: bool>(x: &[f64; #inputs]) -> (f64, f64) {
            #leaves #values #steps
            (#root, #bound)
        }
    }
}
