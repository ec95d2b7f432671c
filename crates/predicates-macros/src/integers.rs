//! The polynomial over integers of fixed width, and how short its leaves must be for that.
//!
//! A node of degree k takes k times the limbs of a leaf. Leaves leave a few bits unused, which
//! hold the growth that sums and constants cause.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::emit::value;
use crate::graph::{Graph, Node};

/// Above this, unrolled products cost more in code than they save in time.
const LARGEST_DEGREE: u32 = 8;

/// The most bits that lengths may have if no node is to exceed `2^limit(degree)`.
fn most_bits(graph: &Graph, limit: impl Fn(u32) -> u32) -> Option<i32> {
    let shapes = graph.shapes();
    let fits = |&bits: &i32| {
        graph.live().map(|id| shapes[id]).all(|shape| {
            // Whole norms below 2^53 are computed exactly.
            shape.norm < 2_f64.powi(53)
                && shape.norm <= 2_f64.powi(limit(shape.degree) as i32 - bits * shape.degree as i32)
        })
    };
    (1..128).rev().find(fits).filter(|_| graph.scales_to_integers())
}

pub fn methods(graph: &Graph) -> TokenStream {
    let exact_bits = most_bits(graph, |_| 53).unwrap_or(0);
    let (narrow, wide) = (method(graph, "NARROW", 1), method(graph, "WIDE", 2));
    quote! {
        const EXACT_BITS: i32 = #exact_bits;
        #narrow
        #wide
    }
}

fn method(graph: &Graph, name: &str, width: usize) -> TokenStream {
    let shapes = graph.shapes();
    let limbs = |degree: u32| (degree as usize * width).max(1);
    // Leaves are strictly below their limit, so every node is strictly below its own.
    let bits = most_bits(graph, |degree| 64 * limbs(degree) as u32 - 1);
    let Some(bits) = bits.filter(|_| shapes[graph.root].degree <= LARGEST_DEGREE) else {
        return TokenStream::new();
    };
    let operand = |id| match graph.input(id) {
        Some(index) if graph.uses[id] == 0 => quote!(x[#index]),
        _ => value(id).into_token_stream(),
    };
    let steps = graph.live().map(|id| {
        let (result, limbs) = (value(id), limbs(shapes[id].degree));
        let operands = graph.nodes[id].operands().into_iter().map(operand);
        let step = match graph.nodes[id] {
            Node::Input(index) => quote!(x[#index].resize()),
            Node::Constant(bits) => {
                let constant = f64::from_bits(bits) as i64;
                quote!(__delone::Int::from(#constant))
            }
            Node::Neg(_) => {
                quote!(__delone::Int::minus(__delone::Int::<1>::from(0), #(#operands)*))
            }
            Node::Add(..) => quote!(__delone::Int::plus(#(#operands),*)),
            Node::Sub(..) => quote!(__delone::Int::minus(#(#operands),*)),
            Node::Mul(..) => quote!(__delone::Int::times(#(#operands),*)),
        };
        quote!(let #result: __delone::Int<#limbs> = #step;)
    });
    let (constant, method) =
        (format_ident!("{name}_BITS"), format_ident!("{}", name.to_lowercase()));
    let (inputs, input_limbs, root) = (graph.inputs.len(), 2 * width, value(graph.root));
    quote! {
        const #constant: i32 = #bits;
        #[inline(always)]
        fn #method(x: &[__delone::Int<#input_limbs>; #inputs]) -> __delone::Sign {
            #(#steps)*
            #root.sign()
        }
    }
}
