//! Words for the user, in which options stay values until a front end spells them.

use std::fmt::Display;

/// An option that a message can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Alpha,
    Ascii,
    Boundary,
    Cell,
    Classes,
    Clip,
    Columns,
    Constraints,
    ConvexHull,
    Decimal,
    Delimiter,
    InputFormat,
    KeepHoles,
    MaxAddedPoints,
    MaxEdge,
    MemoryLimit,
    Models,
    NoPoly,
    OutputFormat,
    Recentre,
    Scale,
    SkipLines,
    SliverRatio,
    Verify,
    Weights,
}

impl Setting {
    /// Its name in the command, from which other front ends derive most of theirs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Alpha => "alpha",
            Self::Ascii => "ascii",
            Self::Boundary => "boundary",
            Self::Cell => "cell",
            Self::Classes => "class",
            Self::Clip => "clip",
            Self::Columns => "columns",
            Self::Constraints => "constraints",
            Self::ConvexHull => "convex-hull",
            Self::Decimal => "decimal",
            Self::Delimiter => "delimiter",
            Self::InputFormat => "from",
            Self::KeepHoles => "keep-holes",
            Self::MaxAddedPoints => "max-added-points",
            Self::MaxEdge => "max-edge",
            Self::MemoryLimit => "memory-limit",
            Self::Models => "input",
            Self::NoPoly => "no-poly",
            Self::OutputFormat => "to",
            Self::Recentre => "recentre",
            Self::Scale => "scale",
            Self::SkipLines => "skip-lines",
            Self::SliverRatio => "sliver-ratio",
            Self::Verify => "verify",
            Self::Weights => "weights",
        }
    }

    /// This option, set to `value`.
    pub fn at(self, value: impl Display) -> Message {
        Message(vec![Piece::Setting(self, Some(value.to_string()))])
    }
}

#[derive(Clone, Debug, Default)]
pub struct Message(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Setting(Setting, Option<String>),
}

/// Joins texts, settings and messages.
macro_rules! message {
    ($($part:expr),* $(,)?) => {
        $crate::message::Message::default()$(.and($part))*
    };
}
pub(crate) use message;

impl Message {
    pub(crate) fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The text, with what `spelling` gives for each option and its value.
    pub fn spell(&self, spelling: impl Fn(Setting, Option<&str>) -> String) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Setting(setting, value) => spelling(*setting, value.as_deref()),
        };
        self.0.iter().map(piece).collect()
    }

    /// The words of a reader, which names its options by their flags and puts what it quotes from
    /// the file between backticks.
    pub(crate) fn of_reader(text: &str) -> Self {
        use Setting::{Classes, Columns, Decimal, Delimiter, InputFormat, SkipLines, Weights};
        let known = [Classes, Columns, Decimal, Delimiter, InputFormat, SkipLines, Weights];
        let (mut message, mut is_quoted) = (Self::default(), false);
        for word in text.split_inclusive([' ', ',', ';']) {
            let flag = word.strip_prefix("--").filter(|_| !is_quoted).unwrap_or_default();
            let named = known.iter().find_map(|&it| Some((it, flag.strip_prefix(it.name())?)));
            message = match named {
                Some((setting, rest)) => message.and(setting).and(rest),
                None => message.and(word),
            };
            is_quoted ^= word.matches('`').count() % 2 == 1;
        }
        message
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Piece::Setting(setting, None)])
    }
}

impl<T: Into<Self>> From<Option<T>> for Message {
    fn from(part: Option<T>) -> Self {
        part.map(Into::into).unwrap_or_default()
    }
}
