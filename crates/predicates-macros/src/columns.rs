//! Error bounds from the largest leaf of each column: ours, with one branch, and FPG's.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::graph::{Graph, Id, Node};
use crate::lanes::{
    EPSILON, FLOOR_EXPONENT, LEAST_MAGNITUDE_EXPONENT, coefficient, float, largest, maximum,
    product, splat, unless_overflowed,
};

/// A constant times a product of atoms, given by their sorted positions.
#[derive(Clone, Default, PartialEq)]
struct Monomial {
    scale: f64,
    atoms: Vec<usize>,
}

#[derive(PartialEq)]
enum Atom {
    /// The largest magnitude among these leaves.
    Column(Vec<Id>),
    Sum(Monomial, Monomial),
}

/// The permanent with every leaf raised to the largest of its column, like terms collected.
pub struct Columns {
    atoms: Vec<Atom>,
    magnitudes: Vec<Monomial>,
}

impl Columns {
    pub fn new(graph: &Graph) -> Self {
        let mut columns = BTreeMap::<_, Vec<Id>>::new();
        for &id in &graph.leaves {
            columns.entry(graph.leaf_input(id).column).or_default().push(id);
        }
        let (mut atoms, mut magnitudes) = (vec![], vec![Monomial::default(); graph.nodes.len()]);
        for leaves in columns.into_values() {
            for &id in &leaves {
                magnitudes[id] = Monomial { scale: 1.0, atoms: vec![atoms.len()] };
            }
            atoms.push(Atom::Column(leaves));
        }
        for &id in &graph.inner {
            magnitudes[id] = match graph.nodes[id] {
                Node::Input(_) => unreachable!("inputs are leaves"),
                Node::Constant(bits) => Monomial { scale: f64::from_bits(bits), atoms: vec![] },
                Node::Neg(a) => magnitudes[a].clone(),
                Node::Mul(a, b) => {
                    let (a, b) = (&magnitudes[a], &magnitudes[b]);
                    let mut atoms = [&a.atoms[..], &b.atoms[..]].concat();
                    atoms.sort_unstable();
                    Monomial { scale: a.scale * b.scale, atoms }
                }
                Node::Add(a, b) | Node::Sub(a, b) => {
                    let (a, b) = (magnitudes[a].clone(), magnitudes[b].clone());
                    if a.atoms == b.atoms {
                        Monomial { scale: a.scale + b.scale, ..a }
                    } else {
                        let sum = Atom::Sum(a, b);
                        let known = atoms.iter().position(|atom| *atom == sum);
                        let position = known.unwrap_or_else(|| {
                            atoms.push(sum);
                            atoms.len() - 1
                        });
                        Monomial { scale: 1.0, atoms: vec![position] }
                    }
                }
            };
        }
        Self { atoms, magnitudes }
    }

    fn lengths<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a [Id]> {
        self.atoms.iter().filter_map(|atom| match atom {
            Atom::Column(leaves) if graph.leaf_input(leaves[0]).degree == 1 => Some(&leaves[..]),
            _ => None,
        })
    }

    /// The largest length, found by columns so that the stages share the work.
    pub fn extent(&self, graph: &Graph) -> TokenStream {
        maximum(self.lengths(graph).map(|leaves| largest(leaves.iter().copied())).collect())
    }

