//! What a run depends on.

/// What a run depends on.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The factor on the sizes. No size falls below a few dozen points.
    pub scale: f64,
    /// The seed of every input.
    pub seed: u64,
    /// Real point sets, for the survey's tables.
    pub models: Vec<Model>,
}
/// A real point set.
#[derive(Clone, Debug)]
pub struct Model {
    /// The user's text, for the head of its column.
    pub name: String,
    /// The stand-in that it replaces. With none, it is a further column.
    pub role: Option<Role>,
    /// All finite.
    pub points: Vec<[f64; 3]>,
}

/// The survey's models that we cannot generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// M, a molecular surface.
    Molecule,
    /// B, a scan of a statue.
    Scan,
    /// D, a CAD part with many flat faces.
    Cad,
}

impl Role {
    /// Every role, with its name on the command line.
    pub const ALL: [(&'static str, Self); 3] =
        [("molecule", Self::Molecule), ("scan", Self::Scan), ("cad", Self::Cad)];
}
