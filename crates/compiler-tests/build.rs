//! Writes random expression graphs, each as a `predicate!` and as a list of steps.
//!
//! `DELONE_GRAPHS=FIRST..END` chooses other seeds.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use delone_workloads::Random;

const INPUTS: usize = 4;
const WHOLE: [f64; 6] = [0.0, 2.0, 3.0, 1000.0, 4_503_599_627_370_497.0, 1e30];
const FRACTIONS: [f64; 6] = [5e-324, 1e-300, 1e-30, 0.1, 1e150, 1e300];

#[derive(Clone, Copy, Debug)]
enum Step {
    Constant(f64),
    Neg(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
}

struct Graph {
    random: Random,
    /// Such graphs have the stages of fixed width too.
    is_homogeneous: bool,
    /// The inputs come first.
    degrees: Vec<u32>,
    steps: Vec<Step>,
}

impl Graph {
    fn push(&mut self, step: Step) -> usize {
        self.degrees.push(match step {
            Step::Constant(_) => 0,
            Step::Neg(a) => self.degrees[a],
            Step::Add(a, b) | Step::Sub(a, b) => self.degrees[a].max(self.degrees[b]),
            Step::Mul(a, b) => self.degrees[a] + self.degrees[b],
        });
        self.steps.push(step);
        self.degrees.len() - 1
    }

    /// A node of `degree`, or of at most that unless the graph is homogeneous.
    fn node(&mut self, degree: u32, depth: u32) -> usize {
        let lower = !self.is_homogeneous && self.random.below(4) == 0;
        let degree = if lower { 1 + self.random.below(degree as usize) as u32 } else { degree };
        let known: Vec<_> =
            (0..self.degrees.len()).filter(|&node| self.degrees[node] == degree).collect();
        let kind = if depth == 0 { 0 } else { self.random.below(12) };
        let mut operand = || self.node(degree, depth.saturating_sub(1));
        let step = match kind {
            0 | 1 if !known.is_empty() => return known[self.random.below(known.len())],
            2 => Step::Neg(operand()),
            3 => {
                let (node, pool) = (operand(), [WHOLE, FRACTIONS].concat());
                let choice = self.random.below(if self.is_homogeneous { 6 } else { 12 });
                Step::Mul(self.push(Step::Constant(pool[choice])), node)
            }
            4 => Step::Add(operand(), operand()),
            5..=11 if degree == 1 || kind < 7 => Step::Sub(operand(), operand()),
            _ => {
                let share = 1 + self.random.below(degree as usize - 1) as u32;
                let depth = depth.saturating_sub(1);
                Step::Mul(self.node(share, depth), self.node(degree - share, depth))
            }
        };
        self.push(step)
    }

    /// A sum of `node` with itself, again and again, magnifies its error without any constant.
    fn doubled(&mut self, node: usize) -> usize {
        (0..130).fold(node, |node, _| self.push(Step::Add(node, node)))
    }
}

fn item(seed: u64) -> Result<String, std::fmt::Error> {
    let mut random = Random::new(seed);
    let (is_homogeneous, is_squared) = (random.below(2) == 0, random.below(4) == 0);
    let degree = [2, 2, 3, 3, 4, 5, 8, 15][random.below(8)];
    let degrees = vec![1, 1, 1, 1 + u32::from(is_squared)];
    let graph = &mut Graph { random, is_homogeneous, degrees, steps: Vec::new() };
    // Sides that share few inputs can differ much in size, which a doubled one needs for a root.
    let (degree, depth) = if seed.is_multiple_of(4) { (2, 1) } else { (degree, 3) };
    let (mut left, right) = (graph.node(degree, depth), graph.node(degree, depth));
    if seed.is_multiple_of(4) {
        left = graph.doubled(left);
    }
    let root = graph.push(Step::Sub(left, right));
    if seed.is_multiple_of(3) {
        let (factor, term) = (graph.node(1, 1), graph.node(degree + 1, 1));
        let product = graph.push(Step::Mul(root, factor));
        graph.push(Step::Add(product, term));
    }

    let mut body = String::new();
    for (step, node) in graph.steps.iter().zip(INPUTS..) {
        match *step {
            Step::Constant(value) => write!(body, "let v{node} = {value:e};"),
            Step::Neg(a) => write!(body, "let v{node} = -v{a};"),
            Step::Add(a, b) => write!(body, "let v{node} = v{a} + v{b};"),
            Step::Sub(a, b) => write!(body, "let v{node} = v{a} - v{b};"),
            Step::Mul(a, b) => write!(body, "let v{node} = v{a} * v{b};"),
        }?;
    }
    let (squared, root) = (if is_squared { "#[squared]" } else { "" }, graph.degrees.len() - 1);
    Ok(format!(
        "(|| {{
            predicate! {{ struct P(v0: f64, v1: f64, v2: f64, {squared} v3: f64) {{ {body} v{root} }} }}
            Case {{ seed: {seed}, stages: every_stage::<P, 4>(), steps: &{:?} }}
        }}) as fn() -> Case,\n",
        graph.steps
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=DELONE_GRAPHS");
    let seeds = env::var("DELONE_GRAPHS").unwrap_or("0..24".into());
    let (first, end) = seeds.split_once("..").ok_or("DELONE_GRAPHS is not FIRST..END")?;
    let items: String = (first.parse()?..end.parse()?).map(item).collect::<Result<_, _>>()?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("graphs.rs"), format!("[{items}]"))?)
}