    /// Whether a column is all zero that has a factor in every term.
    pub fn is_flat(&self, graph: &Graph) -> TokenStream {
        let vanishes_with = |leaves: &&[Id]| {
            let mut zero = vec![false; graph.nodes.len()];
            leaves.iter().for_each(|&id| zero[id] = true);
            for &id in &graph.inner {
                zero[id] = match graph.nodes[id] {
                    Node::Input(_) | Node::Constant(_) => false,
                    Node::Neg(a) => zero[a],
                    Node::Add(a, b) | Node::Sub(a, b) => zero[a] && zero[b],
                    Node::Mul(a, b) => zero[a] || zero[b],
                };
            }
            zero[graph.root]
        };
        let columns = self.lengths(graph).filter(vanishes_with);
        let columns = columns.map(|leaves| largest(leaves.iter().copied()));
        quote!(false #(| (#columns == 0.0))*)
    }

    /// The least power of two for a length at which no magnitude, nor part of one, can underflow.
    fn floor(&self, graph: &Graph) -> Option<f64> {
        let least = FLOOR_EXPONENT / graph.profiles()[graph.root].degree as i32;
        (least..=0).map(|exponent| 2_f64.powi(exponent)).find(|&floor| {
            let mut atoms: Vec<f64> = Vec::new();
            let lowest = |monomial: &Monomial, atoms: &[f64]| {
                let factors = monomial.atoms.iter().map(|&atom| atoms[atom].min(1.0));
                monomial.scale.min(1.0) * factors.product::<f64>()
            };
            for atom in &self.atoms {
                atoms.push(match atom {
                    Atom::Column(leaves) => floor.powi(graph.leaf_input(leaves[0]).degree as i32),
                    Atom::Sum(a, b) => lowest(a, &atoms) + lowest(b, &atoms),
                });
            }
            let limit = 2_f64.powi(LEAST_MAGNITUDE_EXPONENT);
            graph.live().all(|id| lowest(&self.magnitudes[id], &atoms) >= limit)
        })
    }

    fn atom(position: usize) -> Ident {
        format_ident!("a{position}")
    }

    fn monomial(monomial: &Monomial, scale: f64) -> TokenStream {
        let atoms = monomial.atoms.iter().map(|&atom| Self::atom(atom).into_token_stream());
        let scale = Some(monomial.scale * scale).filter(|&scale| scale != 1.0).map(splat);
        product(scale.into_iter().chain(atoms).collect())
    }

    /// The bound, given how the largest magnitude of a column of some degree becomes its atom.
    fn bound(
        &self,
        graph: &Graph,
        coefficient: f64,
        column: impl Fn(TokenStream, i32) -> TokenStream,
    ) -> TokenStream {
        let atoms = self.atoms.iter().enumerate().map(|(position, atom)| {
            let step = match atom {
                Atom::Column(leaves) => column(
                    largest(leaves.iter().copied()),
                    graph.leaf_input(leaves[0]).degree as i32,
                ),
                Atom::Sum(a, b) => {
                    let (a, b) = (Self::monomial(a, 1.0), Self::monomial(b, 1.0));
                    quote!(#a + #b)
                }
            };
            let result = Self::atom(position);
            quote!(let #result = #step;)
        });
        let bound = Self::monomial(&self.magnitudes[graph.root], coefficient);
        quote!({ #(#atoms)* #bound })
    }

    pub fn filter(&self, graph: &Graph) -> TokenStream {
        let Some(floor) = self.floor(graph) else { return splat(f64::INFINITY) };
        let bound = self.bound(graph, coefficient(graph), |largest, degree| {
            let floor = splat(floor.powi(degree));
            quote!(#largest + #floor)
        });
        unless_overflowed(graph, bound)
    }

    /// In the manner of FPG: no floor on lengths, which are checked against a range instead, and
    /// the last rounding counted.
    pub fn fpg(&self, graph: &Graph) -> TokenStream {
        let floor = self.floor(graph).unwrap_or(f64::INFINITY);
        let coefficient = coefficient(graph) + 1.001 * EPSILON;
        let bound = self.bound(graph, coefficient, |largest, degree| {
            let floor = float(floor * floor);
            if degree == 1 { largest } else { quote!(#largest + #floor) }
        });
        let lengths = self.lengths(graph).map(|leaves| largest(leaves.iter().copied()));
        let (floor, greatest) = (float(floor), largest(graph.leaves.iter().copied()));
        quote! {
            let mut least = f64::MAX;
            #(let column = #lengths; if column < least { least = column; })*
            __delone::FpgEstimate { value, bound: #bound, may_underflow: least < #floor, greatest: #greatest }
        }
    }
}
