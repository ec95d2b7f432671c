//! Three bounds on the error of the polynomial in doubles.
//!
//! If no term goes through more than k roundings, the error is at most kε(1 + O(kε)) times the
//! permanent, which is the polynomial with every term made positive. Fusing only removes
//! roundings. The bounds differ in what stands for a leaf in the permanent: its magnitude, the
//! largest in its column, or the largest of all.
//!
//! A product that underflows is off by up to 2^-1075 besides. Each bound keeps the magnitudes it
//! works with above 2^-960 for every product in them, which makes that error vanish in the margin
//! of the coefficient.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::columns::Columns;
use crate::graph::{Graph, Id, Node};
use crate::lanes::{
    FLOOR_EXPONENT, LEAST_MAGNITUDE_EXPONENT, coefficient, float, fusable, leaves, product, splat,
    steps, unless_overflowed, value,
};

pub fn methods(graph: &Graph) -> TokenStream {
    let inputs = graph.inputs.len();
    let (steps, root) = (steps(graph), value(graph.root));
    let (leaves, columns) = (leaves(graph), Columns::new(graph));
    let (extent, is_flat) = (columns.extent(graph), columns.is_flat(graph));
    let (by_extent, by_columns, fpg) =
        (by_extent(graph), columns.filter(graph), columns.fpg(graph));
    let by_permanent = by_permanent(graph);
    let signature = quote!(<__V: __delone::Lanes>(x: &[__V; #inputs]));
    quote! {
        #[inline(always)]
        fn value #signature -> __V { #leaves #steps #root }
        #[inline(always)]
        fn extent #signature -> __V { #leaves #extent }
        #[inline(always)]
        fn is_flat(x: &[f64; #inputs]) -> bool { #leaves #is_flat }
        #[inline(always)]
        fn extent_bound<__V: __delone::Lanes>(extent: __V) -> __V { #by_extent }
        #[inline(always)]
        fn column_filter #signature -> (__V, __V) { #leaves #steps (#root, { #by_columns }) }
        #[inline(always)]
        fn fpg_filter(x: &[f64; #inputs]) -> __delone::FpgEstimate {
            #leaves #steps
            let value = #root;
            #fpg
        }
        #[inline(always)]
        fn permanent_filter #signature -> (__V, __V) { #leaves #steps (#root, { #by_permanent }) }
    }
}

/// The extent is first scaled up so far that its power overflows whenever any node could.
fn by_extent(graph: &Graph) -> TokenStream {
    let profiles = graph.profiles();
    let profile = profiles[graph.root];
    if !graph.scales_to_integers() || graph.inputs.iter().any(|input| input.degree != 1) {
        return quote!(extent.splat(f64::INFINITY));
    }
    let degree = profile.degree as i32;
    let norm = graph.live().map(|id| profiles[id].norm).fold(1.0, f64::max);
    let shift = (((2.0 * norm).log2() / f64::from(degree)).ceil() as i32).min(1023);
    if shift * degree > 50 {
        return quote!(extent.splat(f64::INFINITY));
    }
    let (scale, floor) = (float(2_f64.powi(shift)), float(2_f64.powi(FLOOR_EXPONENT / degree)));
    let coefficient = float(coefficient(graph) * profile.norm * 2_f64.powi(-shift * degree));
    let power = product(vec![quote!(scaled); degree as usize]);
    quote! {
        let scaled = extent.mul_add(extent.splat(#scale), extent.splat(#floor));
        #power * extent.splat(#coefficient)
    }
}

fn by_permanent(graph: &Graph) -> TokenStream {
    let profiles = graph.profiles();
    let magnitude = |id: Id| format_ident!("m{id}");
    let of_leaves = |(a, b): (Id, Id)| graph.is_leaf(a) && graph.is_leaf(b);
    // A sum passes on the underflows of all its products, and no relative bound covers those.
    let floor_of = |id: Id, exponent| splat(profiles[id].products.max(1.0) * 2_f64.powi(exponent));
    let mut nested = false;
    let mut factor = |id: Id| {
        let magnitude = magnitude(id);
        if profiles[id].products == 0.0 {
            return quote!(#magnitude);
        }
        nested = true;
        let share = profiles[id].degree.max(1) as i32;
        let floor = floor_of(id, FLOOR_EXPONENT * share / profiles[graph.root].degree as i32);
        quote!((#magnitude + #floor))
    };
    let mut steps = TokenStream::new();
    for id in graph.live() {
        let own = value(id);
        let step = match graph.nodes[id] {
            _ if graph.is_leaf(id) => quote!(#own.abs()),
            Node::Input(_) | Node::Constant(_) => quote!(#own),
            Node::Neg(a) => magnitude(a).into_token_stream(),
            Node::Mul(a, b) if of_leaves((a, b)) && a == b => quote!(#own),
            Node::Mul(a, b) if of_leaves((a, b)) => quote!(#own.abs()),
            Node::Mul(a, b) => product(vec![factor(a), factor(b)]),
            Node::Add(..) if profiles[id].is_sum_of_squares => quote!(#own),
            Node::Add(a, b) | Node::Sub(a, b) => {
                let (left, right) = (magnitude(a), magnitude(b));
                match fusable(graph, b).filter(|&factors| !of_leaves(factors)) {
                    Some((c, d)) => {
                        let (c, d) = (factor(c), factor(d));
                        quote!(#c.mul_add(#d, #left))
                    }
                    None => quote!(#left + #right),
                }
            }
        };
        let result = magnitude(id);
        steps.extend(quote!(let #result = #step;));
    }
    let (permanent, coefficient) = (magnitude(graph.root), splat(coefficient(graph)));
    let floor = floor_of(graph.root, LEAST_MAGNITUDE_EXPONENT);
    let bound = quote!(#permanent.mul_add(#coefficient, #floor));
    // The permanent rounds a little differently from the value, so the value may overflow alone.
    // In the last operation that does no harm: the sign is still right.
    let only_last = !nested && graph.inner.len() <= 3;
    let bound = if only_last { bound } else { unless_overflowed(graph, bound) };
    quote!(#steps #bound)
}
