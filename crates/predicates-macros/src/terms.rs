//! What the stages that work with error-free sums and products need to know.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use crate::graph::{Graph, Node};

/// Leaves room at both ends of the range of doubles for error terms and for Dekker's split.
const REACH: i32 = 900;

/// The size of incircle, the largest polynomial that is summed term by term.
const MOST_MONOMIALS: usize = 48;
const MOST_FACTORS: usize = 4;

pub fn constants(graph: &Graph) -> TokenStream {
    let range = range(graph);
    let monomials = monomials(graph).unwrap_or_default();
    let monomials = monomials.iter().map(|(factors, count)| {
        let sign = *count as f64;
        quote!((#sign, &[#(#factors),*]))
    });
    quote! {
        const RANGE: i32 = #range;
        const MONOMIALS: &'static [(f64, &'static [usize])] = &[#(#monomials),*];
    }
}

/// The largest r such that, with lengths multiples of 2^-r and below 2^r, every node is a multiple
/// of 2^-REACH and below 2^REACH; 0 if there is none.
fn range(graph: &Graph) -> i32 {
    let fits = |&range: &i32| {
        let mut reach = vec![0; graph.nodes.len()];
        graph.live().all(|id| {
            reach[id] = match graph.nodes[id] {
                _ if graph.is_leaf(id) => range * graph.leaf_input(id).degree as i32 + 1,
                Node::Input(_) | Node::Constant(0) => 0,
                Node::Constant(bits) => {
                    let top = (bits >> 52) as i32 - 1022;
                    top.max(53 - top - (bits | 1 << 52).trailing_zeros() as i32)
                }
                Node::Neg(a) => reach[a],
                Node::Add(a, b) | Node::Sub(a, b) => reach[a].max(reach[b]) + 1,
                Node::Mul(a, b) => reach[a] + reach[b],
            };
            reach[id] <= REACH
        })
    };
    (1..=REACH / graph.profiles()[graph.root].degree as i32).rev().find(fits).unwrap_or(0)
}

/// The coefficient of each product of inputs.
type Expanded = BTreeMap<Vec<usize>, i64>;

/// The polynomial multiplied out, if that leaves a few products of equal length, each times ±1.
fn monomials(graph: &Graph) -> Option<Expanded> {
    let profile = graph.profiles()[graph.root];
    if profile.degree as usize > MOST_FACTORS || graph.inputs.iter().any(|input| input.degree != 1)
    {
        return None;
    }
    let mut expanded: Vec<Option<Expanded>> = Vec::new();
    for &node in &graph.nodes {
        expanded.push(expand(node, &expanded));
    }
    expanded.swap_remove(graph.root).filter(|terms| {
        let regular = |(factors, count): (&Vec<usize>, &i64)| {
            factors.len() == profile.degree as usize && count.abs() == 1
        };
        terms.len() <= MOST_MONOMIALS && terms.iter().all(regular)
    })
}

fn expand(node: Node, earlier: &[Option<Expanded>]) -> Option<Expanded> {
    let terms = |id: usize, sign: i64| {
        Some(
            earlier[id]
                .as_ref()?
                .iter()
                .map(move |(factors, count)| (factors.clone(), sign * count)),
        )
    };
    let terms: Vec<(Vec<usize>, i64)> = match node {
        Node::Input(index) => vec![(vec![index], 1)],
        Node::Constant(_) => return None,
        Node::Neg(a) => terms(a, -1)?.collect(),
        Node::Add(a, b) => terms(a, 1)?.chain(terms(b, 1)?).collect(),
        Node::Sub(a, b) => terms(a, 1)?.chain(terms(b, -1)?).collect(),
        Node::Mul(a, b) => {
            let right = terms(b, 1)?;
            let products = terms(a, 1)?.flat_map(|(left, m)| {
                right.clone().map(move |(right, n)| ([&left[..], &right].concat(), m * n))
            });
            products.collect()
        }
    };
    let mut sum = Expanded::new();
    for (mut factors, count) in terms {
        factors.sort_unstable();
        *sum.entry(factors).or_default() += count;
    }
    sum.retain(|_, count| *count != 0);
    let small = sum.len() <= 4 * MOST_MONOMIALS && sum.values().all(|count| count.abs() < 1 << 20);
    small.then_some(sum)
}
