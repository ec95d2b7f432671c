//! The sets of lines that a mesh is checked against, each over points of its own.

use delone::Control;
use delone_control::memory;
use delone_meshing::{Constraints, Defect, Domain};

use crate::failure::Failure;
use crate::input::Input;
use crate::linework::Linework;
use crate::run::Run;

pub(super) struct Layers<'a> {
    /// The mesh's, and then those of each layer.
    points: Vec<[f64; 2]>,
    own_points: usize,
    cells: &'a [[u32; 3]],
    /// In place of the leading layer's.
    domain: Option<Domain>,
    tolerance: f64,
    layers: Vec<Layer>,
}

struct Layer {
    lines: Linework,
    first_point: usize,
    /// `None` for the lines over the mesh's own points.
    name: Option<String>,
}

/// What the mesh must cover. All other layers only hold edges.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cover {
    Hull,
    /// That of this layer.
    Domain(usize),
    /// That of the first layer, where a hull is that of the layers' points and not the mesh's.
    Outline,
}

impl<'a> Layers<'a> {
    pub fn new(
        points: Vec<[f64; 2]>,
        cells: &'a [[u32; 3]],
        domain: Option<Domain>,
        tolerance: f64,
    ) -> Self {
        Self { own_points: points.len(), points, cells, domain, tolerance, layers: Vec::new() }
    }

    pub fn add_own(&mut self, lines: Linework) {
        self.layers.push(Layer { lines, first_point: 0, name: None });
    }

    pub fn load(&mut self, input: Input<2>, run: &mut Run) -> Result<(), Failure> {
        let (dataset, name) = input.load_lines(run)?;
        let lines = dataset.linework.unwrap_or_default();
        self.layers.push(Layer { lines, first_point: self.points.len(), name: Some(name) });
        memory::reserve(&mut self.points, dataset.points.len())?;
        self.points.extend(dataset.points);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.layers.len()
    }

    /// Whether there is such a layer, with a domain other than the hull.
    pub fn bounds(&self, layer: usize) -> bool {
        self.layers.get(layer).is_some_and(|it| it.lines.encloses() || !it.lines.holes.is_empty())
    }

    pub fn name(&self, layer: usize) -> &str {
        self.layers[layer].name.as_deref().unwrap_or_default()
    }

    pub fn names(&self) -> String {
        Vec::from_iter(self.layers.iter().filter_map(|it| it.name.as_deref())).join(", ")
    }

    /// The inner result is the verdict.
    pub fn check(&self, cover: Cover, control: Control) -> Result<Result<(), Defect>, Failure> {
        let lead = if let Cover::Domain(layer) = cover { layer } else { 0 };
        let (mut constraints, leading) = (Constraints::new(), &self.layers[lead].lines);
        let domain = self.domain.unwrap_or(leading.domain);
        let is_flat = cover == Cover::Hull || domain == Domain::ConvexHull;
        for (number, Layer { lines, first_point, .. }) in self.layers.iter().enumerate() {
            match number == lead && !is_flat {
                true => lines.add_to(&mut constraints, *first_point, control)?,
                false => {
                    lines.flattened(control)?.add_to(&mut constraints, *first_point, control)?
                }
            }
        }
        if cover != Cover::Outline {
            constraints.set_domain(domain);
        } else if domain != Domain::Enclosed || !leading.encloses() {
            let given = &self.points[self.own_points..];
            for edge in delone::Builder::new().control(control).triangulate(given)?.hull() {
                constraints.add_boundary(edge.map(|end| end + self.own_points as u32), 0);
            }
        }
        let Self { points, cells, tolerance, .. } = self;
        Ok(delone_meshing::verify_with(points, cells, &constraints, *tolerance, control)?)
    }
}
