//! The code that every filter is made of: the polynomial in lanes of doubles, and terms of bounds.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::graph::{Graph, Id, Node};

pub const EPSILON: f64 = f64::EPSILON / 2.0;

/// Floors are chosen so that their product over the whole degree is about 2 to this power.
pub const FLOOR_EXPONENT: i32 = -900;
pub const LEAST_MAGNITUDE_EXPONENT: i32 = -960;

/// The variable that holds a node's value.
pub fn value(id: Id) -> Ident {
    format_ident!("v{id}")
}

pub fn float(value: f64) -> TokenStream {
    if value.is_finite() {
        let literal = Literal::f64_suffixed(value);
        quote!(#literal)
    } else {
        quote!(f64::INFINITY)
    }
}

/// kε with its margin. A last addition cannot change the sign, so it is not counted.
pub fn coefficient(graph: &Graph) -> f64 {
    let last_is_sum = matches!(graph.nodes[graph.root], Node::Add(..) | Node::Sub(..));
    let k = f64::from(graph.profiles()[graph.root].roundings - u32::from(last_is_sum)).max(1.0);
    k * EPSILON * (1.0 + 32.0 * (k + 8.0) * EPSILON)
}

pub fn splat(constant: f64) -> TokenStream {
    let constant = float(constant);
    quote!(x[0].splat(#constant))
}

pub fn leaves(graph: &Graph) -> TokenStream {
    let steps = graph.leaves.iter().map(|&id| {
        let result = value(id);
        let inputs = graph.nodes[id].operands().into_iter().map(|operand| graph.input(operand));
        match graph.nodes[id] {
            Node::Input(index) => quote!(let #result = x[#index];),
            Node::Add(..) => quote!(let #result = #(x[#inputs])+*;),
            _ => quote!(let #result = #(x[#inputs])-*;),
        }
    });
    steps.collect()
}

/// The factors of a product that only one sum uses.
pub fn fusable(graph: &Graph, id: Id) -> Option<(Id, Id)> {
    match graph.nodes[id] {
        Node::Mul(a, b) if graph.uses[id] == 1 => Some((a, b)),
        _ => None,
    }
}

/// A product that a sum absorbs still gets its line; the optimizer drops it.
pub fn steps(graph: &Graph) -> TokenStream {
    let fused = |method: &str, product: Id, term: Id| {
        let (a, b) = fusable(graph, product)?;
        let (method, a, b, term) = (format_ident!("{method}"), value(a), value(b), value(term));
        Some(quote!(__delone::Lanes::#method(#a, #b, #term)))
    };
    let steps = graph.inner.iter().map(|&id| {
        let (result, operands) = (value(id), graph.nodes[id].operands().into_iter().map(value));
        let step = match graph.nodes[id] {
            Node::Constant(bits) => splat(f64::from_bits(bits)),
            Node::Neg(_) => quote!(x[0].splat(0.0) - #(#operands)*),
            Node::Add(a, b) => (fused("mul_add", b, a).or_else(|| fused("mul_add", a, b)))
                .unwrap_or_else(|| quote!(#(#operands)+*)),
            Node::Sub(a, b) => fused("mul_sub", a, b).unwrap_or_else(|| quote!(#(#operands)-*)),
            _ => product(operands.map(|operand| quote!(#operand)).collect()),
        };
        quote!(let #result = #step;)
    });
    steps.collect()
}

fn balanced(
    items: &[TokenStream],
    join: fn(TokenStream, TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    if items.len() < 2 {
        return items.first().cloned();
    }
    let (left, right) = items.split_at(items.len().div_ceil(2));
    Some(join(balanced(left, join)?, balanced(right, join)?))
}

pub fn product(factors: Vec<TokenStream>) -> TokenStream {
    balanced(&factors, |a, b| quote!((#a * #b))).unwrap_or_else(|| splat(1.0))
}

pub fn maximum(values: Vec<TokenStream>) -> TokenStream {
    balanced(&values, |a, b| quote!(__delone::Lanes::max(#a, #b))).unwrap_or_else(|| splat(0.0))
}

pub fn largest(leaves: impl Iterator<Item = Id>) -> TokenStream {
    maximum(leaves.map(value).map(|leaf| quote!(#leaf.abs())).collect())
}

/// NaN when the value is not finite, and `bound` otherwise.
pub fn unless_overflowed(graph: &Graph, bound: TokenStream) -> TokenStream {
    let (root, zero) = (value(graph.root), splat(0.0));
    quote!(#root.mul_add(#zero, #bound))
}
