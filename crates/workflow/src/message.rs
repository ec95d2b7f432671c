//! The options that a job's messages name, which stay values until a front end spells them.

use std::fmt::Display;

use delone_io::message::ReadOption;

/// An option that a message can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Alpha,
    Ascii,
    Bands,
    Boundary,
    Cell,
    /// As a box; `Polygons` is the same option with a file.
    Clip,
    Close,
    Constraints,
    ConvexHull,
    Erase,
    Flatten,
    Interval,
    MinAngle,
    MinFace,
    Polygons,
    Simplify,
    Dim,
    Domain,
    DropUnused,
    Duplicates,
    EdgeLength,
    KeepHoles,
    KeepSurface,
    MaxAddedPoints,
    MaxArea,
    MaxEdge,
    MemoryLimit,
    Method,
    Models,
    NoPoly,
    Open,
    OutOfCore,
    OutputFormat,
    Periodic,
    Predicates,
    Read(ReadOption),
    Recentre,
    Scale,
    Scratch,
    SliverRatio,
    Snap,
    Solid,
    Sphere,
    Stats,
    Strings,
    TilePoints,
    TrimSlivers,
    Verify,
}

impl Setting {
    pub(crate) const COLUMNS: Self = Self::Read(ReadOption::Columns);
    pub(crate) const WEIGHTS: Self = Self::Read(ReadOption::Weights);

    /// Its name in the command, from which other front ends derive most of theirs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Alpha => "alpha",
            Self::Ascii => "ascii",
            Self::Bands => "bands",
            Self::Boundary => "boundary",
            Self::Cell => "cell",
            Self::Clip | Self::Polygons => "clip",
            Self::Close => "close",
            Self::Constraints => "constraints",
            Self::ConvexHull => "convex-hull",
            Self::Erase => "erase",
            Self::Flatten => "flatten",
            Self::Interval => "interval",
            Self::MinAngle => "min-angle",
            Self::Simplify => "simplify",
            Self::Dim => "dim",
            Self::Open => "open",
            Self::Domain => "domain",
            Self::DropUnused => "drop-unused",
            Self::Duplicates => "duplicates",
            Self::EdgeLength => "edge-length",
            Self::KeepHoles => "keep-holes",
            Self::KeepSurface => "keep-surface",
            Self::MaxAddedPoints => "max-added-points",
            Self::MaxArea => "max-area",
            Self::MaxEdge => "max-edge",
            Self::MemoryLimit => "memory-limit",
            Self::Method => "method",
            Self::Models => "input",
            Self::NoPoly => "no-poly",
            Self::OutOfCore => "out-of-core",
            Self::OutputFormat => "to",
            Self::MinFace => "min-face",
            Self::Periodic => "periodic",
            Self::Sphere => "sphere",
            Self::Predicates => "predicates",
            Self::Read(option) => option.name(),
            Self::Recentre => "recentre",
            Self::Scale => "scale",
            Self::Scratch => "scratch",
            Self::SliverRatio => "sliver-ratio",
            Self::Snap => "snap",
            Self::Solid => "solid",
            Self::Stats => "stats",
            Self::Strings => "strings",
            Self::TilePoints => "tile-points",
            Self::TrimSlivers => "trim-slivers",
            Self::Verify => "verify",
        }
    }

    /// This option, set to `value`.
    pub fn at(self, value: impl Display) -> Message {
        Message::option(self, Some(value.to_string()))
    }
}

pub type Message = delone_io::message::Message<Setting>;

/// Joins texts, settings and messages.
macro_rules! message {
    ($($parts:tt)*) => { delone_io::joined![$crate::message::Setting; $($parts)*] };
}
pub(crate) use message;

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self::option(setting, None)
    }
}
