//! A polynomial as a graph of operations, in the order in which doubles evaluate it.
//!
//! Operands come before their users, and equal subexpressions are one node.

use std::collections::HashMap;

pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Input(usize),
    /// The bits of a double that is not negative.
    Constant(u64),
    Neg(Id),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
}

impl Node {
    pub fn operands(self) -> Vec<Id> {
        match self {
            Self::Input(_) | Self::Constant(_) => vec![],
            Self::Neg(a) => vec![a],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => vec![a, b],
        }
    }
}

/// One scalar argument.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// 1 for a length, 2 for a squared length.
    pub degree: u32,
    /// Inputs of one column are expected to be alike in size: the x of every point, say.
    pub column: (u32, Option<usize>),
    /// The relative error that the argument arrives with, in units of 2^-53.
    pub rounding: f64,
    /// Below this magnitude that error is absolute, not relative.
    pub least_normal: f64,
}

#[derive(Default)]
pub struct Builder {
    nodes: Vec<Node>,
    known: HashMap<Node, Id>,
}

impl Builder {
    pub fn node(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn sum(&mut self, terms: Vec<Id>) -> Id {
        terms.into_iter().reduce(|a, b| self.node(Node::Add(a, b))).expect("vectors are not empty")
    }

    /// A product in which a factor of one costs nothing, as in a determinant's column of ones.
    pub fn product(&mut self, a: Id, b: Id) -> Id {
        let one = Node::Constant(1.0_f64.to_bits());
        match (self.nodes[a] == one, self.nodes[b] == one) {
            (true, _) => b,
            (_, true) => a,
            _ => self.node(Node::Mul(a, b)),
        }
    }

    /// Cofactors along the last column, with minors shared. Terms are paired as `plus - minus`,
    /// which needs no negation and keeps the error bound low.
    pub fn determinant(&mut self, rows: &[&[Id]]) -> Id {
        let last = rows.len() - 1;
        if last == 0 {
            return rows[0][0];
        }
        let mut terms = Vec::new();
        for row in 0..=last {
            let minor = self.determinant(&[&rows[..row], &rows[row + 1..]].concat());
            terms.push(self.product(rows[row][last], minor));
        }
        let pairs = terms.chunks(2).map(|pair| match *pair {
            [plus, minus] if last.is_multiple_of(2) => self.node(Node::Sub(plus, minus)),
            [minus, plus] => self.node(Node::Sub(plus, minus)),
            _ => pair[0],
        });
        let pairs = pairs.collect();
        self.sum(pairs)
    }

    pub fn finish(self, root: Id, inputs: Vec<Input>) -> Graph {
        let mut graph =
            Graph { nodes: self.nodes, inputs, root, leaves: vec![], inner: vec![], uses: vec![] };
        graph.uses = vec![0; graph.nodes.len()];
        graph.uses[root] = 1;
        for id in (0..=root).rev() {
            if graph.uses[id] == 0 {
                continue;
            } else if graph.is_leaf(id) {
                graph.leaves.push(id);
            } else {
                graph.inner.push(id);
                graph.nodes[id].operands().into_iter().for_each(|operand| graph.uses[operand] += 1);
            }
        }
        graph.leaves.reverse();
        graph.inner.reverse();
        graph
    }
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub inputs: Vec<Input>,
    pub root: Id,
    /// Inputs, and sums and differences of two inputs: the variables after translation.
    pub leaves: Vec<Id>,
    /// The nodes above the leaves that the root depends on, operands first.
    pub inner: Vec<Id>,
    /// How often each node is an operand of an inner node, or the root.
    pub uses: Vec<usize>,
}

/// What the profile of the graph says about a node.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    pub degree: u32,
    /// Whether all terms have that degree.
    pub homogeneous: bool,
    /// A bound on the magnitude when no leaf exceeds 1.
    pub norm: f64,
    /// The most roundings that any term goes through.
    pub roundings: u32,
    /// How many products it is the sum of, counting each as often as it is added. All may underflow.
    pub products: f64,
    /// Whether it is a sum of squares of leaves, and so its own permanent.
    pub is_sum_of_squares: bool,
}

impl Graph {
    pub fn input(&self, id: Id) -> Option<usize> {
        match self.nodes[id] {
            Node::Input(index) => Some(index),
            _ => None,
        }
    }

    pub fn is_leaf(&self, id: Id) -> bool {
        let degree = |id| self.input(id).map(|index| self.inputs[index].degree);
        match self.nodes[id] {
            Node::Input(_) => true,
            Node::Add(a, b) | Node::Sub(a, b) => degree(a).is_some() && degree(a) == degree(b),
            _ => false,
        }
    }

    /// The first input of a leaf.
    pub fn leaf_input(&self, leaf: Id) -> Input {
        let first = self.nodes[leaf].operands().first().copied().unwrap_or(leaf);
        self.inputs[self.input(first).expect("a leaf is made of inputs")]
    }

    pub fn has_rounded_inputs(&self) -> bool {
        self.inputs.iter().any(|input| input.rounding != 0.0)
    }

    pub fn live(&self) -> impl Iterator<Item = Id> + '_ {
        self.leaves.iter().chain(&self.inner).copied()
    }

    pub fn profiles(&self) -> Vec<Profile> {
        let mut profiles = vec![Profile::default(); self.nodes.len()];
        let plain = Profile { homogeneous: true, norm: 1.0, ..Profile::default() };
        for &id in &self.leaves {
            let roundings = u32::from(self.input(id).is_none());
            profiles[id] = Profile { degree: self.leaf_input(id).degree, roundings, ..plain };
        }
        for &id in &self.inner {
            profiles[id] = match self.nodes[id] {
                Node::Input(_) => unreachable!("inputs are leaves"),
                Node::Constant(bits) => Profile { norm: f64::from_bits(bits), ..plain },
                Node::Neg(a) => Profile { is_sum_of_squares: false, ..profiles[a] },
                node @ (Node::Add(a, b) | Node::Sub(a, b)) => {
                    let (a, b) = (profiles[a], profiles[b]);
                    Profile {
                        degree: a.degree.max(b.degree),
                        homogeneous: a.homogeneous && b.homogeneous && a.degree == b.degree,
                        norm: a.norm + b.norm,
                        roundings: a.roundings.max(b.roundings).saturating_add(1),
                        products: a.products + b.products,
                        is_sum_of_squares: matches!(node, Node::Add(..))
                            && a.is_sum_of_squares
                            && b.is_sum_of_squares,
                    }
                }
                Node::Mul(a, b) => {
                    let is_sum_of_squares = a == b && self.is_leaf(a);
                    let (a, b) = (profiles[a], profiles[b]);
                    Profile {
                        degree: a.degree.saturating_add(b.degree),
                        homogeneous: a.homogeneous && b.homogeneous,
                        norm: a.norm * b.norm,
                        roundings: a.roundings.saturating_add(b.roundings).saturating_add(1),
                        products: 1.0,
                        is_sum_of_squares,
                    }
                }
            };
        }
        profiles
    }

    /// Whether scaling all lengths by a power of two turns it into a polynomial over the integers.
    pub fn scales_to_integers(&self) -> bool {
        let whole = |&id: &Id| match self.nodes[id] {
            Node::Constant(bits) => f64::from_bits(bits).fract() == 0.0,
            _ => true,
        };
        self.profiles()[self.root].homogeneous && self.inner.iter().all(whole)
    }
}
