//! Words for the user, in which options stay values until a front end spells them.

use std::fmt;

/// An option of reading that a message can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)] // Each is a field of `ReadOptions`.
pub enum ReadOption {
    Classes,
    Columns,
    Decimal,
    Delimiter,
    Format,
    Returns,
    SkipLines,
    Weights,
    KeepWithheld,
    ZFrom,
}

impl ReadOption {
    /// Its name in the command.
    pub fn name(self) -> &'static str {
        match self {
            Self::Classes => "class",
            Self::Columns => "columns",
            Self::Decimal => "decimal",
            Self::Delimiter => "delimiter",
            Self::Format => "from",
            Self::KeepWithheld => "keep-withheld",
            Self::Returns => "returns",
            Self::SkipLines => "skip-lines",
            Self::Weights => "weights",
            Self::ZFrom => "z-from",
        }
    }

    pub(crate) fn at(self, value: impl fmt::Display) -> Message {
        Message::option(self, Some(value.to_string()))
    }
}

/// Texts, and options of type `O`, each perhaps with a value.
#[derive(Clone, Debug)]
pub struct Message<O = ReadOption>(Vec<Piece<O>>);

#[derive(Clone, Debug)]
enum Piece<O> {
    Text(String),
    Option(O, Option<String>),
}

/// Joins texts, options and messages.
#[doc(hidden)]
#[macro_export]
macro_rules! joined {
    ($option:ty; $($part:expr),* $(,)?) => {
        $crate::message::Message::<$option>::default()$(.and($part))*
    };
}

macro_rules! message {
    ($($parts:tt)*) => { $crate::joined![$crate::message::ReadOption; $($parts)*] };
}
pub(crate) use message;

impl<O> Message<O> {
    /// One option.
    pub fn option(option: O, value: Option<String>) -> Self {
        Self(vec![Piece::Option(option, value)])
    }

    /// This, and then `more`.
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The same words, among the options of a larger program.
    pub fn map<P>(self, wider: impl Fn(O) -> P) -> Message<P> {
        let piece = |piece| match piece {
            Piece::Text(text) => Piece::Text(text),
            Piece::Option(option, value) => Piece::Option(wider(option), value),
        };
        Message(self.0.into_iter().map(piece).collect())
    }

    /// The text, with what `spelling` gives for each option and its value.
    pub fn spell(&self, spelling: impl Fn(O, Option<&str>) -> String) -> String
    where
        O: Copy,
    {
        let piece = |piece: &Piece<O>| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Option(option, value) => spelling(*option, value.as_deref()),
        };
        self.0.iter().map(piece).collect()
    }
}

/// An option as the command spells it.
pub fn flag(name: &str, value: Option<&str>) -> String {
    value.map_or_else(|| format!("--{name}"), |value| format!("--{name} {value}"))
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.spell(|option, value| flag(option.name(), value)))
    }
}

impl<O> Default for Message<O> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<O> From<String> for Message<O> {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl<O> From<&str> for Message<O> {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<ReadOption> for Message {
    fn from(option: ReadOption) -> Self {
        Self::option(option, None)
    }
}

impl<O, T: Into<Self>> From<Option<T>> for Message<O> {
    fn from(part: Option<T>) -> Self {
        part.map(Into::into).unwrap_or_default()
    }
}
