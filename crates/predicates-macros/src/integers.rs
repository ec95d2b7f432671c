//! The polynomial over integers of fixed width, and how short its leaves must be for that.
//!
//! A node is a row of 128-bit sums of products of digits, with no carries between them. Carries
//! are made only where a node becomes a factor, into as many digits as its degree times the width
//! of a leaf. Digits and leaves are a few bits short of 64, and this module finds the longest
//! for which no sum can overflow.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::graph::{Graph, Id, Node, Profile};
use crate::lanes::value;

/// Above this, unrolled products cost more in code than they save in time.
const LARGEST_DEGREE: u32 = 8;

/// Room for the carries, and for the rounding of the bounds.
const MARGIN: f64 = 1.0 + 1.0 / (1_u64 << 36) as f64;

pub fn methods(graph: &Graph) -> TokenStream {
    let profiles = &graph.profiles();
    let scales = graph.scales_to_integers();
    let is_exact = |&bits: &i32| {
        // Whole norms below 2^53 are computed exactly.
        graph.live().map(|id| profiles[id]).all(|Profile { norm, degree, .. }| {
            norm < 2_f64.powi(53) && norm <= 2_f64.powi(53 - bits * degree as i32)
        })
    };
    let exact_bits = (1..=53).rev().find(is_exact).filter(|_| scales).unwrap_or(0);
    let unrolled = scales && profiles[graph.root].degree <= LARGEST_DEGREE;
    let methods = [1, 2].into_iter().filter(|_| unrolled).filter_map(|width| {
        let mut layouts = (32 * width..63 * width).rev().flat_map(|bits| {
            (52..=63).rev().map(move |radix| Layout { graph, profiles, width, bits, radix })
        });
        layouts.find_map(|layout| Some(layout.method(&layout.sums()?)))
    });
    quote! {
        const EXACT_BITS: i32 = #exact_bits;
        #(#methods)*
    }
}

struct Layout<'a> {
    graph: &'a Graph,
    profiles: &'a [Profile],
    /// Digits in a length.
    width: i32,
    /// Lengths among the leaves are below 2 to this power.
    bits: i32,
    /// Bits in every digit but the top one.
    radix: i32,
}

impl Layout<'_> {
    fn digit_count(&self, id: Id) -> usize {
        (self.profiles[id].degree as usize * self.width as usize).max(1)
    }

    fn magnitude(&self, id: Id, position: usize) -> f64 {
        let Profile { norm, degree, .. } = self.profiles[id];
        norm * 2_f64.powi(self.bits * degree as i32 - self.radix * position as i32)
    }

    /// Bounds on the digits of a node, if the top one fits.
    fn digits(&self, id: Id) -> Option<Vec<f64>> {
        let mut digits = vec![2_f64.powi(self.radix); self.digit_count(id) - 1];
        let top = self.magnitude(id, digits.len()) + 1.0;
        digits.push(top);
        (top * MARGIN < 2_f64.powi(63)).then_some(digits)
    }

    /// Bounds on the sums of every node, if they all fit.
    fn sums(&self) -> Option<Vec<Vec<f64>>> {
        let mut sums: Vec<Vec<f64>> = vec![vec![]; self.graph.nodes.len()];
        for id in self.graph.live() {
            let is_leaf = self.graph.is_leaf(id);
            sums[id] = match self.graph.nodes[id] {
                _ if is_leaf && self.digit_count(id) == 4 => {
                    vec![2_f64.powi(2 * self.radix + 1), 0.0, self.magnitude(id, 2) + 2.0]
                }
                _ if is_leaf => vec![self.magnitude(id, 0)],
                Node::Input(_) | Node::Constant(_) => self.digits(id)?,
                Node::Neg(a) => sums[a].clone(),
                Node::Add(a, b) | Node::Sub(a, b) => {
                    let at = |id: Id, position| sums[id].get(position).unwrap_or(&0.0);
                    (0..sums[a].len().max(sums[b].len())).map(|k| at(a, k) + at(b, k)).collect()
                }
                Node::Mul(a, b) => {
                    let (a, b) = (self.digits(a)?, self.digits(b)?);
                    let mut product = vec![0.0; a.len() + b.len() - 1];
                    for (i, a) in a.iter().enumerate() {
                        b.iter().enumerate().for_each(|(j, b)| product[i + j] += a * b);
                    }
                    product
                }
            };
            if !sums[id].iter().all(|sum| sum * MARGIN < 2_f64.powi(127)) {
                return None;
            }
        }
        Some(sums)
    }

    fn leaf(&self, id: Id) -> TokenStream {
        let graph = self.graph;
        let from = |array: TokenStream| {
            let mut inputs =
                graph.nodes[id].operands().into_iter().map(|operand| graph.input(operand));
            let (a, b) = (inputs.next(), inputs.next());
            match graph.nodes[id] {
                Node::Input(index) => quote!(#array[#index]),
                Node::Add(..) => quote!(#array[#a].wrapping_add(#array[#b])),
                _ => quote!(#array[#a].wrapping_sub(#array[#b])),
            }
        };
        let (low, high) = (from(quote!(low)), from(quote!(high)));
        match (self.width, self.profiles[id].degree) {
            (1, 1) => quote!(__delone::Sums([#low as i128])),
            (1, _) => quote!(__delone::Sums([#high])),
            (_, 1) => quote!(__delone::Sums([#low])),
            _ => quote!(__delone::Sums([#low, 0, #high])),
        }
    }

    fn method(&self, sums: &[Vec<f64>]) -> TokenStream {
        let (graph, bits, radix) = (self.graph, self.bits, self.radix as u32);
        let digits = |id: Id| {
            let (node, count) = (value(id), self.digit_count(id));
            quote!(#node.digits::<#count>(#radix))
        };
        let steps = graph.live().map(|id| {
            let (result, length) = (value(id), sums[id].len());
            let operands = graph.nodes[id].operands().into_iter().map(value);
            let step = match graph.nodes[id] {
                Node::Constant(bits) => {
                    let constant = f64::from_bits(bits) as i128;
                    quote!(__delone::Sums([#constant]))
                }
                _ if graph.is_leaf(id) => self.leaf(id),
                Node::Neg(_) => quote!(__delone::Sums::minus(__delone::Sums([0]), #(#operands)*)),
                Node::Add(..) => quote!(__delone::Sums::plus(#(#operands),*)),
                Node::Sub(..) => quote!(__delone::Sums::minus(#(#operands),*)),
                node => {
                    let factors = node.operands().into_iter().map(digits);
                    quote!(__delone::Sums::product(#(#factors),*))
                }
            };
            quote!(let #result: __delone::Sums<#length> = #step;)
        });
        let (constants, method, low) = match self.width {
            1 => (quote!(const NARROW_BITS: i32 = #bits;), "narrow", quote!(i64)),
            _ => (
                quote!(const WIDE_BITS: i32 = #bits; const WIDE_RADIX: u32 = #radix;),
                "wide",
                quote!(i128),
            ),
        };
        let (method, inputs, root) =
            (format_ident!("{method}"), graph.inputs.len(), value(graph.root));
        quote! {
            #constants
            #[inline(always)]
            fn #method(low: &[#low; #inputs], high: &[i128; #inputs]) -> __delone::Sign {
                #(#steps)*
                #root.sign(#radix)
            }
        }
    }
}
